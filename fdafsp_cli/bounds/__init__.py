"""Lower bounds on an objective's expected value, as scores, valid under both max rules.

Each folder is one argument. The files beside them are shared: crisp views of an instance, and two small solvers.
"""
