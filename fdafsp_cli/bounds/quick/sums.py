"""Bounds on weighted tardiness, and so on weighted completion time, where every job is due at the start."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from fdafsp_cli.bounds.quick.resources import Resource, Whole, widened
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import grid_of
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE, Ticks

_PARTS = 2**20  # into which a weight is split
_FIRST_STEP, _LAST_STEP = 0.5, 0.005  # the most by which a round moves a job's share


class Dues(NamedTuple):
    """The jobs that can cost anything. What each would cost even alone is set aside, by making it due that late."""

    certain: int
    jobs: Ticks  # their numbers
    weight: Ticks  # in units of `unit`
    unit: int
    due: Ticks
    grid: int  # every tardiness is a multiple of this

    @classmethod
    def of(cls, instance: Instance, objective: Objective, lane: Sequence[int]) -> Self:
        dates = instance.due_dates(objective)
        jobs = np.flatnonzero((dates != NO_DUE) & (instance.weights > 0))
        due, weight = dates[jobs].astype(object) * sum(lane), instance.weights[jobs]
        alone = Remainder(instance, lane).completions()[jobs]
        later = np.minimum(np.maximum(due, alone), NO_DUE).astype(np.int64)
        certain = int((np.maximum(0, alone - due) * weight).sum())
        grid = np.gcd.reduce(later, initial=grid_of(instance, lane))
        unit = int(np.gcd.reduce(weight)) or 1
        return cls(certain, jobs, weight // unit, unit, later, int(grid))

    def total(self, bound: int) -> int:
        """A bound on what was not set aside, as one on the whole sum."""
        return self.certain + -(-max(0, bound) // self.grid) * self.grid * self.unit


def overdue_bounds(dues: Dues, resources: Sequence[Resource], periods: int) -> Iterator[int]:
    """Tardiness is the weight that is overdue, summed over time. Each resource in turn shows more of it."""
    loads = [sum(resource.load[dues.jobs].tolist()) for resource in resources]
    end = max(load // each.speed + each.idle + dues.grid for load, each in zip(loads, resources, strict=True))
    first = min(int(dues.due.min()), end)
    edges = np.unique([(first + (end - first) * at // periods) // dues.grid for at in range(periods + 1)]) * dues.grid
    overdue, weights = np.zeros(len(edges) - 1, object), sum(dues.weight.tolist())
    for resource, load in zip(resources, loads, strict=True):
        most = 2 * weights * (load + end * resource.speed)
        overdue = np.maximum(overdue, _least_overdue(dues, resource, edges, most))
        yield dues.total(int((overdue * np.diff(edges)).sum()))


def _least_overdue(dues: Dues, resource: Resource, edges: Ticks, most: int) -> Whole:
    """[period]: of the jobs due by its start, the least weight that holds the load that cannot be done by its end.

    That is a knapsack, and this is the dual of its relaxation, which is valid whichever job is taken as critical.
    """
    load = resource.load[dues.jobs]
    order = np.argsort(dues.weight / (load.astype(float) + 1e-9), kind="stable")
    load, weight = widened(load[order], most), widened(dues.weight[order], most)
    is_due = dues.due[order] <= edges[:-1, None]
    piled = (is_due * load).cumsum(axis=1)
    excess = piled[:, -1] - resource.speed * np.maximum(0, widened(edges[1:], most) - dues.grid - resource.idle)
    critical = (piled >= excess[:, None]).argmax(axis=1)
    size, worth = np.maximum(1, load[critical]), weight[critical]
    rebates = (is_due * np.maximum(0, worth[:, None] * load - size[:, None] * weight)).sum(axis=1)
    return -((rebates - worth * excess) // size)


def shared_bounds(dues: Dues, resources: Sequence[Resource], rounds: int) -> Iterator[int]:
    """Splits each weight among the resources. On each, Smith's rule bounds the weighted lateness of its shares.

    A job's last share is held back, since lateness can be negative where tardiness is 0. Shares move, round by round,
    to where their job is latest. It yields 0 until the best split is evaluated in integers.
    """
    load = np.array([each.load[dues.jobs].astype(float) / each.speed for each in resources])
    offset = np.array([each.lag[dues.jobs] / 2 + each.idle for each in resources]) - load / 2 - dues.due
    shares = np.zeros((len(resources) + 1, len(dues.jobs)))
    shares[load.sum(axis=1).argmax()] = 1
    best, most, lateness, drift = shares, -np.inf, np.zeros_like(shares), np.zeros_like(shares)
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, rounds):
        for at, row in enumerate(load):
            order = np.argsort(-shares[at] * dues.weight / (row + 1e-9), kind="stable")
            lateness[at, order] = row[order].cumsum()
        lateness[:-1] += offset
        if (value := float((shares * lateness).sum(axis=0) @ dues.weight)) > most:
            best, most = shares, value
        drift = (drift + lateness - (shares * lateness).sum(axis=0)) / 2
        shares = _onto_simplex(shares + step * drift / (load.sum(axis=1).max() / 2 + 1e-9))
        yield 0
    total = 0
    for resource, share in zip(resources, best, strict=False):
        total += _smith(dues, resource, (share * _PARTS).astype(np.int64))
        yield 0
    yield dues.total(-(-total // _PARTS))


def _onto_simplex(points: np.ndarray) -> np.ndarray:
    """For each column, the nearest one that has no negative entry and adds up to 1."""
    levels = (np.sort(points, axis=0)[::-1].cumsum(axis=0) - 1) / np.arange(1, len(points) + 1)[:, None]
    shares = np.maximum(0, points - levels.max(axis=0))
    return shares / shares.sum(axis=0)


def _smith(dues: Dues, resource: Resource, parts: Ticks) -> int:
    """A bound on the sum of parts x weight x lateness. Weights are lowered until their ratios to loads are whole."""
    used = np.flatnonzero((parts > 0) & (resource.load[dues.jobs] > 0))
    load, lag = (column[dues.jobs[used]].astype(object) for column in (resource.load, resource.lag))
    fineness = 1 + load.sum() << 20
    ratio = parts[used].astype(object) * dues.weight[used] * fineness // load
    order = sorted(range(len(used)), key=ratio.tolist().__getitem__, reverse=True)
    late = resource.speed * (lag + 2 * (resource.idle - dues.due[used].astype(object))) - load
    late[order] += 2 * load[order].cumsum()
    return int((ratio * load * late).sum()) // (2 * resource.speed * fineness)
