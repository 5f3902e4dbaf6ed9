"""The search for the lowest expected value, by one worker or by several."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.catalogue.entry import Algorithm, SearchFunction
from fdafsp_cli.model.decoder import makespan_ticks
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.planning.progress import Reporter
from fdafsp_cli.planning.request import Request
from fdafsp_cli.planning.workers import Team, Worker
from fdafsp_cli.solver import Result, checked_result, warn_of_dropped_ties


def best_expected(request: Request, algorithm: Algorithm, parameters: Mapping[str, Any], reporter: Reporter) -> Result:
    """The best schedule and the best bound of all workers. More than one means that the algorithm is auto."""
    team = Team(request, reporter)
    workers = team.run(partial(_search, algorithm.load(), parameters), quick_bound(request.instance, request.objective))
    least = min(worker.best_cost for worker in workers)
    best, *tied = (worker for worker in workers if worker.best_cost == least)
    if tied and request.objective.is_sum:
        best = min(best, *tied, key=_makespan_rank)
    best.bound = max(worker.bound for worker in workers)
    return replace(
        checked_result(best, algorithm.name),
        evaluations=team.evaluations,
        cpu_seconds=team.cpu_seconds,
        trace=tuple(best.expected(min(scores)) for scores in zip(*(each.trace for each in workers), strict=True)),
        workers=request.workers,
    )


def _search(search: SearchFunction, parameters: Mapping[str, Any], worker: Worker) -> Worker:
    if worker.number == 0:
        warn_of_dropped_ties(worker)
    search(worker, **parameters, **{} if worker.proves else {"proving": False})
    return worker


def _makespan_rank(worker: Worker) -> tuple[int, ...]:
    return rank_key(makespan_ticks(worker.instance, worker.best_schedule(), worker.rule))
