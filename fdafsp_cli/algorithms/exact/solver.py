"""The least makespan of a small crisp instance, found in steps of about a millisecond."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from fdafsp_cli.algorithms.exact.sets import (
    CHOSEN,
    EXHAUSTED,
    FIELD,
    LOWEST,
    ONE,
    OPEN,
    PLACE,
    PLACE_BITS,
    REST,
    SETUP,
    TIME,
    WORK,
    cover,
    fill,
)
from fdafsp_cli.bounds.shop import STEP, Shop, equal_rows
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

EVALUATION = 50  # nanoseconds of work that count as one evaluation
_NODE = 25
_JOBS_A_STEP = 300  # of a schedule that is read from the table
_STAGES = 4  # the busiest ones prune the search


def charge(run: Run, work: int) -> None:
    run.charge(1 + work // EVALUATION)


class Solver:
    """Narrows `lower` <= the least makespan <= `upper` until they meet, and submits each schedule that it finds.

    `known` gives a makespan that some schedule is known to reach; it may fall between steps.
    """

    def __init__(self, run: Run, shop: Shop, lower: int, known: Callable[[], int]) -> None:
        self._run, self._known = run, known
        self.lower, self.upper = lower, known()
        self._ceiling = self.upper
        rows = np.column_stack([shop.setup, shop.time, shop.work])
        loads, idle = shop.loads(), shop.least_idle()
        groups = sorted(equal_rows(rows), key=lambda jobs: loads[jobs[0]].max())  # the search places long jobs first
        self._factories, self._jobs = shop.factories, len(rows)
        self._types, self._members, self._all = _lay_out(groups, rows)
        self._margin = np.zeros((self._all & PLACE) + 1, np.int64)
        self._failed = np.zeros(len(self._margin), np.min_scalar_type(-1 - shop.factories))
        stages = np.argsort(-loads.sum(axis=0), kind="stable")[:_STAGES]
        self._idle = [idle[stage] for stage in stages]
        worths = [loads[jobs[0], stages] << power for jobs in groups for power in range(len(jobs).bit_length())]
        width = -(-len(worths) // 2)
        self._halves = np.zeros((2, 1 << width, len(stages)), np.int64)
        for at, load in enumerate(worths):
            half, bit = self._halves[at // width], 1 << at % width
            half[bit : 2 * bit] = half[:bit] + load

    def steps(self) -> Iterator[None]:
        types, margin = self._types, self._margin
        margin[0], at, stop = self._ceiling, int(types[PLACE_BITS, ONE]), int(types[-1, ONE])
        loads = np.zeros((self._jobs + 1, types.shape[1] - WORK), np.int64)
        while at < stop and self.lower < self.upper:
            at, left = fill(margin, loads, types, self._ceiling, at, stop, STEP)
            charge(self._run, STEP - left)
            yield
        halve = False  # tests alternate: is the best known optimal, and if not, which half holds the optimum?
        while True:
            self.upper = min(self.upper, self._known())
            if self.lower >= self.upper:
                return
            target = (self.lower + self.upper - 1) // 2 if halve else self.upper - 1
            sets = yield from self._cover(target)
            if sets:
                self.upper = self._ceiling - min(int(margin[jobs & PLACE]) for jobs in sets)
                self._run.submit((yield from self._schedule(sets)))
            else:
                self.lower = target + 1
                if self.lower < self.upper:
                    self._failed.fill(0)  # failures hold only for lower targets
            halve = not halve
            yield

    def _cover(self, target: int) -> Generator[None, None, list[int]]:
        """Sets, one for each factory in use, that all finish by the target; none if that is impossible."""
        margin, types, factories, least = self._margin, self._types, self._factories, self._ceiling - target
        if margin[types[PLACE_BITS:-1, ONE] & PLACE].min() < least:
            return []
        room = np.array([[min(count * (target - idle), 2**62) for idle in self._idle] for count in range(factories)])
        stack, top = np.zeros((2 * self._jobs + 2, 4), np.int64), 0
        stack[0] = factories - 1, self._all, types[-2, ONE], self._all - types[-2, ONE]
        while top >= 0:
            top, left, found = cover(margin, types, least, self._halves, room, self._failed, stack, top, STEP // _NODE)
            if found:
                rows = stack[: top + 1].tolist()
                sets = [row[CHOSEN] for row in rows if row[OPEN] == EXHAUSTED]
                return [*sets, *filter(None, (rows[-1][CHOSEN], rows[-1][REST] - rows[-1][CHOSEN]))]
            charge(self._run, STEP - left * _NODE)
            if top >= 0:
                yield
        return []

    def _schedule(self, sets: list[int]) -> Generator[None, None, list[list[int]]]:
        """Each set's best order, read from the table backwards. Equal jobs are handed out in the order of the plan."""
        types, schedule, placed = self._types[list(self._members)], [], 0
        work, rows = types[:, WORK:], list(enumerate(types[:, [ONE, FIELD, SETUP, TIME]].tolist()))
        waiting, margin = [iter(jobs) for jobs in self._members.values()], self._margin.item
        for jobs in sets:
            backwards, loads = [], ((jobs & types[:, FIELD]) >> types[:, LOWEST]) @ work
            while jobs:
                made = max(loads.tolist())
                _, last, rest = min(
                    (max(made, self._ceiling - margin(jobs - one & PLACE) + setup) + time, kind, jobs - one)
                    for kind, (one, field, setup, time) in rows
                    if jobs & field
                )
                backwards.append(last)
                jobs, loads, placed = rest, loads - work[last], placed + 1
                if placed % _JOBS_A_STEP == 0:
                    yield
            schedule.append([next(waiting[kind]) for kind in reversed(backwards)])
        return schedule + [[]] * (self._run.instance.factories - len(sets))


def _lay_out(groups: list[list[int]], rows: Longs) -> tuple[Longs, dict[int, list[int]], int]:
    """The types, whose last row ends the fields; each type's jobs by its lowest bit; and the word of all jobs."""
    types, members, stride, everything = [[0] * (SETUP + rows.shape[1])] * PLACE_BITS, {}, 1, 0
    for jobs in groups:
        lowest, width = len(types), len(jobs).bit_length()
        one = (1 << lowest) + stride
        types += [[one, (1 << width) - 1 << lowest, lowest, lowest + width, len(jobs), *rows[jobs[0]]]] * width
        members[lowest], stride, everything = jobs, stride * (len(jobs) + 1), everything + one * len(jobs)
    types.append([1 << len(types), 0, 0, 0, 1, *rows[0]])
    return np.array(types, np.int64), members, everything
