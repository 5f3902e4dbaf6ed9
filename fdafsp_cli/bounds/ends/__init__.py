"""Bounds on the makespan from the idle time that is forced at the start and the end of a schedule."""
