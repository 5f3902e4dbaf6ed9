"""Runs one algorithm on one instance, and checks its answer with the plain decoder."""

import gc
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.errors import AlgorithmError, InputError, InputWarning
from fdafsp_cli.model.decoder import makespan, value_ticks
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Caution
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.run import Run

_NEVER = 2**30  # as a threshold of the garbage collector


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
    caution: Caution | None = field(default=None, repr=False, compare=False)  # of a plan for risk
    workers: int = field(default=1, repr=False)  # whose evaluations and CPU seconds are added up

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

    @property
    def confidence(self) -> float | None:
        return self.caution.confidence if self.caution else None

    @property
    def quantile(self) -> float | None:
        """What the objective keeps within, with that confidence."""
        return self.caution.risk.value.percentile(100 * self.caution.confidence) if self.caution else None

    @property
    def baseline_quantile(self) -> float | None:
        """The same for the schedule that ignores risk."""
        return self.caution.baseline.percentile(100 * self.caution.confidence) if self.caution else None


def start_numba(instance: Instance, objective: Objective) -> None:
    """A process's first compiled call imports modules for some 50 ms, which no run's budget should pay for.

    It is made on the run's own kind of problem, so that nothing else is compiled.
    """
    _first_call(objective, instance.unequal is not None, instance.constrained)


@cache
def _first_call(objective: Objective, unequal: bool, constrained: bool) -> None:
    times, barred = np.ones((1, 2, 3)), [[False], [unequal]]
    instance = Instance.from_times("", 2, times, times, due=[1], barred=barred, release=[int(constrained)])
    Run(instance, MaxRule.RANK, Budget(max_evaluations=1), 0, objective=objective)


@contextmanager
def no_full_collection() -> Iterator[None]:
    """A full garbage collection walks all of Numba's objects, which takes longer than a short run."""
    thresholds = gc.get_threshold()
    gc.set_threshold(thresholds[0], thresholds[1], _NEVER)
    try:
        yield
    finally:
        if thresholds[2] != _NEVER:  # else another run set it, perhaps on another thread, and restores it
            gc.set_threshold(*thresholds)


@no_full_collection()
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
    on_gain: Callable[[Run], bool] | None = None,
) -> Result:
    """One run with parameters that are already checked. `bound` is a known lower bound on the score."""
    search = algorithm.load()
    start_numba(instance, objective)
    bound = simple_bound(instance, objective) if bound is None else bound
    run = Run(instance, rule, budget, seed, bound, watch, objective, on_gain)
    warn_of_dropped_ties(run)
    search(run, **parameters)
    return checked_result(run, algorithm.name)


def warn_of_dropped_ties(run: Run) -> None:
    dropped, objective = run.packing.dropped, run.objective
    if len(dropped) > objective.is_sum:  # a sum of a hundred ordinary jobs has no room for the spread
        cause = f"the times are too large for the search to break ties by {' and '.join(dropped)}"
        warnings.warn(f"{run.instance.name}: {cause}; the {objective.noun} shown is still exact", InputWarning, 2)


def checked_result(run: Run, name: str) -> Result:
    """The result of a run that has ended, if the plain decoder agrees with what the algorithm of that name claims."""
    instance, rule, objective = run.instance, run.rule, run.objective
    seconds, schedule = run.seconds, run.best_schedule()
    try:
        ticks = value_ticks(instance, schedule, rule, objective)
    except InputError as error:
        raise AlgorithmError(f"{name} ended with an invalid solution: {error}") from None
    value, score = instance.fuzzy(ticks, objective), rank_key(ticks)[0]
    if run.packing.key(ticks) != run.best_cost:
        claimed = run.expected(run.best_score)
        raise AlgorithmError(f"{name} claimed {claimed} for a schedule whose {objective.noun} is {value}")
    if run.bound > score:
        raise AlgorithmError(f"{name} claimed a lower bound above its own {objective.noun} {value}")
    status = "optimal" if run.bound == score else "feasible"
    trace = tuple(map(run.expected, run.trace))
    span, total = (makespan(instance, schedule, rule), value) if objective.is_sum else (value, None)
    return Result(
        schedule, span, run.expected(run.bound), status, run.evaluations, seconds, trace, objective.value, total
    )
