"""What several test files share: small awkward instances, brute force, and the command as users run it."""

import dataclasses
import itertools
import subprocess
import sys

import numpy as np

from fdafsp_cli.model.changeovers import Changeovers
from fdafsp_cli.model.decoder import factory_ticks, value_ticks
from fdafsp_cli.model.fuzzy import fuzzy_max, rank_key
from fdafsp_cli.model.instance import Instance

COMMAND = [sys.executable, "-m", "fdafsp_cli"]


def fdafsp(*arguments, **options):
    options = {"encoding": "utf-8", "timeout": 280} | options
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, **options)


def worked_example():
    rows = np.array(
        [
            [(1, 2, 3), (0, 5, 20), (1, 1, 1), (7, 9, 11), (2, 3, 4), (4, 6, 9)],
            [(1, 1, 2), (3, 4, 6), (2, 2, 3), (5, 6, 8), (1, 2, 2), (2, 3, 5)],
            [(2, 3, 3), (6, 8, 9), (1, 2, 4), (3, 4, 4), (1, 1, 1), (5, 7, 8)],
        ]
    )
    return Instance("worked", 2, rows[:, 0::2], rows[:, 1::2])


def worked_example_with_due_dates():
    return dataclasses.replace(worked_example(), due=np.array([18, 20, 14]), weight=np.array([2, 1, 3]))


def wide_instance(seed, most_jobs=5, most_machines=3, most_factories=4, *, unequal=None):
    """An awkward instance with due dates and weights; for every other round of seeds, unequal and with bars."""
    base, rng = awkward_instance(seed, most_jobs, most_machines, most_factories), np.random.default_rng([seed, 1])
    jobs, factories = base.jobs, base.factories
    setup, time, barred = base.setup / base.scale, base.time / base.scale, None
    if seed // 6 % 2 if unequal is None else unequal:
        setup, time = (np.array([rng.permutation(each) for _ in range(factories)]) for each in (setup, time))
        barred = rng.random((factories, jobs)) < rng.choice([0, 0.3, 0.7])
        barred[rng.integers(0, factories, jobs), np.arange(jobs)] = False
    horizon = float((setup + time)[..., 1].max()) * (1 + jobs / factories)
    due = np.round(rng.uniform(-0.1, 1.3, jobs) * horizon)
    due[1:][rng.random(jobs - 1) < 0.2] = np.nan
    weights = [np.ones(jobs), rng.integers(0, 4, jobs), rng.integers(0, 40, jobs) / 4, rng.integers(0, 10**6, jobs)]
    weight = weights[rng.integers(4)]
    return Instance.from_times(f"wide-{seed}", factories, setup, time, due=due, weight=weight, barred=barred)


def constrained_instance(seed, most_jobs=5, most_machines=3, most_factories=3):
    """A wide instance with changeovers, release dates or started jobs, in each of their seven mixes by turns."""
    base, rng = wide_instance(seed, most_jobs, most_machines, most_factories), np.random.default_rng([seed, 2])
    features, changes = seed % 7 + 1, {}
    longest = max(2, int((base.setup + base.time).max()))
    if features & 1:
        families = int(rng.integers(1, base.jobs + 2))
        shape = (rng.choice([1, base.factories]), families + 1, families, rng.choice([1, base.machines + 1]))
        times = np.sort(rng.integers(0, longest + 1, (*shape, 3))) * (rng.random((*shape, 1)) < 0.75)
        times = times[..., [1, 1, 1]] if rng.random() < 0.3 else times
        changes["changeovers"] = Changeovers(rng.integers(0, families, base.jobs), times)
    if features & 2:
        changes["release"] = rng.integers(0, 2 * longest, base.jobs) * (rng.random(base.jobs) < 0.7)
    if features & 4:
        changes["started"] = [[] for _ in range(base.factories)]
        for job in rng.permutation(base.jobs)[: rng.integers(1, base.jobs // 2 + 2)]:
            changes["started"][rng.choice(np.flatnonzero(base.allowed[:, job]))].append(job)
    return dataclasses.replace(base, name=f"constrained-{seed}", **changes)


def all_schedules(instance):
    """Every valid schedule. There are (jobs + factories - 1)! / (factories - 1)! at most."""
    started = instance.started or ((),) * instance.factories
    free = [job for job in range(instance.jobs) if not any(job in first for first in started)]
    for homes in itertools.product(*(np.flatnonzero(instance.allowed[:, job]) for job in free)):
        sets = [[job for job, home in zip(free, homes, strict=True) if home == at] for at in range(len(started))]
        for orders in itertools.product(*map(itertools.permutations, sets)):
            yield tuple(first + order for first, order in zip(started, orders, strict=True))


def brute_force_value(instance, rule, objective):
    """The best value in ticks, by trying every schedule with the plain decoder."""
    return min((tuple(value_ticks(instance, each, rule, objective)) for each in all_schedules(instance)), key=rank_key)


def awkward_instance(seed, most_jobs=6, most_machines=3, most_factories=4):
    """By turns: ties and zeros, ordinary times, decimals, times near 10^9, crisp times, and mostly zeros."""
    rng = np.random.default_rng(seed)
    jobs, machines, factories = (int(rng.integers(1, most + 1)) for most in (most_jobs, most_machines, most_factories))
    shape = (2, jobs, machines + 1, 3)
    kinds = [
        rng.integers(0, 3, shape),
        rng.integers(0, 100, shape),
        rng.integers(0, 5000, shape) / 1000,
        10**9 - rng.integers(0, 10 ** int(rng.integers(1, 10)), shape),
        rng.integers(0, 30, (*shape[:3], 1)).repeat(3, axis=3),
        rng.integers(0, 50, shape) * (rng.random((*shape[:3], 1)) < 0.3),
    ]
    setup, time = np.sort(kinds[seed % len(kinds)], axis=3)
    return Instance.from_times(f"awkward-{seed}", factories, setup, time)


def brute_force(instance, rule):
    """The best makespan in ticks, by trying every schedule with the plain decoder."""
    ends = {}

    def factory_ends(jobs):
        if jobs not in ends:
            ends[jobs] = {tuple(factory_ticks(instance, order, rule)) for order in itertools.permutations(jobs)}
        return ends[jobs]

    def reachable(jobs, factories):
        if factories == 1 or not jobs:
            return factory_ends(jobs)
        found = set()
        for size in range(len(jobs)):
            for others in itertools.combinations(jobs[1:], size):
                rest = reachable(tuple(job for job in jobs[1:] if job not in others), factories - 1)
                pairs = itertools.product(factory_ends((jobs[0], *others)), rest)
                found |= {tuple(fuzzy_max(pair, rule)) for pair in pairs}
        return found

    return min(reachable(tuple(range(instance.jobs)), instance.factories), key=rank_key)
