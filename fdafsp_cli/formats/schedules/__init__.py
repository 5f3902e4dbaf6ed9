"""Schedules in, and timetables out."""
