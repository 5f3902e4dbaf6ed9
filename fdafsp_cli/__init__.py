"""Solver and benchmark for the fuzzy distributed assembly flow shop problem."""
