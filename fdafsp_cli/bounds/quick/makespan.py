"""Quick bounds on the makespan of equal factories: the pigeonhole principle, and idle time forced by two jobs."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.bounds.shop import End, Shop, busiest, closing, opening
from fdafsp_cli.model.ticks import Ticks

_MACHINES = 8  # the busiest ones are examined
_PAIRS = 40_000  # of jobs, at each end


def makespan_bounds(shop: Shop) -> Iterator[int]:
    """Lower bounds on a crisp makespan, each at least the last, and about a millisecond's work apart."""
    machines, loads, idle, grid = busiest(shop, _MACHINES), shop.loads(), shop.least_idle(), shop.grid()
    bound = int((shop.waits() + loads[:, -1]).max())
    yield bound
    for stage in (-1, *machines):
        bound = max(bound, _pigeonhole(loads[:, stage], shop.factories) + idle[stage])
        end, first = (opening(shop, machines), shop.waits()) if stage < 0 else (closing(shop, [stage]), shop.time)
        bound = -(-max(bound, _end_bound(end, first, shop.factories, bound)) // grid) * grid
        yield bound


def opening_is_tighter(shop: Shop) -> bool:
    """Whether assembly's wait at the start counts for more than the busiest machine's wait at the end."""
    start = _end_bound(opening(shop, busiest(shop, _MACHINES)), shop.waits(), shop.factories, 0)
    return start >= _end_bound(closing(shop, busiest(shop, 1)), shop.time, shop.factories, 0)


def tightest_stage(shop: Shop) -> int:
    """The machine that leaves a schedule the least slack, or -1 for assembly."""
    return -1 if opening_is_tighter(shop) else busiest(shop, 1)[0]


def _pigeonhole(load: Ticks, factories: int) -> int:
    """Of the kG + r longest jobs, some r factories hold r(k + 1) or more: at best the shortest of them."""
    sums = np.concatenate([[0], np.sort(load)[::-1].cumsum()])
    longest = np.arange(1, len(load) + 1)
    rounds = (longest - 1) // factories
    crowded = longest - rounds * factories
    return int((-((sums[longest - crowded * (rounds + 1)] - sums[longest]) // crowded)).max())


def _end_bound(end: End, first: Ticks, factories: int, bound: int) -> int:
    """A stage's load and least idle time, shared out, given the idle time that each job forces as the outermost.

    The outermost jobs differ, and each has a neighbour, or else is alone in a factory that is open until `bound`.
    """
    jobs = len(first)
    outer = np.argsort(first, kind="stable")[: max(1, min(_PAIRS // jobs, 8 * factories))]
    pairs = np.repeat(first[outer, None], jobs, axis=1)
    for need, gain in zip(end.need.T, end.gain.T, strict=True):
        np.maximum(pairs, need - gain[outer, None], out=pairs)
    pairs[np.arange(len(outer)), outer] = np.maximum(first[outer], bound - end.load[outer, 0])
    least = first.copy()
    least[outer] = pairs.min(axis=1)
    return -(-(int(end.load[:, 0].sum()) + sum(np.sort(least)[:factories].tolist())) // factories)
