"""The three simple bounds: one job, one fabrication machine, and assembly."""

import numpy as np

from fdafsp_cli.model.instance import Instance, Ticks

_SCORE = np.array([1, 2, 1])


def score_times(instance: Instance) -> tuple[Ticks, Ticks, Ticks]:
    """The crisp instance of scores: fabrication work q[job, machine], assembly setup sa[job] and time pa[job].

    Its makespan is the score of the fuzzy one under `rank`, and at most that under `componentwise`.
    """
    setup, time = instance.setup @ _SCORE, instance.time @ _SCORE
    return (setup + time)[:, :-1], setup[:, -1], time[:, -1]


def simple_bound(instance: Instance) -> int:
    """A lower bound on the score of every schedule."""
    work, setup, time = score_times(instance)
    used = min(instance.factories, instance.jobs)
    longest = work.max(axis=1)
    one_job = (np.maximum(longest, setup) + time).max()
    machine = work.sum(axis=0).max() + np.sort(time)[:used].sum()
    assembly = (setup + time).sum() + np.sort(np.maximum(0, longest - setup))[:used].sum()
    grid = int(np.gcd.reduce(np.concatenate([work.ravel(), setup, time]))) or 1
    return max(int(one_job), -(-int(max(machine, assembly)) // (used * grid)) * grid)
