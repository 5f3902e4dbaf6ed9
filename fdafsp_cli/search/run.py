"""One run of one algorithm: its budget, its random numbers, and the best solution so far."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from fdafsp_cli.compiler.clock import cpu_seconds
from fdafsp_cli.compiler.vector import BYTES, WIDTH, aligned_zeros
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule, complete_schedule
from fdafsp_cli.search.arguments import check_complete, check_pool, whole
from fdafsp_cli.search.budget import MOST_EVALUATIONS, TRACE_FRACTIONS, Budget
from fdafsp_cli.search.eligibility import eligibility, interchangeable
from fdafsp_cli.search.evaluator import evaluate
from fdafsp_cli.search.moves import randomise
from fdafsp_cli.search.packing import KEY_LIMIT, choose_packing, lane_tables, sum_terms
from fdafsp_cli.search.recurrence import general_times
from fdafsp_cli.search.rng import first_state
from fdafsp_cli.search.spans import TAILS_WIDTH
from fdafsp_cli.search.state import ALLOWANCE, BEST_COST, EVALUATIONS, Ints, Search

_WATCH_SECONDS = 0.05
_MOST_POOL_BYTES = 4 * 2**30
_FLOATS = float, np.floating
_SLACK_SECONDS = 0.002  # so that the allowance cuts no phase short while there is time left
_FULL_EVALUATION_SECONDS = 2e-9  # per job, lane and block of machines: a guess, until the run has a rate of its own


class Run:
    """What an algorithm is given. It takes a `pool`, and searches `while run.running()`.

    The core keeps the best solution that any move evaluates, so an algorithm returns nothing. The first evaluation
    is of a random schedule, so that even the smallest budget has an answer.
    """

    def __init__(
        self,
        instance: Instance,
        rule: MaxRule,
        budget: Budget,
        seed: int,
        bound: int = 0,
        watch: Callable[["Run"], bool | None] | None = None,
        objective: Objective = Objective.MAKESPAN,
        on_gain: Callable[["Run"], bool] | None = None,
    ) -> None:
        self._began = cpu_seconds()
        self.instance, self.rule, self.budget, self.objective = instance, rule, budget, objective
        self.bound = bound  # a proven lower bound on the score; an algorithm that proves more may raise it
        self.packing = choose_packing(instance, objective, rule)
        self.limit = budget.seconds(instance.jobs)
        self.stopped = False
        self._watch, self._next_watch = watch, 0.0
        self._on_gain, self._told = on_gain, math.inf  # it is told each better score at once, and can stop the run too
        self._trace: list[int] = []
        self._tables = lane_tables(instance, rule, self.packing)
        self._terms = sum_terms(instance, rule, self.packing, objective)
        self._factories = min(instance.factories, instance.jobs) if interchangeable(instance) else instance.factories
        self._allowed = eligibility(instance, self._factories)
        self._constraints = (
            general_times(instance, rule, self.packing, self._factories) if instance.constrained else None
        )
        self._best = np.zeros(instance.jobs + self._factories - 1, np.int32)
        counters = 0, budget.max_evaluations or 1, first_state(seed), KEY_LIMIT, self.packing.offset, 0
        self._counters = np.array(counters, np.int64)
        self._first = self.pool(1)
        randomise(self._first, 0)
        self._searching_since = self.seconds
        self._fixed = sum(map(len, instance.started)) == instance.jobs  # so that there is no other schedule
        if self._fixed:
            self.bound, self.stopped = self.best_score, True
        self.running()

    def pool(self, slots: int) -> Search:
        """A pool of solutions, each without jobs until a move fills it. All pools of a run share its best."""
        slots = whole("run.pool", "slots", slots)
        jobs, factories, length = self.instance.jobs, self._factories, len(self._best)
        (lead, _, weights), costs = self._tables, 0 if self._terms is None else jobs
        if slots * (4 * length + 28 * factories + 8 * costs) > _MOST_POOL_BYTES:
            raise InputError(f"{slots:,} solutions of {jobs:,} jobs need over 4 GB; expected a smaller population")

        def rows(width: int, dtype: type[np.signedinteger]) -> np.ndarray:
            return aligned_zeros((slots, width + -width % (BYTES // np.dtype(dtype).itemsize)), dtype)

        order, starts = rows(length, np.int32), rows(factories + 1, np.int32)
        order[:, : factories - 1] = np.arange(jobs, length)
        starts[:, : factories + 1] = np.arange(factories + 1)
        spans = rows(factories + costs if costs else factories * len(weights), np.int64)
        cost, critical = np.zeros((2, slots), np.int64)
        marks, tails = np.zeros((4, length + 1), np.int32), aligned_zeros((jobs + 1 + lead.shape[1], TAILS_WIDTH))
        return Search(
            jobs,
            factories,
            *self._tables,
            self._terms,
            self._allowed,
            order,
            starts,
            spans,
            cost,
            critical,
            self._best,
            self._counters,
            marks,
            tails,
            self._constraints,
        )

    def running(self) -> bool:
        """Whether there is budget left. Call it at least every few milliseconds: it also keeps the trace."""
        seconds, evaluations = self.seconds, self.evaluations
        if self.budget.max_evaluations is None:
            used = seconds / self.limit
            self._counters[ALLOWANCE] = evaluations + (self._affordable(seconds, evaluations) if used < 1 else 0)
        else:
            used = evaluations / self.budget.max_evaluations
        if self._fixed:
            self._counters[ALLOWANCE] = evaluations
        while len(self._trace) < len(TRACE_FRACTIONS) - 1 and used >= TRACE_FRACTIONS[len(self._trace)]:
            self._trace.append(self.best_score)
        if self._watch is not None and seconds >= self._next_watch:
            self._next_watch = seconds + _WATCH_SECONDS
            self.stopped |= bool(self._watch(self))
        if self._on_gain is not None and self.best_score < self._told:
            self._told = self.best_score
            self.stopped |= self._on_gain(self)
        return used < 1 and not self.stopped

    def charge(self, count: int) -> None:
        """Counts work done outside the shared moves as evaluations, up to what the budget has left."""
        count = whole("run.charge", "count", count)
        self._counters[EVALUATIONS] = min(self.evaluations + count, self.budget.max_evaluations or MOST_EVALUATIONS)

    def _affordable(self, seconds: float, evaluations: int) -> int:
        """How many more evaluations fit in the time left. This ends a long phase on a huge instance in time."""
        guess = _FULL_EVALUATION_SECONDS * len(self._tables[2]) * self._tables[0][0].size / WIDTH
        each = (seconds - self._searching_since + guess) / evaluations
        return int(min((self.limit - seconds + _SLACK_SECONDS) / each + 1, MOST_EVALUATIONS))

    @property
    def seconds(self) -> float:
        return cpu_seconds() - self._began

    @property
    def evaluations(self) -> int:
        return self._counters.item(EVALUATIONS)

    @property
    def progress(self) -> float:
        """The part of the budget that is used, from 0 to 1."""
        most = self.budget.max_evaluations
        return min(1.0, self.seconds / self.limit if most is None else self.evaluations / most)

    @property
    def best_cost(self) -> int:
        return self._counters.item(BEST_COST)

    @property
    def best_score(self) -> int:
        return self.best_cost // self.packing.unit

    @property
    def trace(self) -> list[int]:
        """The best score at each of TRACE_FRACTIONS; the present one for those not yet reached."""
        return self._trace + [self.best_score] * (len(TRACE_FRACTIONS) - len(self._trace))

    def expected(self, score: int) -> float:
        """A score of the objective as an expected value in the user's units."""
        return self.instance.expected(score, self.objective)

    def prefer(self, s: Search, slot: int) -> None:
        """Makes a complete solution the run's best unless it is worse: for a tie that is broken by something else."""
        slot = self._own_slot("run.prefer", s, slot)
        check_complete("run.prefer", s, "slot", slot)
        if s.cost[slot] <= self.best_cost:
            self._counters[BEST_COST], self._best[:] = s.cost[slot], s.order[slot, : len(self._best)]

    def best_schedule(self) -> Schedule:
        return self._schedule(self._best)

    def schedule(self, s: Search, slot: int) -> Schedule:
        """The solution in a slot, as each factory's jobs."""
        check_pool("run.schedule", s)
        if (s.jobs, s.factories) != (self.instance.jobs, self._factories):
            raise ValueError("run.schedule: found s from a run on another instance; expected a pool from run.pool")
        slot = whole("run.schedule", "slot", slot, len(s.cost), least=-len(s.cost))
        return self._schedule(s.order[slot, : s.starts[slot, s.factories] - 1])

    def _schedule(self, string: Ints) -> Schedule:
        sequences: list[list[int]] = [[] for _ in range(self.instance.factories)]
        factory, jobs = 0, self.instance.jobs
        for element in string.tolist():
            if element < jobs:
                sequences[factory].append(element)
            else:
                factory += 1
        return tuple(map(tuple, sequences))

    def submit(self, schedule: Iterable[Iterable[int]], s: Search | None = None, slot: int = 0) -> float:
        """Evaluates a complete schedule, and returns its expected value. Given a pool, it goes into the slot.

        A job in a factory that cannot make it is first moved to one that can, and a started job to its place.
        """
        s = self._first if s is None else s
        slot = self._own_slot("run.submit", s, slot)
        schedule = [
            [whole("run.submit", "job", job) if isinstance(job, _FLOATS) else job for job in jobs] for jobs in schedule
        ]
        alike = interchangeable(self.instance)
        used = [jobs for jobs in complete_schedule(self.instance, schedule) if jobs or not alike]
        used += [()] * (s.factories - len(used))
        string = [element for at, sequence in enumerate(used) for element in (*sequence, s.jobs + at)]
        s.order[slot, : len(string) - 1] = string[:-1]
        evaluate(s, slot)
        return self.expected(s.cost[slot] // self.packing.unit)

    def _own_slot(self, caller: str, s: Search, slot: int) -> int:
        check_pool(caller, s)
        if s.counters is not self._counters:
            raise ValueError(f"{caller}: found s from another run; expected a pool from this run's run.pool")
        return whole(caller, "slot", slot, len(s.cost))
