"""Branch and bound over one end of all factories at once: can their forced idle time fit under a target makespan?

A stage with the total load L can stand idle for G x target - L in all: its *slack*. The search gives each factory
its outermost jobs, up to a depth, and backtracks when the slack is overdrawn. If no way is left, the target is refuted.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.shop import STEP, End, equal_rows
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

MOST_TOTAL = 2**60  # G x target must be below this, so that no sum overflows

_NEVER = 2**62
_UNDECIDED, _REFUTED, _FITS = range(3)
_LEAD, _BUSY = range(2)


class _Tree(NamedTuple):
    """Jobs are numbered by the idle time that they force as the outermost. The choice `jobs` closes a factory."""

    need: Longs
    gain: Longs
    load: Longs
    shared: bool
    twin: Longs  # [job]: whether it equals the job before it, which is then used first
    first: Longs  # running totals of the idle time that each job forces as the outermost
    depth: int
    target: int
    slack: Longs  # [machine]
    state: Longs  # [factory, _LEAD or _BUSY, machine]; busy is load and idle time together
    size: Longs  # [factory]: its jobs, plus `depth` once it is closed
    used: Longs  # [job]
    factory: Longs  # [level]: the one that is extended there
    choice: Longs  # [level]: the job in place there, or -1
    costs: Longs  # [level, choice]: _NEVER if it is impossible or has been tried
    saved: Longs  # [level, _LEAD or _BUSY or slack, machine]
    idle: Longs  # [factory, machine]: the least that its next choice forces; then two rows of working space
    level: Longs  # [0]


@inline
def _force(t: _Tree, factory: int, job: int) -> int:
    """Puts in idle[-1] what a choice forces, and returns it for the first machine; _NEVER if it does not fit."""
    row, machines, most = len(t.idle) - 1, len(t.slack), 0
    if job == len(t.used):
        for k in range(machines):
            t.idle[row, k] = t.target - t.state[factory, _BUSY, k]
            if t.idle[row, k] > t.slack[k]:
                return _NEVER
        return t.idle[row, 0]
    if t.used[job] or (t.twin[job] and not t.used[job - 1]):
        return _NEVER
    for k in range(machines):
        t.idle[row, k] = max(0, t.need[job, k] - t.state[factory, _LEAD, k])
        most = max(most, t.idle[row, k])
    for k in range(machines):
        if t.shared:
            t.idle[row, k] = most
        if t.idle[row, k] > min(t.slack[k], t.target - t.state[factory, _BUSY, k] - t.load[job, k]):
            return _NEVER
    return t.idle[row, 0]


@kernel
def _branch(t: _Tree, level: int) -> bool:
    """Lists a level's choices, for the factory that has the fewest. False if every factory is deep enough."""
    jobs, factories, machines = len(t.used), len(t.size), len(t.slack)
    total, forced = factories, factories + 1
    for k in range(machines):
        t.idle[total, k] = 0
    for job in range(jobs + 1):
        t.costs[level, job] = _NEVER
    t.choice[level] = -1
    chosen, fewest = -1, _NEVER
    for factory in range(min(level, factories)):
        if t.size[factory] >= t.depth:
            continue
        for k in range(machines):
            t.idle[factory, k] = t.target + 1
        options = 0
        for job in range(jobs + 1):
            cost = _force(t, factory, job)
            if cost < _NEVER:
                options += 1 if cost else 2
                for k in range(machines):
                    t.idle[factory, k] = min(t.idle[factory, k], t.idle[forced, k])
        if options == 0:
            return True
        for k in range(machines):
            t.idle[total, k] += t.idle[factory, k]
            if t.idle[total, k] > t.slack[k]:
                return True
        if options < fewest:
            chosen, fewest = factory, options
    if level < factories:  # the factories are alike, so their outermost jobs are taken in rising order
        t.factory[level], left, spare = level, factories - level, _NEVER
        for k in range(machines):
            spare = min(spare, t.slack[k] - t.idle[total, k])
        for job in range(t.choice[level - 1] + 1 if level else 0, jobs - left + 1):
            if t.first[job + left] - t.first[job] <= spare:
                t.costs[level, job] = _force(t, level, job)
        return True
    if chosen < 0:
        return False
    t.factory[level] = chosen
    for job in range(jobs + 1):
        cost = _force(t, chosen, job)
        if cost < _NEVER:
            for k in range(machines):
                if t.idle[total, k] - t.idle[chosen, k] + t.idle[forced, k] > t.slack[k]:
                    cost = _NEVER
            t.costs[level, job] = cost
    return True


