"""What is left to gain once no job is late: an earlier end."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.rounds import LUCK, STEP, rounds
from fdafsp_cli.algorithms.auto.sums.anneal import anneal, record
from fdafsp_cli.algorithms.auto.sums.board import END, new_board, price_all, total_cost
from fdafsp_cli.algorithms.auto.sums.settings import FIRST_ROUND, GROWTH, cooling, move_table, recording_work
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.shop import SCORE, grid_of
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import DUE, WEIGHT


def shorten(run: Run) -> Iterator[None]:
    """Lowers the makespan of the run's best schedule, and makes no job late, or later. It ends at a lower bound.

    Every job is also due just before the present makespan. A schedule that meets all of these dates is the new best.
    """
    s, instance, rank = run.pool(1), run.instance, run.rule is MaxRule.RANK
    board, rows = new_board(s, run.best_schedule()), np.arange(s.factories)
    ends, due, unit = board.figures[:, :-1, END], s.terms[..., DUE], run.packing.unit
    is_free = (ends > due).any(axis=0) & (instance.weights == 0)
    due = np.where(is_free, KEY_LIMIT, np.maximum(due, ends))
    board.terms[..., WEIGHT] = s.weights[:, None]
    moves, temperature, recording = move_table(s), cooling(run, np.ones(1, np.int64)), recording_work(s)
    bound, grid, latest = quick_bound(instance), grid_of(instance), ends.max(axis=1)
    for step, fraction in enumerate(rounds(run, FIRST_ROUND * s.jobs, GROWTH)):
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
