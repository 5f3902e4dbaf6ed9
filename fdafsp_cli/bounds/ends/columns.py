"""The linear relaxation of giving each factory its own jobs at one end, by column generation.

Put any price of 0 or more on each job. If a schedule meets the target, its G ends together cost at most the slack plus
all prices, so one of them costs at most a G-th of that. Prices under which no end is so cheap refute the target.
With no limit on the depth, this is the set-partitioning LP.
"""

from collections.abc import Generator

import numpy as np

from fdafsp_cli.bounds.ends.pricing import SCALE, Pricing
from fdafsp_cli.bounds.shop import STEP, End
from fdafsp_cli.bounds.simplex import Master

MOST_JOBS = 300
MOST_TARGET = 2**60 // (SCALE * MOST_JOBS)  # so that no sum of prices overflows

_SETUP = 300_000  # nanoseconds to begin a round of pricing
_COLUMNS = 4  # per job, that the master keeps


class ColumnSearch:
    """Tests targets at an end whose idle time is shared, or which has one machine. Each test builds on the last."""

    def __init__(self, end: End, factories: int) -> None:
        self._end, self._factories, self._load = end, factories, end.load[:, 0]
        self._master = Master(len(self._load), factories)
        self._idle = np.zeros(len(self._load) + 1, np.int64)  # [column]: what its jobs force

    def refutes(self, target: int, depth: int) -> Generator[int, None, bool]:
        """Whether `depth` jobs at this end of each factory rule out the target. Yields the work of each step."""
        master, jobs, slack = self._master, len(self._load), self._factories * target - int(self._load.sum())
        unit = target + 1
        master.costs[jobs + 1 :] = self._costs(master.rows[jobs + 1 :, :jobs], self._idle[jobs + 1 :], target, depth)
        stuck = False
        while True:
            each = 25_000 + 2 * jobs * jobs + master.rows.size // 2
            pivots = 1 + STEP // each
            while True:
                done = master.improve(pivots)
                stuck &= not done
                yield (done + 1) * each
                if stuck or not master.value * unit > slack + 0.01:
                    return False
                if done < pivots:
                    break
            price = np.rint(np.nan_to_num(-master.duals()[:jobs]).clip(0, 1) * unit * SCALE).astype(np.int64)
            pricing = Pricing(self._end, price, target, depth, (SCALE * slack + int(price.sum())) // self._factories)
            work = _SETUP
            while not pricing.finished and pricing.count() * work < jobs * STEP:
                done = pricing.advance(STEP)
                yield done + _SETUP * (work == _SETUP)
                work += done
            if not pricing.count():
                return True
            if len(self._idle) > (_COLUMNS + 1) * jobs:
                self._idle = self._idle[master.trim(_COLUMNS * jobs)]
            members, idle = pricing.columns()
            master.add(members, self._costs(members, idle, target, depth))
            self._idle, stuck = np.append(self._idle, idle), True

    def _costs(self, members: np.ndarray, idle: np.ndarray, target: int, depth: int) -> np.ndarray:
        """A column that no longer fits the target costs as much as an empty factory."""
        load = members @ self._load.astype(float)
        costs = np.where(members.sum(axis=1) >= depth, idle, target - load)
        return np.where(idle + load <= target, costs / (target + 1), 1.0)
