"""Prices on jobs, from the linear programme that covers them with the fewest sets.

If no set is worth more than m, then in any cover the G sets fall short of m by exactly G x m less all prices. That
holds for any prices, and the better they are, the fewer sets can be in a cover.
"""

from collections.abc import Generator

import numpy as np

from fdafsp_cli.bounds.shop import STEP
from fdafsp_cli.bounds.simplex import Master
from fdafsp_cli.search.state import Longs

_SCALE = 2**30  # the worth of a set that the programme uses
_CLOSE = _SCALE + 2**10  # no set is worth more: the programme is solved
_CHUNK, _SET_WORK = 2**14, 30  # sets that are priced in one step, and nanoseconds for each
_PIVOT_WORK = 35_000
_COLUMNS = 4  # per job, that the master keeps
_BYTE = np.arange(256)[:, None] >> np.arange(8) & 1


def shortfalls(masks: Longs, jobs: int, factories: int) -> Generator[int, None, tuple[Longs, int]]:
    """For each set, how far it falls short; and the total for a cover. Yields the work of each step."""
    master = Master(jobs, jobs)
    master.costs[:] = np.arange(jobs + 1) < jobs  # a job alone takes a factory
    worth, price, stuck = np.zeros(len(masks), np.int64), np.zeros(64, np.int64), False
    while True:
        price[:jobs] = np.rint(np.nan_to_num(master.duals()[:jobs]).clip(-1, 1) * _SCALE)
        tables = price.reshape(8, 8) @ _BYTE.T
        for start in range(0, len(masks), _CHUNK):
            chunk = masks[start : start + _CHUNK]
            worth[start : start + _CHUNK] = sum(tables[at][chunk >> 8 * at & 255] for at in range(-(-jobs // 8)))
            yield 2 * _PIVOT_WORK + _SET_WORK * len(chunk)
        most = int(worth.max(initial=0))
        total = factories * most - int(price.sum())
        if stuck or most <= _CLOSE or total < 0:
            return most - worth, total
        master.trim(_COLUMNS * jobs)
        stride = len(masks) // jobs + 1  # sets far apart in the list have different jobs
        best = [start + int(worth[start : start + stride].argmax()) for start in range(0, len(masks), stride)]
        master.add(masks[best, None] >> np.arange(jobs) & 1 > 0, np.ones(len(best)))
        stuck, done = True, STEP // _PIVOT_WORK
        while done == STEP // _PIVOT_WORK:
            done = master.improve(STEP // _PIVOT_WORK)
            stuck &= not done
            yield (done + 3) * _PIVOT_WORK
