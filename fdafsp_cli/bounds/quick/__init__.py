"""Bounds that take milliseconds, and need no compiling."""
