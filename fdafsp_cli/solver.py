"""Runs an algorithm on an instance, and checks its answer with the plain decoder."""

import gc
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from fdafsp_cli.bounds.quick import quick_bound
from fdafsp_cli.bounds.simple import simple_bound
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.catalogue.lookup import find_algorithm
from fdafsp_cli.errors import AlgorithmError, InputError, InputWarning
from fdafsp_cli.formats.config import Config
from fdafsp_cli.model.decoder import makespan, value_ticks
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.run import Run


@dataclass(frozen=True)
class Result:
    schedule: Schedule  # job indices from 0, for each factory
    makespan: Fuzzy
    lower_bound: float  # on the objective's expected value
    status: str  # "optimal" where that value is proven minimal, else "feasible"
    evaluations: int
    cpu_seconds: float
    trace: tuple[float, ...] = field(repr=False)  # the best expected value at each of TRACE_FRACTIONS
    objective: str = "makespan"
    total: Fuzzy | None = field(default=None, repr=False)  # the value of an objective that is a sum

    @property
    def expected(self) -> float:
        """The expected makespan, whatever the objective."""
        return self.makespan.expected

    @property
    def value(self) -> Fuzzy:
        return self.makespan if self.total is None else self.total

    @property
    def expected_value(self) -> float:
        return self.value.expected

    @property
    def gap(self) -> float | None:
        """How far the expected value is above the lower bound, as a fraction of the bound; None if that is 0."""
        if self.status == "optimal":
            return 0.0
        return (self.expected_value - self.lower_bound) / self.lower_bound if self.lower_bound else None


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the budget
    expected: float  # the objective's best expected value so far
    lower_bound: float
    evaluations: int
    cpu_seconds: float


def solve(
    instance: Instance,
    algorithm: str = "eabc",
    budget: Budget | None = None,
    seed: int = 1,
    *,
    objective: str = "makespan",
    max_rule: str = "rank",
    parameters: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """The best schedule that an algorithm finds within a budget; by default the paper's 0.2 CPU seconds per job.

    `on_progress` is called about 20 times a second. If it returns True, the search stops with its best so far.
    """
    chosen, rule, goal = find_algorithm(algorithm), MaxRule.parse(max_rule), Objective.parse(objective)
    values = chosen.configure(Config(parameters={chosen.name: dict(parameters or {})}))
    instance.check_objective(goal)
    chosen.check(instance, rule, goal)

    def watch(run: Run) -> bool | None:
        best, bound = run.expected(run.best_score), run.expected(run.bound)
        return on_progress(Progress(run.progress, best, bound, run.evaluations, run.seconds)) if on_progress else None

    bound = quick_bound(instance, goal)
    return run_algorithm(instance, chosen, values, budget or Budget(), seed, rule, bound, watch, goal)


@cache
def _start_numba() -> None:
    """A process's first compiled call imports modules for some 50 ms, which no run's budget should pay for."""
    Run(Instance.from_times("", 1, [[[0] * 3] * 2], [[[1] * 3] * 2]), MaxRule.RANK, Budget(max_evaluations=1), 0)


@contextmanager
def _no_full_collection() -> Iterator[None]:
    """A full garbage collection walks all of Numba's objects, which takes longer than a short run."""
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0], thresholds[1], 2**30)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_no_full_collection()
def run_algorithm(
    instance: Instance,
    algorithm: Algorithm,
    parameters: Mapping[str, Any],
    budget: Budget,
    seed: int,
    rule: MaxRule,
    bound: int | None = None,
    watch: Callable[[Run], bool | None] | None = None,
    objective: Objective = Objective.MAKESPAN,
) -> Result:
    """One run with parameters that are already checked. `bound` is a known lower bound on the score."""
    search = algorithm.load()
    _start_numba()
    run = Run(
        instance, rule, budget, seed, simple_bound(instance, objective) if bound is None else bound, watch, objective
    )
    packing = run.packing
    if len(packing.dropped) > objective.is_sum:  # a sum of a hundred ordinary jobs has no room for the spread
        cause = (
            f"{instance.name}: the times are too large for the search to break ties by {' and '.join(packing.dropped)}"
        )
        warnings.warn(f"{cause}; the {objective.noun} shown is still exact", InputWarning, stacklevel=2)
    search(run, **parameters)
    seconds, schedule = run.seconds, run.best_schedule()
    try:
        ticks = value_ticks(instance, schedule, rule, objective)
    except InputError as error:
        raise AlgorithmError(f"{algorithm.name} ended with an invalid solution: {error}") from None
    value, score = instance.fuzzy(ticks, objective), rank_key(ticks)[0]
    if packing.key(ticks) != run.best_cost:
        claimed = run.expected(run.best_score)
        raise AlgorithmError(f"{algorithm.name} claimed {claimed} for a schedule whose {objective.noun} is {value}")
    if run.bound > score:
        raise AlgorithmError(f"{algorithm.name} claimed a lower bound above its own {objective.noun} {value}")
    status = "optimal" if run.bound == score else "feasible"
    trace = tuple(map(run.expected, run.trace))
    span, total = (makespan(instance, schedule, rule), value) if objective.is_sum else (value, None)
    return Result(
        schedule, span, run.expected(run.bound), status, run.evaluations, seconds, trace, objective.value, total
    )
