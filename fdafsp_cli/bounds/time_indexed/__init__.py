"""The time-indexed Lagrangian bound on a sum: each stage has a price at each time, and each job pays for its use."""
