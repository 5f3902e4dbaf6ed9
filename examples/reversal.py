"""Annealing with a move of your own: reversing a segment of one factory's sequence.

fdafsp solve 6x100x8 --algo examples/reversal.py:reversal --time-limit 2
"""

import math

import numpy as np
from numba import njit

from fdafsp_cli import toolkit as tk

CURRENT, TRIAL = 0, 1


def reversal(run: tk.Run, share: float = 0.3, temperature: float = 0.03) -> None:
    """Annealing in which a `share` of the moves reverse a segment."""
    s, jobs = run.pool(2), np.zeros(run.instance.jobs, np.int64)
    heat = temperature * run.instance.time.mean() / run.instance.scale * tk.cost_unit(run)
    tk.randomise(s, CURRENT)
    while run.running():
        anneal(s, jobs, share, heat * (1 - run.progress))


@njit(cache=True)
def anneal(s: tk.Search, jobs: np.ndarray, share: float, heat: float) -> None:
    for _ in range(2000):
        if tk.uniform(s) < share:
            factory = tk.below(s, s.factories)
            size = tk.read_sequence(s, CURRENT, factory, jobs)
            fixed = tk.started_count(s, CURRENT, factory)
            a, b = fixed + tk.below(s, size - fixed), fixed + tk.below(s, size - fixed)
            first, last = min(a, b), max(a, b)
            while first < last:
                jobs[first], jobs[last] = jobs[last], jobs[first]
                first, last = first + 1, last - 1
            tk.set_sequence(s, CURRENT, TRIAL, factory, jobs[:size])
        else:
            tk.neighbour(s, CURRENT, TRIAL, tk.below(s, 3))
        if tk.cost(s, TRIAL) - tk.cost(s, CURRENT) <= -heat * math.log(1 - tk.uniform(s)):
            tk.copy(s, TRIAL, CURRENT)