@kernel
def _explore(t: _Tree, nodes: int) -> tuple[int, int]:
    """Goes on for some nodes, and returns the verdict and how many it took."""
    jobs, machines, forced = len(t.used), len(t.slack), len(t.idle) - 1
    level, node = t.level[0], 0
    if level < 0:
        level += 1
        _branch(t, level)
    while node < nodes:
        factory, job = t.factory[level], t.choice[level]
        if job >= 0:
            for k in range(machines):
                t.state[factory, _LEAD, k] = t.saved[level, _LEAD, k]
                t.state[factory, _BUSY, k] = t.saved[level, _BUSY, k]
                t.slack[k] = t.saved[level, 2, k]
            t.size[factory] -= 1 if job < jobs else t.depth
            if job < jobs:
                t.used[job] = 0
        job, cost = -1, _NEVER
        for other in range(jobs + 1):
            if t.costs[level, other] < cost:
                job, cost = other, t.costs[level, other]
        if job < 0:
            if level == 0:
                return _REFUTED, node
            level -= 1
            continue
        t.choice[level], t.costs[level, job] = job, _NEVER
        _force(t, factory, job)
        for k in range(machines):
            t.saved[level, _LEAD, k] = t.state[factory, _LEAD, k]
            t.saved[level, _BUSY, k] = t.state[factory, _BUSY, k]
            t.saved[level, 2, k] = t.slack[k]
            t.slack[k] -= t.idle[forced, k]
            if job < jobs:
                t.state[factory, _LEAD, k] += t.idle[forced, k] + t.gain[job, k]
                t.state[factory, _BUSY, k] += t.idle[forced, k] + t.load[job, k]
        t.size[factory] += 1 if job < jobs else t.depth
        if job < jobs:
            t.used[job] = 1
        level, node = level + 1, node + 1
        if not _branch(t, level):
            return _FITS, node
    t.level[0] = level
    return _UNDECIDED, node


class EndSearch:
    """Tests targets at one end of the factories, a little at a time."""

    def __init__(self, end: End, factories: int) -> None:
        first = np.maximum(0, end.need.max(axis=1))
        groups = sorted(equal_rows(np.hstack([end.need, end.gain, end.load])), key=lambda jobs: first[jobs[0]])
        order, self._twin = np.concatenate(groups), np.array([at > 0 for jobs in groups for at in range(len(jobs))])
        self._tables = [np.ascontiguousarray(table[order]) for table in (end.need, end.gain, end.load)]
        self._first = np.concatenate([[0], first[order].cumsum()])
        self._shared, self._factories, self._totals = end.shared, factories, end.load.sum(axis=0)
        self._node_work = factories * len(first) * (end.need.shape[1] + 2)

    def refutes(self, target: int, depth: int) -> Generator[int, None, bool]:
        """Whether `depth` jobs at this end of each factory rule out the target. Yields the work of each step."""
        (jobs, machines), factories = self._tables[0].shape, self._factories
        levels = factories * depth + 1
        shapes = (factories, 2, machines), factories, jobs, levels, levels, (levels, jobs + 1), (levels, 3, machines)
        need, gain, load = self._tables
        arrays = (np.zeros(shape, np.int64) for shape in (*shapes, (factories + 2, machines)))
        slack = factories * target - self._totals
        given = need, gain, load, self._shared, self._twin, self._first, depth, target, slack
        tree = _Tree._make((*given, *arrays, np.full(1, -1, np.int64)))
        verdict, each = _UNDECIDED, 2 * self._node_work
        while verdict == _UNDECIDED:
            verdict, nodes = _explore(tree, max(1, STEP // each))
            yield (nodes + 1) * each
        return verdict == _REFUTED
