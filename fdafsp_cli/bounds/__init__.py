"""Lower bounds on the expected makespan, as scores, valid under both max rules."""
