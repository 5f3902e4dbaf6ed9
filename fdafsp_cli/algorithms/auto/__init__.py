"""`auto`: annealing finds schedules, bounds and the exact method prove them, and the two take turns."""
