"""Runs an algorithm on an instance, and checks its answer with the plain decoder."""

import gc
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.catalogue.lookup import find_algorithm
from fdafsp_cli.errors import AlgorithmError, InputError, InputWarning
from fdafsp_cli.formats.config import Config
from fdafsp_cli.model.caution import Caution, algorithm_for, safer_of
from fdafsp_cli.model.decoder import makespan, objective_value, value_ticks
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.run import Run

_START_SHARE = 0.2  # of the budget of a plan for risk, at most: for the schedule that ignores risk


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


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the budget
    expected: float  # the objective's best expected value so far
    lower_bound: float
    evaluations: int
    cpu_seconds: float


def solve(
    instance: Instance,
    algorithm: str | None = None,
    budget: Budget | None = None,
    seed: int = 1,
    *,
    objective: str = "makespan",
    max_rule: str = "rank",
    confidence: float | None = None,
    parameters: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """The best schedule that an algorithm finds within a budget; by default the paper's 0.2 CPU seconds per job.

    The algorithm is eabc by default. With a `confidence` such as 0.9 it is auto, and that quantile is minimised.
    `on_progress` is called about 20 times a second. If it returns True, the search stops with its best so far.
    """
    chosen = find_algorithm(algorithm_for(algorithm, confidence))
    rule, goal = MaxRule.parse(max_rule), Objective.parse(objective)
    values = chosen.configure(Config(parameters={chosen.name: dict(parameters or {})}))
    instance.check_objective(goal)
    chosen.check(instance, rule, goal)
    return solve_checked(instance, chosen, values, budget or Budget(), seed, rule, goal, confidence, on_progress)


def solve_checked(
    instance: Instance,
    algorithm: Algorithm,
    parameters: Mapping[str, Any],
    budget: Budget,
    seed: int,
    rule: MaxRule,
    objective: Objective,
    confidence: float | None,
    on_progress: Callable[[Progress], bool | None] | None,
) -> Result:
    """`solve`, once its arguments are checked. A plan for risk is a second run, on what the first leaves."""
    uncertain = confidence is not None and any(np.ptp(ticks, axis=-1).any() for ticks in instance.distinct_times)
    share, stopped = _START_SHARE if uncertain else 1, False

    def report(progress: Progress) -> bool:
        nonlocal stopped
        stopped = bool(on_progress and on_progress(progress))
        return stopped

    def watch(run: Run) -> bool:
        best, bound = run.expected(run.best_score), run.expected(run.bound)
        return stopped or report(Progress(share * run.progress, best, bound, run.evaluations, run.seconds))

    bound = quick_bound(instance, objective)
    start = run_algorithm(instance, algorithm, parameters, budget.part(share), seed, rule, bound, watch, objective)
    if confidence is None:
        return start

    def watch_second(run: Run) -> bool:
        spent = start.evaluations + run.evaluations, start.cpu_seconds + run.seconds
        return report(Progress(share + (1 - share) * run.progress, start.expected_value, start.lower_bound, *spent))

    result, schedule, rest = start, start.schedule, budget.left(instance.jobs, start.cpu_seconds, start.evaluations)
    if uncertain and rest and not stopped:
        from fdafsp_cli.algorithms.cautious.main import cautious

        with _no_full_collection():
            run = Run(instance, rule, rest, seed, 0, watch_second, objective)
            schedule = cautious(run, start.schedule, confidence, seed)
        seconds, evaluations = start.cpu_seconds + run.seconds, start.evaluations + run.evaluations
        result = replace(start, evaluations=evaluations, cpu_seconds=seconds)
    schedule, caution = safer_of(instance, start.schedule, schedule, objective, float(confidence), abs(seed))
    # With uncertain times, a proof about the expected value says nothing of the quantile.
    proven = caution.risk.value.worst_case == 0 or (start.status == "optimal" and not uncertain)
    return replace(
        result,
        schedule=schedule,
        makespan=makespan(instance, schedule, rule),
        total=objective_value(instance, schedule, objective, rule) if objective.is_sum else None,
        status="optimal" if proven else "feasible",
        caution=caution,
    )


@cache
def _start_numba(objective: Objective, unequal: bool) -> None:
    """A process's first compiled call imports modules for some 50 ms, which no run's budget should pay for.

    It is made on the run's own kind of problem, so that nothing else is compiled.
    """
    times = np.ones((1, 2, 3))
    instance = Instance.from_times("", 2, times, times, due=[1], barred=[[False], [unequal]])
    Run(instance, MaxRule.RANK, Budget(max_evaluations=1), 0, objective=objective)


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
    on_gain: Callable[[Run], bool] | None = None,
) -> Result:
    """One run with parameters that are already checked. `bound` is a known lower bound on the score."""
    search = algorithm.load()
    _start_numba(objective, instance.unequal is not None)
    bound = simple_bound(instance, objective) if bound is None else bound
    run = Run(instance, rule, budget, seed, bound, watch, objective, on_gain)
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
