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
from fdafsp_cli.algorithms.exact.sequences import Factory, Prefixes, extend
from fdafsp_cli.algorithms.exact.solver import charge
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import STEP
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

MOST_STATES = 2_000_000  # in each of two tables: 192 MB, of which only what is used is touched
MOST_PREFIX_FIELDS = 24_000_000  # as much again


def settle(run: Run) -> Iterator[None]:
    """Submits the best schedule, tie-breaks included, and raises the bound to it; or gives up if a table gets full."""
    instance = run.instance
    views = np.array([run.packing.weights]) if run.rule is MaxRule.RANK else np.eye(3, dtype=np.int64)
    rests = [Remainder(instance, view) for view in views.tolist()]
    if rests[0].simplified:
        return
    order, alike = np.argsort(rests[0].family, kind="stable"), len(rests[0].counts) == 1
    jobs, sets = rests[0].jobs[order], 1 << len(order)
    goal, factories = (
        _goal(run, views, rests, jobs),
        min(instance.factories, len(jobs) or 1) if alike else instance.factories,
    )
    one, together = (_fronts(np.empty((MOST_STATES, FIELDS), np.int64), sets) for _ in range(2))
    for factory in range(factories):
        if factory == 0 or not alike:
            one.cursor[:] = 1, FRESH
            if instance.constrained:
                filling = _fill_with_prefixes(run, goal, one, rests, order, rests[0].kinds[factory])
            else:
                filling = _fill(run, one, sets, partial(sequence, goal, one, *_times(run, views, factory)))
            if not (yield from filling):
                return
        # Of equal factories, the last takes the highest job, the one before it the highest of the rest, and so on.
        stop = sets >> (factories - 1 - factory if alike else 0)
        start, kept = (sets - 1 if factory == factories - 1 else 0), (int(alike) if factory else len(jobs) + 2)
        earlier, together = together, _fronts(together.states, sets)
        together.cursor[SET], together.starts[start] = start, earlier.starts[earlier.cursor[SET]]
        if not (yield from _fill(run, together, stop, partial(combine, goal, together, one, earlier, kept, stop))):
            return
    if together.least[-1] + goal.others[-1] < _ceiling(run):
        firsts, found = instance.started or ((),) * instance.factories, _schedule(goal, together, factories)
        found += [[]] * (instance.factories - factories)
        run.submit([[*first, *jobs[own].tolist()] for first, own in zip(firsts, found, strict=True)])
    run.bound = run.best_score


def _ceiling(run: Run) -> int:
    return run.best_cost - run.packing.offset


def _fill(
    run: Run, fronts: Fronts, stop: int, advance: Callable[[int, int], int], *others: tuple[Longs, int]
) -> Generator[None, None, bool]:
    """Whether it reached the set `stop` with room left in the fronts, and in other tables of (starts, rows)."""
    while fronts.cursor[SET] < stop:
        charge(run, STEP - advance(_ceiling(run), STEP))
        at = fronts.cursor[SET]
        if any(starts[at : at + 2].max() >= rows - 1 for starts, rows in [(fronts.starts, MOST_STATES), *others]):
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


def _goal(run: Run, views: Longs, rests: list[Remainder], jobs: Longs) -> Goal:
    """What the started jobs cost is certain, so it counts among the `others` of every set."""
    instance, is_sum = run.instance, run.objective.is_sum
    lanes = np.array(run.packing.weights if len(views) > 1 else [1], np.int64)
    weight = instance.weights * is_sum
    dates = np.where(weight > 0, instance.due_dates(run.objective), 0).astype(object)
    due = np.minimum(np.outer(views.sum(axis=1), dates), NOTHING).astype(np.int64)
    alone = lanes @ np.maximum(0, np.array([rest.completions() for rest in rests]) - due) * weight
    others = _totals(alone[jobs])[::-1] + np.delete(alone, jobs).sum()
    return Goal(lanes, is_sum, due[:, jobs].copy(), weight[jobs], others, _totals(weight[jobs])[::-1].copy())


