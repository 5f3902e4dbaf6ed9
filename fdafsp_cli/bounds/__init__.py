"""Lower bounds on an objective's expected value, as scores, valid under both max rules."""
