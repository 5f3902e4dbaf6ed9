"""Fuzzy numbers, instances, schedules, the generator and the plain decoder."""
