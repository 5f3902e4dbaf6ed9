"""A first schedule, then rounds of annealing; and when a round gains nothing on a sum, kicks to the best schedule.

Heat alone seldom changes which jobs are late, once they are packed. A kick does: for a moment a late job weighs much
more, or some job nothing, and then the schedule settles under the true weights again.
"""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.blocks.annealer import Annealer
from fdafsp_cli.algorithms.auto.blocks.settings import (
    FIRST_ROUND,
    GROWTH,
    MAKESPAN_GROWTH,
    cooling_by_rises,
    cooling_by_times,
)
from fdafsp_cli.algorithms.auto.rounds import STEP, Cooling, rounds
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import DUE, WEIGHT, Longs

_STARTING = 0.05  # of the budget, after which no more first schedules are built
_DESCENT = 30_000  # of work for each job, before the temperatures are measured
_EASING, _EASED_UNTIL = 3, 0.75  # due dates are later by so many temperatures over the mean weight, until then
_REHEATING, _REHEATED_UNTIL = 20, 0.2  # a factor on the first temperature, which fades by that fraction of a round
_KICKING = 4  # times the work of the round that gained nothing
_KICK_WORK = 4_000  # for each job, at each temperature
_KICKED, _SETTLING = 0.85, (0.85, 0.93, 1.0)  # those temperatures, as fractions of a round
_MOST_KICKED, _BOOST = 3, 10  # jobs in one kick, and the factor on a late one's weight


def search(run: Run) -> Iterator[None]:
    """Each step takes up to about a millisecond. It never ends."""
    for schedule in greedy_schedules(run.instance, run.objective):
        run.submit(schedule)
        if run.progress > _STARTING:
            break
    annealer = Annealer(run)
    if run.objective.is_sum and run.instance.changeovers is None:
        temperature = cooling_by_times(run, _dated_weights(run))
    else:
        yield from _steps(annealer, 0.0, max(STEP, _DESCENT * run.instance.jobs))
        temperature = cooling_by_rises(run, annealer.rises)
    if run.objective.is_sum:
        yield from _SumSearch(annealer, temperature).rounds()
    else:
        yield from _makespan_rounds(annealer, temperature)


def _makespan_rounds(annealer: Annealer, temperature: Cooling) -> Iterator[None]:
    """A round that gains nothing may have been too cold to leave its start, so the next one begins hotter."""
    run, before, boost = annealer.run, KEY_LIMIT, 1
    for fraction in rounds(run, FIRST_ROUND * run.instance.jobs, MAKESPAN_GROWTH):
        if fraction == 0:
            annealer.measure_pace()
            before, boost = run.best_cost, _REHEATING if run.best_cost == before else 1
        yield from _steps(annealer, temperature(fraction) * boost ** max(0, 1 - fraction / _REHEATED_UNTIL), STEP)


def _dated_weights(run: Run) -> Longs:
    return run.instance.weights[run.instance.due_dates(run.objective) != NO_DUE]


def _steps(annealer: Annealer, heat: float, work: int, *, true_terms: bool = True) -> Iterator[None]:
    run = annealer.run
    for done in range(0, work, STEP):
        annealer.advance(heat, min(STEP, work - done), run.best_cost - run.packing.offset if true_terms else 0)
        yield


class _SumSearch:
    def __init__(self, annealer: Annealer, temperature: Cooling) -> None:
        self._annealer, self._temperature, self._terms = annealer, temperature, annealer.timetable.terms
        run, weights = annealer.run, _dated_weights(annealer.run)
        self._heaviest = sum(weights.tolist()) // _MOST_KICKED  # so that a kick at most doubles the highest cost
        dated = run.objective is Objective.TARDINESS and weights.any()
        self._ease, self._easing = 0, _EASING / weights.mean() / annealer.s.weights.sum() if dated else 0

    def rounds(self) -> Iterator[None]:
        run, work, before = self._annealer.run, 0, KEY_LIMIT
        for fraction in rounds(run, FIRST_ROUND * run.instance.jobs, GROWTH):
            if fraction == 0:
                self._annealer.measure_pace()
                if run.best_cost == before:
                    yield from self._kicks(_KICKING * work)
                work, before = 0, run.best_cost
            eased = self._ease_due_dates(fraction)
            if eased and self._annealer.cost == 0:  # no move is made, so a budget of evaluations would never end
                self._easing /= 2
            yield from _steps(self._annealer, self._temperature(fraction), STEP, true_terms=not eased)
            work += STEP

    def _ease_due_dates(self, fraction: float) -> bool:
        """At high temperatures, random moves make many jobs slightly late, and the search gives up on them too early.

        So due dates are relaxed in proportion to the temperature, until a round gets cold. Returns whether they are.
        """
        heat = max(0, self._temperature(fraction) - self._temperature(_EASED_UNTIL))
        if (ease := min(int(self._easing * heat), KEY_LIMIT // 2)) or self._ease:
            self._terms[..., DUE], self._ease = self._annealer.s.terms[..., DUE] + ease, ease
            self._annealer.refresh()
        return ease > 0

    def _kicks(self, work: int) -> Iterator[None]:
        """Kicks the best schedule again and again, and goes on from each outcome that is no worse."""
        annealer, each = self._annealer, _KICK_WORK * self._annealer.s.jobs
        self._ease_due_dates(1)
        annealer.restart(annealer.run.best_schedule())
        for _ in range(0, work, each * (1 + len(_SETTLING))):
            schedule, cost = annealer.schedule, annealer.cost
            self._change_weights()
            yield from _steps(annealer, self._temperature(_KICKED), each, true_terms=False)
            self._terms[:] = annealer.s.terms
            annealer.refresh()
            for fraction in _SETTLING:
                yield from _steps(annealer, self._temperature(fraction), each)
            if annealer.cost > cost:
                annealer.restart(schedule)

    def _change_weights(self) -> None:
        s, weights = self._annealer.s, self._annealer.run.instance.weights
        late = np.flatnonzero(self._annealer.costs[-1])
        for _ in range(1 + below(s, _MOST_KICKED)):
            if len(late) and below(s, 2):
                job = late[below(s, len(late))]
                boosted = max(weights.item(job), min(_BOOST * weights.item(job), self._heaviest))
                self._terms[:, job, WEIGHT] = s.weights * boosted
            else:
                self._terms[:, below(s, s.jobs), WEIGHT] = 0
        self._annealer.refresh()
