"""The optimum of a small instance for any objective, max rule and kind of shop, in steps of about a millisecond."""

from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from fdafsp_cli.algorithms.exact.fronts import (
    FIELDS,
    FRESH,
    HEAVIEST,
    JOB_BITS,
    NOTHING,
    ORDER,
    PARENT,
    SET,
    Fronts,
    Goal,
    combine,
    sequence,
)
from fdafsp_cli.algorithms.exact.solver import charge
from fdafsp_cli.bounds.shop import STEP, shortest_ends
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

MOST_STATES = 2_000_000  # in each of two tables: 192 MB, of which only what is used is touched


def settle(run: Run) -> Iterator[None]:
    """Submits the best schedule, tie-breaks included, and raises the bound to it; or gives up if a table gets full."""
    instance, sets, alike = run.instance, 1 << run.instance.jobs, run.instance.unequal is None
    views = np.array([run.packing.weights]) if run.rule is MaxRule.RANK else np.eye(3, dtype=np.int64)
    goal, factories = _goal(run, views), min(instance.factories, instance.jobs) if alike else instance.factories
    one, together = (_fronts(np.empty((MOST_STATES, FIELDS), np.int64), sets) for _ in range(2))
    for factory in range(factories):
        if factory == 0 or not alike:
            one.cursor[:] = 1, FRESH
            if not (yield from _fill(run, one, sets, partial(sequence, goal, one, *_times(run, views, factory)))):
                return
        # Of equal factories, the last takes the highest job, the one before it the highest of the rest, and so on.
        stop = sets >> (factories - 1 - factory if alike else 0)
        start, kept = (sets - 1 if factory == factories - 1 else 0), (int(alike) if factory else instance.jobs + 1)
        earlier, together = together, _fronts(together.states, sets)
        together.cursor[SET], together.starts[start] = start, earlier.starts[earlier.cursor[SET]]
        if not (yield from _fill(run, together, stop, partial(combine, goal, together, one, earlier, kept, stop))):
            return
    if together.least[-1] < _ceiling(run):
        run.submit(_schedule(goal, together, factories) + [[]] * (instance.factories - factories))
    run.bound = run.best_score


def _ceiling(run: Run) -> int:
    return run.best_cost - run.packing.offset


def _fill(run: Run, fronts: Fronts, stop: int, advance: Callable[[int, int], int]) -> Generator[None, None, bool]:
    while fronts.cursor[SET] < stop:
        charge(run, STEP - advance(_ceiling(run), STEP))
        if fronts.starts[fronts.cursor[SET] : fronts.cursor[SET] + 2].max() >= MOST_STATES - 1:
            return False
        yield
    return True


def _fronts(states: Longs, sets: int) -> Fronts:
    """Only the empty set has a state: the first, which is all zeros."""
    fronts = Fronts(states, np.zeros(sets + 1, np.int64), np.full(sets, NOTHING), np.array([1, FRESH]))
    states[0], fronts.starts[1], fronts.least[0] = 0, 1, 0
    return fronts


def _totals(values: Longs) -> Longs:
    """[set]: the sum of its jobs' values, up to HEAVIEST."""
    totals = np.zeros((1, *values.shape[1:]), np.int64)
    for value in np.minimum(values, HEAVIEST):
        totals = np.concatenate([totals, np.minimum(totals + value, HEAVIEST)])
    return totals


def _goal(run: Run, views: Longs) -> Goal:
    instance, is_sum = run.instance, run.objective.is_sum
    lanes = np.array(run.packing.weights if len(views) > 1 else [1], np.int64)
    weight = instance.weights * is_sum
    dates = np.where(weight > 0, instance.due_dates(run.objective), 0).astype(object)
    due = np.minimum(np.outer(views.sum(axis=1), dates), NOTHING).astype(np.int64)
    alone = lanes @ np.maximum(0, np.array([shortest_ends(instance, view) for view in views]) - due) * weight
    return Goal(lanes, is_sum, due, weight, _totals(alone)[::-1].copy(), _totals(weight)[::-1].copy())


def _times(run: Run, views: Longs, factory: int) -> tuple[Longs, Longs, Longs, int]:
    """What `sequence` needs to know of a factory."""
    instance = run.instance
    setup, time = (views @ ticks[factory].swapaxes(1, 2) for ticks in (instance.factory_setup, instance.factory_time))
    work = (setup + time)[..., :-1]  # [job, lane, machine]
    made = np.zeros((2, 1 << min(8, instance.jobs), *work.shape[1:]), np.int64)
    for job, row in enumerate(work):
        half, bit = made[job // 8], 1 << job % 8
        half[bit : 2 * bit] = half[:bit] + row
    able = sum(1 << job for job in np.flatnonzero(instance.allowed[factory]).tolist())
    return made, setup[..., -1].T.copy(), time[..., -1].T.copy(), able


def _schedule(goal: Goal, fronts: Fronts, factories: int) -> list[list[int]]:
    """Follows the parents of the best state for all jobs."""
    finals = fronts.states[fronts.starts[-2] : fronts.starts[-1]]
    state, jobs, schedule = finals[(finals[:, : len(goal.lanes)] @ goal.lanes).argmin()], len(fronts.least) - 1, []
    for _ in range(factories):
        order, (rest, parent) = int(state[ORDER]), divmod(int(state[PARENT]), 1 << 32)
        schedule.append([(order >> JOB_BITS * at) % (1 << JOB_BITS) for at in range((jobs ^ rest).bit_count())][::-1])
        state, jobs = fronts.states[parent], rest
    return schedule[::-1]
