"""Bounds that take milliseconds and need no compiling: crowded factories, and idle time forced by two jobs."""

import numpy as np

from fdafsp_cli.bounds.shop import End, Shop, busiest, closing, opening
from fdafsp_cli.model.instance import Instance, Ticks

_MACHINES = 8  # the busiest ones are examined
_PAIRS = 60_000  # of jobs, at each end


def quick_bound(instance: Instance) -> int:
    """A lower bound on the score of every schedule, under both rules. It is never below `simple_bound`."""
    return shop_bound(Shop.of(instance))


def shop_bound(shop: Shop) -> int:
    """A lower bound on a crisp makespan."""
    machines, loads, idle = busiest(shop, _MACHINES), shop.loads(), shop.least_idle()
    waits = np.maximum(0, shop.work.max(axis=1) - shop.setup)
    bound = int((waits + loads[:, -1]).max())
    for stage in (*machines, -1):
        bound = max(bound, _crowding(loads[:, stage], shop.factories) + idle[stage])
    ends = [(opening(shop, machines), waits), *((closing(shop, machine[None]), shop.time) for machine in machines)]
    for end, first in ends:
        total = int(end.load[:, 0].sum()) + _forced_idle(end, first, shop.factories, bound)
        bound = max(bound, -(-total // shop.factories))
    grid = shop.grid()
    return -(-bound // grid) * grid


def _crowding(load: Ticks, factories: int) -> int:
    """Of the kG + r longest jobs, some r factories hold r(k + 1) or more: at best the shortest of them."""
    sums = np.concatenate([[0], np.sort(load)[::-1].cumsum()])
    longest = np.arange(1, len(load) + 1)
    rounds = (longest - 1) // factories
    crowded = longest - rounds * factories
    return int((-((sums[longest - crowded * (rounds + 1)] - sums[longest]) // crowded)).max())


def _forced_idle(end: End, first: Ticks, factories: int, bound: int) -> int:
    """The least idle time of one stage in all factories together, given what each job forces as the outermost.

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
    return sum(np.sort(least)[:factories].tolist())
