"""A first schedule, then rounds of annealing; and when a round gains nothing, kicks to the best schedule.

Heat alone seldom changes which jobs are late, once they are packed. A kick does: for a moment a late job weighs much
more, or some job nothing, and then the schedule settles under the true weights again.
"""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.rounds import LUCK, STEP, rounds
from fdafsp_cli.algorithms.auto.sums.anneal import anneal, record
from fdafsp_cli.algorithms.auto.sums.board import COST, board_schedule, new_board, price_all, set_schedule, total_cost
from fdafsp_cli.algorithms.auto.sums.settings import FIRST_ROUND, GROWTH, cooling, move_table, recording_work
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import DUE, WEIGHT

_FEW_JOBS = 200  # with more, a new best is recorded only now and then, since that takes longer than finding one
_EASING, _EASED_UNTIL = 3, 0.75  # due dates are later by so many temperatures over the mean weight, until then
_KICKING = 4  # times the work of the round that gained nothing
_KICK_WORK = 4_000  # for each job, at each temperature
_KICKED, _SETTLING = 0.85, (0.85, 0.93, 1.0)  # those temperatures, as fractions of a round
_MOST_KICKED, _BOOST = 3, 10  # jobs in one kick, and the factor on a late one's weight


def search(run: Run) -> Iterator[None]:
    """Each step takes up to about a millisecond. It never ends."""
    for schedule in greedy_schedules(run.instance, run.objective):
        run.submit(schedule)
    annealer, work, before = _Annealer(run), 0, KEY_LIMIT
    for fraction in rounds(run, FIRST_ROUND * run.instance.jobs, GROWTH):
        if fraction == 0:
            if run.best_cost == before:
                yield from annealer.kicks(_KICKING * work)
            work, before = 0, run.best_cost
        yield from annealer.steps(fraction, STEP, true_terms=not annealer.ease_due_dates(fraction))
        work += STEP


class _Annealer:
    def __init__(self, run: Run) -> None:
        self._run, self._s = run, run.pool(1)
        self._board, self._rows = new_board(self._s, run.best_schedule()), np.arange(self._s.factories)
        weights = run.instance.weights[run.instance.due_dates(run.objective) != NO_DUE]
        self._moves, self._temperature = move_table(self._s), cooling(run, weights)
        self._heaviest = sum(weights.tolist()) // _MOST_KICKED  # so that a kick at most doubles the highest cost
        dated = run.objective is Objective.TARDINESS and weights.any()
        self._ease, self._easing = 0, _EASING / weights.mean() / self._s.weights.sum() if dated else 0

    def steps(self, fraction: float, work: int, *, true_terms: bool = True) -> Iterator[None]:
        """Anneals at the temperature of that fraction of a round, and hands each new best to the run."""
        run, board, heat, recording = self._run, self._board, self._temperature(fraction), recording_work(self._s)
        quiet, cost = recording if self._s.jobs > _FEW_JOBS else 0, total_cost(board)
        for done in range(0, work, STEP):
            left, better = min(STEP, work - done), True
            while left > 0 and better:
                goal = run.best_cost - run.packing.offset if true_terms else 0
                cost, left = anneal(board, self._moves, LUCK, heat, cost, goal, quiet, left)
                if better := cost < goal:
                    record(self._s, board, self._rows)
                    left -= recording
            yield

    def ease_due_dates(self, fraction: float) -> bool:
        """Heat takes up slack, so that too many jobs would be given up as late. Later due dates make up for it.

        Returns whether they are later. They are true again before a round gets cold.
        """
        heat = max(0, self._temperature(fraction) - self._temperature(_EASED_UNTIL))
        if (ease := min(int(self._easing * heat), KEY_LIMIT // 2)) or self._ease:
            self._board.terms[..., DUE], self._ease = self._s.terms[..., DUE] + ease, ease
            price_all(self._board)
        return ease > 0

    def kicks(self, work: int) -> Iterator[None]:
        """Kicks the best schedule again and again, and goes on from each outcome that is no worse."""
        board, each = self._board, _KICK_WORK * self._s.jobs
        self.ease_due_dates(1)
        set_schedule(board, self._run.best_schedule())
        for _ in range(0, work, each * (1 + len(_SETTLING))):
            schedule, cost = board_schedule(board), total_cost(board)
            self._change_weights()
            yield from self.steps(_KICKED, each, true_terms=False)
            board.terms[:] = self._s.terms
            price_all(board)
            for fraction in _SETTLING:
                yield from self.steps(fraction, each)
            if total_cost(board) > cost:
                set_schedule(board, schedule)

    def _change_weights(self) -> None:
        s, board, weights = self._s, self._board, self._run.instance.weights
        late = np.flatnonzero(board.figures[-1, :-1, COST])
        for _ in range(1 + below(s, _MOST_KICKED)):
            if len(late) and below(s, 2):
                job = late[below(s, len(late))]
                boosted = max(weights.item(job), min(_BOOST * weights.item(job), self._heaviest))
                board.terms[:, job, WEIGHT] = s.weights * boosted
            else:
                board.terms[:, below(s, s.jobs), WEIGHT] = 0
        price_all(board)
