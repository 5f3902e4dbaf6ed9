"""A first schedule, then rounds of annealing; and once no job is late, the same against an ever earlier end."""

from collections.abc import Callable, Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.rounds import LUCK, STEP, rounds
from fdafsp_cli.algorithms.auto.sums.anneal import TAIL, anneal, record
from fdafsp_cli.algorithms.auto.sums.board import END, new_board, price_all, total_cost
from fdafsp_cli.bounds.quick import quick_bound
from fdafsp_cli.bounds.shop import SCORE, Shop, grid_of
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import DUE, WEIGHT, Longs, Search

_FIRST_ROUND = 150_000  # of work, for each job
_GROWTH = 1.4  # slow, as which jobs are late is settled early in a round, and only a new one can change that
_RECORD_WORK, _RECORD_WORK_EACH = 3000, 5  # the second for each job, lane and block
_FEW_JOBS = 200  # with more, a new best is recorded only now and then, since that takes longer than finding one

_HOT, _COOL = 0.4, 0.015  # temperatures, as parts of a job's mean weight times its mean time on the busiest stage
_KNEE = 0.9  # of a round, after which it freezes
_FROZEN = 0.001  # the last temperature, in the same way but for the lightest job

# Jobs leaving and returning: how often
_WITHIN = {(1, 0): 4, (1, 1): 4, (2, 0): 1, (2, 1): 1}
_BETWEEN = {(1, 0): 3, (1, 1): 8, (2, 1): 2, (2, 2): 1, (TAIL, TAIL): 1}
_DISTANCES = 32  # for each of those, in each direction
_REACH = 0.7  # the longest distance, as a part of a factory's jobs


def search(run: Run) -> Iterator[None]:
    """Each step takes about a millisecond. It never ends."""
    s = run.pool(1)
    for schedule in greedy_schedules(run.instance, run.objective):
        run.submit(schedule)
    board, rows = new_board(s, s.terms, run.best_schedule()), np.arange(s.factories)
    price_all(board)
    weights = run.instance.weights[run.instance.due_dates(run.objective) != NO_DUE]
    moves, temperature, cost, recording = _moves(s), _cooling(run, weights), total_cost(board), _recording(s)
    quiet = recording if s.jobs > _FEW_JOBS else 0
    for fraction in rounds(run, _FIRST_ROUND * s.jobs, _GROWTH):
        work, better, heat = STEP, True, temperature(fraction)
        while work > 0 and better:
            goal = run.best_cost - run.packing.offset
            cost, work = anneal(board, moves, LUCK, heat, cost, goal, quiet, work)
            if better := cost < goal:
                record(s, board, rows)
                work -= recording
        yield


def shorten(run: Run) -> Iterator[None]:
    """Lowers the makespan of the run's best schedule, and makes no job late, or later. It ends at a lower bound.

    Every job is also due just before the present makespan. A schedule that meets all of these dates is the new best.
    """
    s, instance, rank = run.pool(1), run.instance, run.rule is MaxRule.RANK
    board, rows = new_board(s, s.terms.copy(), run.best_schedule()), np.arange(s.factories)
    price_all(board)
    ends, due, unit = board.figures[:, :-1, END], s.terms[..., DUE], run.packing.unit
    is_free = (ends > due).any(axis=0) & (instance.weights == 0)
    due = np.where(is_free, KEY_LIMIT, np.maximum(due, ends))
    board.terms[..., WEIGHT] = s.weights[:, None]
    moves, temperature, recording = _moves(s), _cooling(run, np.ones(1, np.int64)), _recording(s)
    bound, grid, latest = quick_bound(instance), grid_of(instance), ends.max(axis=1)
    for step, fraction in enumerate(rounds(run, _FIRST_ROUND * s.jobs, _GROWTH)):
        work, cost, heat = STEP, 0, temperature(fraction)
        while work > 0 and cost == 0:
            if (score := int(latest[0] // unit if rank else latest @ SCORE)) <= bound:
                return
            limits = np.array([(score - grid + 1) * unit - 1]) if rank else latest - (np.arange(3) == step % 3)
            board.terms[..., DUE] = np.minimum(due, limits[:, None])
            price_all(board)
            cost, work = anneal(board, moves, LUCK, heat, total_cost(board), 1, 0, work - 4 * recording)
            if cost == 0:
                record(s, board, rows)
                run.prefer(s, 0)
                latest = ends.max(axis=1)
        yield


def _recording(s: Search) -> int:
    return _RECORD_WORK + _RECORD_WORK_EACH * len(s.weights) * s.lead.shape[1] * s.jobs


def _moves(s: Search) -> Longs:
    """The table that moves are drawn from. Within a factory, each doubling of the distance is as likely."""
    reach, levels = max(2, _REACH * s.jobs / s.factories), (np.arange(_DISTANCES) + 0.5) / _DISTANCES
    distances = {0: (reach**levels).astype(int).tolist(), 1: (reach ** (levels**3)).astype(int).tolist()}
    return np.array(
        [
            (*jobs, between, sign * distance - (between and sign > 0))
            for between, counts in enumerate((_WITHIN, _BETWEEN)[: s.factories])
            for jobs, count in counts.items()
            for distance in distances[between] * count
            for sign in (1, -1)
        ]
    )


def _cooling(run: Run, weights: Longs) -> Callable[[float], float]:
    """The temperature, as a key, at each fraction of a round."""
    time = max(float(Shop.of(run.instance).loads().mean(axis=0).max()), 1) * run.packing.unit
    weights = weights[weights > 0] if weights.any() else np.ones(1, np.int64)
    logs = np.log(time * np.array([_HOT * weights.mean(), _COOL * weights.mean(), _FROZEN * weights.min()]))
    return lambda fraction: float(np.exp(np.interp(fraction, (0, _KNEE, 1), logs)))
