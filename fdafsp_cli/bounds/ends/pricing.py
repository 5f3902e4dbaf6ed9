"""The search for cheap columns. A column is one end of one factory; it costs its idle time plus its jobs' prices.

It has `depth` jobs and the idle time that they force, or it is a whole factory, idle for the rest of the target.
All of this is integer arithmetic, and a search that finds no column has ruled out every one.
"""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.shop import End
from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.search.state import Longs

SCALE = 1024  # prices are whole multiples of 1 / SCALE

_RATES = np.arange(0, SCALE + 1, SCALE // 64)[:, None]
_PATIENCE = 30  # nodes spent on bettering a column, before the next outermost job has its turn
_JOB, _IDLE, _LOAD, _PAID = range(4)
_LEVEL, _LIMIT, _LEFT = range(3)


class _Walk(NamedTuple):
    need: Longs
    gain: Longs
    load: Longs
    price: Longs
    target: int
    depth: int
    limit: int  # the most that a column may cost
    cheapest: Longs  # [count]: the least price of so many jobs
    filling: Longs  # [time >> shift]: the least cost of so much time, spent on jobs or idle
    shift: int
    path: Longs  # [level, field]: the job being tried there, and the totals before it
    lead: Longs  # [level, machine]: the total gain before it
    used: Longs  # [job]
    found: Longs  # [outermost job]: the cheapest column's size and idle time, then its jobs
    state: Longs


@kernel
def _walk(w: _Walk, work: int) -> int:
    """Goes on depth first for about so many nanoseconds, or to the end. Returns what is left of them."""
    jobs, machines = w.need.shape
    level, limit, left = w.state[_LEVEL], w.state[_LIMIT], w.state[_LEFT]
    while level >= 0 and work > 0:
        job, before = w.path[level, _JOB] + 1, w.path[level, _IDLE]
        if level == 0:
            limit, left = w.limit, -1
        if job == jobs or left == 0:
            level -= 1
            if level >= 0:
                w.used[w.path[level, _JOB]] = 0
            continue
        w.path[level, _JOB] = job
        work -= 10
        load, paid = w.path[level, _LOAD] + w.load[job], w.path[level, _PAID] + w.price[job]
        if w.used[job] or before + load > w.target or SCALE * before + paid > limit:
            continue
        work -= 10 + 2 * machines
        idle = before
        for k in range(machines):
            idle = max(idle, w.need[job, k] - w.lead[level, k])
        room = w.target - idle - load
        if room < 0 or SCALE * idle + paid + min(w.cheapest[w.depth - level - 1], w.filling[room >> w.shift]) > limit:
            continue
        if level:  # of two orders of the last two jobs, only the better one goes on
            work -= 10 + 3 * machines
            other, swapped = w.path[level - 1, _JOB], w.path[level - 1, _IDLE]
            for k in range(machines):
                swapped = max(swapped, max(w.need[job, k], w.need[other, k] - w.gain[job, k]) - w.lead[level - 1, k])
            if swapped < idle or (swapped == idle and job < other):
                continue
        cost = SCALE * (idle if level + 1 == w.depth else idle + room) + paid
        if cost <= limit:
            first = w.path[0, _JOB]
            w.found[first, 0], w.found[first, 1] = level + 1, idle
            for at in range(level + 1):
                w.found[first, 2 + at] = w.path[at, _JOB]
            limit, left = cost - 1, left if left > 0 else _PATIENCE
        if level + 1 < w.depth:
            for k in range(machines):
                w.lead[level + 1, k] = w.lead[level, k] + w.gain[job, k]
            level, left, w.used[job] = level + 1, left - (left > 0), 1
            w.path[level, _JOB], w.path[level, _IDLE], w.path[level, _LOAD], w.path[level, _PAID] = -1, idle, load, paid
    w.state[_LEVEL], w.state[_LIMIT], w.state[_LEFT] = level, limit, left
    return work


class Pricing:
    """Looks for columns that cost at most `limit` / SCALE, one for each outermost job."""

    def __init__(self, end: End, price: Longs, target: int, depth: int, limit: int) -> None:
        load, (jobs, machines) = end.load[:, 0], end.need.shape
        self._order = order = np.argsort(price / (load + 1), kind="stable")
        shift = max(0, target.bit_length() - 7)
        # At any rate up to 1, time costs at least that rate, less the discounts of all jobs that are cheaper.
        discounts = np.maximum(0, _RATES * load - price).sum(axis=1, keepdims=True)
        filling = (_RATES * (np.arange((target >> shift) + 1) << shift) - discounts).max(axis=0)
        cheapest = np.concatenate([[0], np.sort(price).cumsum()])
        tables = (np.ascontiguousarray(table[order]) for table in (end.need, end.gain, load, price))
        arrays = (np.zeros(shape, np.int64) for shape in ((depth, 4), (depth, machines), jobs, (jobs, depth + 2), 3))
        self._walk = _Walk._make((*tables, target, depth, limit, cheapest, filling, shift, *arrays))
        self._walk.path[0, _JOB] = -1

    @property
    def finished(self) -> bool:
        return bool(self._walk.state[_LEVEL] < 0)

    def advance(self, work: int) -> int:
        """Does about so many nanoseconds of work, and returns the work done."""
        return work - _walk(self._walk, work)

    def count(self) -> int:
        return int(np.count_nonzero(self._walk.found[:, 0]))

    def columns(self) -> tuple[np.ndarray, Longs]:
        """[column, job]: whether it is a member; and each column's forced idle time."""
        found = self._walk.found[self._walk.found[:, 0] > 0]
        column, place = np.nonzero(np.arange(self._walk.depth) < found[:, :1])
        members = np.zeros((len(found), len(self._order)), np.bool_)
        members[column, self._order[found[column, 2 + place]]] = True
        return members, found[:, 1]