def _fill_with_prefixes(
    run: Run, goal: Goal, one: Fronts, rests: list[Remainder], order: Longs, kind: int
) -> Generator[None, None, bool]:
    """Fills the fronts of a factory of that kind, beginning from where its started jobs leave it."""
    ready, sets = np.array([rest.ready[kind] for rest in rests]), len(one.least)
    first = [0, 0, *ready.ravel(), *[len(order)] * ready.shape[1]]
    rows = np.empty((MOST_PREFIX_FIELDS // len(first), len(first)), np.int64)
    prefixes = Prefixes(rows, np.zeros(sets + 1, np.int64), np.array([FRESH, 0, 0]))
    rows[0], prefixes.starts[1] = first, 1
    if not goal.is_sum:
        one.states[0, : len(ready)], one.least[0] = ready[:, -1], goal.lanes @ ready[:, -1]
    advance = partial(extend, goal, one, _factory(rests, order, kind), prefixes)
    return (yield from _fill(run, one, sets, advance, (prefixes.starts, len(rows))))


def _factory(rests: list[Remainder], order: Longs, kind: int) -> Factory:
    """What `extend` needs to know of a factory, with the jobs in that order."""

    def by_lane(table: Callable[[Remainder], Longs]) -> Longs:
        return np.ascontiguousarray(np.stack([table(rest)[..., order, :] for rest in rests], axis=-2))

    def setups(rest: Remainder) -> Longs:
        changes = [*rest.change[kind][np.ix_(families, rest.family)], rest.first_changes[kind]]
        return rest.setup[kind] + np.array(changes)

    families, allowed = rests[0].family[order], rests[0].allowed[:, order]
    time = by_lane(lambda rest: np.where(rest.uses[kind], rest.time[kind], -1))
    loads = by_lane(lambda rest: rest.setup[kind] + rest.time[kind] + rest.least_changes[kind])
    loads[~allowed[kind] | (rests[0].counts @ allowed > 1)] = 0  # only what no other factory can make is sure to come
    release = by_lane(lambda rest: rest.release[:, None])[..., 0]
    return Factory(
        by_lane(setups), time, release, np.searchsorted(families, families), _halves(loads), _mask(allowed[kind])
    )


def _halves(values: Longs) -> Longs:
    """[half, half a set]: the sum of its jobs' values."""
    halves = np.zeros((2, 256, *values.shape[1:]), np.int64)
    for job, value in enumerate(values):
        halves[job // 8, np.arange(256) >> job % 8 & 1 > 0] += value
    return halves


def _mask(members: np.ndarray) -> int:
    return sum(1 << job for job in np.flatnonzero(members).tolist())


def _times(run: Run, views: Longs, factory: int) -> tuple[Longs, Longs, Longs, int]:
    """What `sequence` needs to know of a factory."""
    instance = run.instance
    setup, time = (views @ ticks[factory].swapaxes(1, 2) for ticks in (instance.factory_setup, instance.factory_time))
    made = _halves((setup + time)[..., :-1])
    return made, setup[..., -1].T.copy(), time[..., -1].T.copy(), _mask(instance.allowed[factory])


def _schedule(goal: Goal, fronts: Fronts, factories: int) -> list[list[int]]:
    """Follows the parents of the best state for all jobs."""
    finals = fronts.states[fronts.starts[-2] : fronts.starts[-1]]
    state, jobs, schedule = finals[(finals[:, : len(goal.lanes)] @ goal.lanes).argmin()], len(fronts.least) - 1, []
    for _ in range(factories):
        order, (rest, parent) = int(state[ORDER]), divmod(int(state[PARENT]), 1 << 32)
        schedule.append([(order >> JOB_BITS * at) % (1 << JOB_BITS) for at in range((jobs ^ rest).bit_count())][::-1])
        state, jobs = fronts.states[parent], rest
    return schedule[::-1]
