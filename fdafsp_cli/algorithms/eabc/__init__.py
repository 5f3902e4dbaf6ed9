"""EABC, the efficient artificial bee colony algorithm of Zuo et al. (2023), and its two variants.

Algorithms 2, 3 and 4 of the paper are in phases.py, Algorithm 5 in main.py, and GS and NS in operators.py.
"""
