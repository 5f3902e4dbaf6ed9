"""Planning for risk: the schedule that ignores it, then a search from there, then a simulation of both."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.model.decoder import makespan, objective_value
from fdafsp_cli.model.risk import Caution, is_uncertain, quick_samples, simulate
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.planning.expected import best_expected
from fdafsp_cli.planning.progress import Reporter
from fdafsp_cli.planning.request import Request
from fdafsp_cli.planning.risk.search import Samples, lower_quantile
from fdafsp_cli.planning.workers import Team
from fdafsp_cli.solver import Result

_BASELINE_SHARE = 0.2  # of the budget, at most: for the schedule that ignores risk


def plan_for_risk(
    request: Request, algorithm: Algorithm, parameters: Mapping[str, Any], confidence: float, reporter: Reporter
) -> Result:
    instance, objective, rule = request.instance, request.objective, request.rule
    matters = is_uncertain(instance) and sum(map(len, instance.started)) < instance.jobs
    share = _BASELINE_SHARE if matters else 1
    reporter.begin_step(share)
    baseline = best_expected(replace(request, budget=request.budget.part(share)), algorithm, parameters, reporter)
    result = _search_on(request, baseline, confidence, reporter) if matters and not reporter.stopped else baseline
    schedule, caution = _safer(request, baseline.schedule, result.schedule, confidence)
    # With uncertain times, a proof about the expected value says nothing of the quantile.
    proven = caution.risk.value.worst_case == 0 or (baseline.status == "optimal" and not matters)
    result = replace(result, schedule=schedule, status="optimal" if proven else "feasible", caution=caution)
    if schedule == baseline.schedule:
        return result
    total = objective_value(instance, schedule, objective, rule) if objective.is_sum else None
    return replace(result, makespan=makespan(instance, schedule, rule), total=total)


def _search_on(request: Request, baseline: Result, confidence: float, reporter: Reporter) -> Result:
    """The baseline with the schedule that the rest of the budget finds, and with the work of both."""
    spent = baseline.cpu_seconds / request.workers, math.ceil(baseline.evaluations / request.workers)
    if (rest := request.budget.left(request.instance.jobs, *spent)) is None:
        return baseline
    reporter.begin_step(1 - _BASELINE_SHARE, baseline)
    team = Team(replace(request, budget=rest), reporter)
    found = team.run(partial(lower_quantile, Samples(team.request, confidence), baseline.schedule))
    return replace(
        baseline,
        schedule=min(found, key=lambda each: each.quantile).schedule,
        evaluations=baseline.evaluations + team.evaluations,
        cpu_seconds=baseline.cpu_seconds + team.cpu_seconds,
    )


def _safer(request: Request, baseline: Schedule, found: Schedule, confidence: float) -> tuple[Schedule, Caution]:
    """Simulates both schedules, and keeps the baseline if the other's quantile is higher."""
    settings = quick_samples(request.instance, confidence), abs(request.seed), request.objective, confidence
    plain = simulate(request.instance, baseline, *settings)
    if found != baseline:
        risk = simulate(request.instance, found, *settings)
        if risk.value.percentile(100 * confidence) <= plain.value.percentile(100 * confidence):
            return found, Caution(confidence, risk, plain.value)
    return baseline, Caution(confidence, plain, plain.value)
