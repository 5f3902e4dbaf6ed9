"""Annealing by exchanges between two factories, for the makespan where the order changes no load."""
