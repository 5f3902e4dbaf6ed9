"""Iterated greedy in the manner of Ruiz and Stützle (2007), as an example of an algorithm of your own.

fdafsp solve 6x100x8 --algo examples/iterated_greedy.py:iterated_greedy --time-limit 2
"""

import math

import numpy as np
from numba import njit

from fdafsp_cli import toolkit as tk

CURRENT, TRIAL = 0, 1


def iterated_greedy(run: tk.Run, destroy: int = 4, temperature: float = 0.01) -> None:
    """Iterated greedy: take out `destroy` jobs, put each back at its best place, and accept as annealing does."""
    s, instance = run.pool(2), run.instance
    work = (instance.setup + instance.time)[:, :, 1] / instance.scale  # likely times, by job and machine
    heat = temperature * work.mean() * tk.cost_unit(run)
    tk.clear(s, CURRENT)
    for job in np.argsort(-work.sum(axis=1), kind="stable").tolist():
        if not run.running():
            return
        tk.insert_best(s, CURRENT, job)
    taken = np.zeros(min(destroy, s.jobs), np.int64)
    rounds = 1 + 2000 // s.jobs  # a fraction of a millisecond
    while run.running():
        iterate(s, taken, heat, rounds)


@njit(cache=True)
def iterate(s: tk.Search, taken: np.ndarray, heat: float, rounds: int) -> None:
    for _ in range(rounds):
        tk.copy(s, CURRENT, TRIAL)
        for at in range(len(taken)):
            factory = tk.critical_factory(s, TRIAL) if at % 2 == 0 else tk.below(s, s.factories)
            while tk.factory_size(s, TRIAL, factory) == 0:
                factory = (factory + 1) % s.factories
            taken[at] = tk.job_at(s, TRIAL, factory, tk.below(s, tk.factory_size(s, TRIAL, factory)))
            tk.remove(s, TRIAL, taken[at])
        for job in taken:
            tk.insert_best(s, TRIAL, job)
        loss = tk.cost(s, TRIAL) - tk.cost(s, CURRENT)
        if loss <= -heat * math.log(1 - tk.uniform(s)):
            tk.copy(s, TRIAL, CURRENT)
