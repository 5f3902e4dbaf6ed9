"""Whether some factories can share some jobs within a target, found out in short steps."""

from collections.abc import Generator

import numpy as np

from fdafsp_cli.bounds.orders import MOST_MEMBERS, in_blocks, new_orders, shortest
from fdafsp_cli.bounds.partition import covering, listing
from fdafsp_cli.bounds.partition.covering import END, NEXT, REST, SLACK, SPARE, Covering, cover
from fdafsp_cli.bounds.partition.listing import FOUND, LEVEL, MASK, MOST_NODES, Listing, list_sets
from fdafsp_cli.bounds.partition.prices import shortfalls
from fdafsp_cli.bounds.quick.makespan import tightest_stage
from fdafsp_cli.bounds.shop import STEP, Shop
from fdafsp_cli.compiler.vector import aligned_zeros
from fdafsp_cli.search.state import Longs

MOST_JOBS = 62  # a set is a bit mask
MOST_SETS = 500_000  # with room for the search, they take 32 MB

_SETUP = 300_000  # nanoseconds


class Partition:
    """Tests targets on a crisp shop. If one is met, `schedule` says how."""

    def __init__(self, shop: Shop) -> None:
        self._stage = tightest_stage(shop)
        self._jobs = np.argsort(shop.waits() if self._stage < 0 else shop.time, kind="stable")  # the best ends first
        self._shop = shop.part(shop.factories, self._jobs)
        self._orders = new_orders(self._shop)
        self.schedule: list[list[int]] = []

    def refutes(self, target: int, largest: int = MOST_JOBS) -> Generator[int, None, bool]:
        """True if no schedule with at most `largest` jobs in a factory meets the target.

        False with no `schedule` means that there are too many sets to tell.

        It yields the work of each step.
        """
        self.schedule, factories = [], self._shop.factories
        sets = np.empty((4 * MOST_SETS, 2), np.int64)
        walk = self._listing(target, largest, sets[:MOST_SETS])
        yield _SETUP
        while walk.state[LEVEL] >= 0:
            yield list_sets(walk, self._orders, STEP)
        if walk.state[LEVEL] == listing.OVERFLOWN:
            return False
        stack, level = np.zeros((factories + 2, SPARE + 1), np.int64), 0
        masks = sets[: walk.state[FOUND], MASK].copy()
        short, total = yield from shortfalls(masks, len(self._jobs), factories)
        kept = np.flatnonzero(short <= total)
        kept = kept[np.argsort(short[kept], kind="stable")]
        sets[: len(kept)] = np.column_stack([masks[kept], short[kept]])
        stack[0, END], stack[0, REST] = len(kept), 2 ** len(self._jobs) - 1
        stack[0, [SLACK, SPARE]] = total
        search = Covering(factories, sets, stack, *np.zeros((2, len(self._jobs)), np.int64))
        while level >= 0:
            level, left = cover(search, level, STEP)
            yield STEP - left
        if level == covering.COVERED:
            rows = stack[1 : int((stack[:, REST] == 0).argmax())]
            self.schedule = [self._order(mask, target) for mask in sets[rows[:, NEXT] - 1, MASK].tolist()]
            self.schedule += [[]] * (factories - len(rows))
        return level == covering.REFUTED

    def _listing(self, target: int, largest: int, sets: Longs) -> Listing:
        """Some best schedule uses every factory, and each has an outermost job of its own that forces idle time."""
        shop, stage, loads = self._shop, self._stage, self._shop.loads()
        forced = np.sort(np.column_stack([shop.time] * shop.work.shape[1] + [shop.waits()]), axis=0)
        least = loads.sum(axis=0) - (target - forced[: shop.factories - 1]).sum(axis=0)
        most, jobs = target - forced[0], np.argsort(-loads[:, stage], kind="stable")
        others, limits = (
            in_blocks(np.delete(table, stage, axis=1)) for table in (loads[jobs], np.array([least, most]))
        )
        tight, levels = loads[jobs, stage], MOST_MEMBERS + 2
        given = (
            target,
            largest,
            jobs,
            tight,
            np.append(tight[::-1].cumsum()[::-1], 0),
            others,
            int(least[stage]),
            int(most[stage]),
        )
        path, totals = np.zeros((levels, 3), np.int64), aligned_zeros((levels, *others.shape[1:]))
        return Listing(*given, limits, path, totals, sets, np.zeros(2, np.int64))

    def _order(self, mask: int, target: int) -> list[int]:
        members = [job for job in range(len(self._jobs)) if mask >> job & 1]
        self._orders.members[: len(members)] = members
        shortest(self._orders, len(members), target, 1, MOST_NODES)
        return self._jobs[self._orders.best[: len(members)]].tolist()
