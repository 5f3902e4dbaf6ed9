"""A user's algorithm, written against release 0.1.0. It calls the whole toolkit, from Python and from Numba."""

import math
import random

from numba import njit

from fdafsp_cli import toolkit as tk

CURRENT, TRIAL, PARTNER = 0, 1, 2


def own(run, rounds=20, temperature=0.5):
    s, instance = run.pool(3), run.instance
    work = (instance.setup + instance.time)[:, :, 1].sum(axis=1) / instance.scale
    jobs = sorted(range(instance.jobs), key=lambda job: -work[job])
    tk.clear(s, CURRENT)
    for job in jobs:
        tk.insert_best(s, CURRENT, job)
    while run.running():
        random.shuffle(jobs)
        run.submit([jobs[factory :: instance.factories] for factory in range(instance.factories)], s, PARTNER)
        improve(s, rounds, temperature * tk.cost_unit(run) * (1 - run.progress))
        run.submit(run.schedule(s, CURRENT))


@njit(cache=True)
def improve(s, rounds, heat):
    for _ in range(rounds):
        if tk.exhausted(s):
            return
        step = tk.below(s, 6)
        if step in (tk.N1, tk.N2, tk.N3):
            tk.neighbour(s, CURRENT, TRIAL, step)
        elif step == 3:
            tk.crossover(s, PARTNER, CURRENT, TRIAL, 3)
            tk.randomise(s, PARTNER)
        else:
            tk.copy(s, CURRENT, TRIAL)
            factory = tk.critical_factory(s, TRIAL)
            job = tk.job_at(s, TRIAL, factory, tk.below(s, tk.factory_size(s, TRIAL, factory)))
            tk.remove(s, TRIAL, job)
            tk.insert_best(s, TRIAL, job)
        if tk.cost(s, TRIAL) - tk.cost(s, CURRENT) <= -heat * math.log(1 - tk.uniform(s)):
            tk.copy(s, TRIAL, CURRENT)
