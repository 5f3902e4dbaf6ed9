"""Annealing by moves of blocks of jobs, for sums, and for any objective of a constrained instance."""
