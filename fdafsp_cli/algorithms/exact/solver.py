"""The least makespan of a small crisp instance, found in steps of about a millisecond."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from fdafsp_cli.algorithms.exact.sets import CHOSEN, EXHAUSTED, HALF, OPEN, REST, cover, fill
from fdafsp_cli.bounds.shop import STEP, Shop
from fdafsp_cli.search.run import Run

_EVALUATION = 50  # nanoseconds of work that count as one evaluation
_NODE = 25
_STAGES = 4  # the busiest ones prune the search


def charge(run: Run, work: int) -> None:
    run.charge(1 + work // _EVALUATION)


class Solver:
    """Narrows `lower` <= the least makespan <= `upper` until they meet, and submits each schedule that it finds.

    `known` gives a makespan that some schedule is known to reach; it may fall between steps.
    """

    def __init__(self, run: Run, shop: Shop, lower: int, known: Callable[[], int]) -> None:
        self._run, self._known = run, known
        self.lower, self.upper = lower, known()
        self._ceiling = self.upper
        self._jobs = np.argsort(shop.loads().max(axis=1), kind="stable")  # by bit: the search places long jobs first
        self._shop = Shop(shop.factories, shop.work[self._jobs], shop.setup[self._jobs], shop.time[self._jobs])
        self._margin = np.zeros(1 << len(self._jobs), np.int64)
        self._failed = np.zeros(len(self._margin), np.int8)
        loads, idle = self._shop.loads(), shop.least_idle()
        stages = np.argsort(-loads.sum(axis=0), kind="stable")[:_STAGES]
        self._idle = [idle[stage] for stage in stages]
        self._halves = np.zeros((2, 1 << HALF, len(stages)), np.int64)
        for job, load in enumerate(loads[:, stages]):
            half, bit = self._halves[job // HALF], 1 << job % HALF
            half[bit : 2 * bit] = half[:bit] + load

    def steps(self) -> Iterator[None]:
        shop, margin = self._shop, self._margin
        margin[0], at = self._ceiling, 1
        loads = np.zeros((len(self._jobs) + 1, shop.work.shape[1]), np.int64)
        while at < len(margin) and self.lower < self.upper:
            before, at = at, fill(margin, loads, shop.work, shop.setup, shop.time, self._ceiling, at, STEP)
            charge(self._run, min(STEP, _EVALUATION * (at - before)))
            yield
        halve = False  # tests alternate: is the best known optimal, and if not, which half holds the optimum?
        while True:
            self.upper = min(self.upper, self._known())
            if self.lower >= self.upper:
                return
            target = (self.lower + self.upper - 1) // 2 if halve else self.upper - 1
            sets = yield from self._cover(target)
            if sets:
                self.upper = self._ceiling - min(int(margin[jobs]) for jobs in sets)
                empty: list[list[int]] = [[]] * (self._run.instance.factories - len(sets))
                self._run.submit([*map(self._sequence, sets), *empty])
            else:
                self.lower = target + 1
                if self.lower < self.upper:
                    self._failed.fill(0)  # failures hold only for lower targets
            halve = not halve
            yield

    def _cover(self, target: int) -> Generator[None, None, list[int]]:
        """Sets, one for each factory in use, that all finish by the target; none if that is impossible."""
        jobs, factories, least = len(self._jobs), self._shop.factories, self._ceiling - target
        if any(self._margin[1 << job] < least for job in range(jobs)):
            return []
        room = np.array([[min(count * (target - idle), 2**62) for idle in self._idle] for count in range(factories)])
        stack, top = np.zeros((2 * jobs + 2, 4), np.int64), 0
        stack[0] = factories - 1, 2**jobs - 1, 2 ** (jobs - 1), 2 ** (jobs - 1) - 1
        while top >= 0:
            top, left, found = cover(self._margin, least, self._halves, room, self._failed, stack, top, STEP // _NODE)
            if found:
                rows = stack[: top + 1].tolist()
                sets = [row[CHOSEN] for row in rows if row[OPEN] == EXHAUSTED]
                return [*sets, *filter(None, (rows[-1][CHOSEN], rows[-1][REST] ^ rows[-1][CHOSEN]))]
            charge(self._run, STEP - left * _NODE)
            if top >= 0:
                yield
        return []

    def _sequence(self, jobs: int) -> list[int]:
        """A set's best order, read from the table backwards."""
        shop, sequence = self._shop, []
        members = np.flatnonzero(jobs >> np.arange(len(self._jobs)) & 1)
        while jobs:
            ready = self._ceiling - self._margin[jobs ^ (1 << members)] + shop.setup[members]
            last = int(members[(np.maximum(shop.work[members].sum(axis=0).max(), ready) + shop.time[members]).argmin()])
            sequence.append(int(self._jobs[last]))
            jobs, members = jobs ^ (1 << last), members[members != last]
        return sequence[::-1]
