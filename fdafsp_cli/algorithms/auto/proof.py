"""The proving half of `auto`: it raises the run's bound in short steps, with the cheapest arguments first."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import accumulate, islice

from fdafsp_cli.algorithms.auto.mend import mend
from fdafsp_cli.algorithms.exact.general import settle
from fdafsp_cli.algorithms.exact.limits import MOST_GENERAL_JOBS, MOST_JOBS, count_sets, free_jobs, is_plain
from fdafsp_cli.algorithms.exact.solver import EVALUATION, Solver, charge
from fdafsp_cli.bounds.ends import columns
from fdafsp_cli.bounds.ends import search as ends
from fdafsp_cli.bounds.partition import search as partition
from fdafsp_cli.bounds.quick.main import lane_bounds
from fdafsp_cli.bounds.quick.makespan import opening_is_tighter
from fdafsp_cli.bounds.quick.sums import Dues
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import SCORE, Shop, busiest, closing, opening
from fdafsp_cli.bounds.time_indexed.ascent import time_indexed_bounds
from fdafsp_cli.model.decoder import makespan_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.run import Run

Test = Callable[[int, int], Generator[int, None, bool]]  # whether a target is refuted at a depth

_MOST_OPERATIONS = 40_000  # beyond this, even setting up would take too long for one step
_MOST_NODE_WORK = 300_000  # factories x jobs x machines
_QUICK_WORK = 300  # nanoseconds per job, for a step of the quick bounds
_SUM_WORK = 100_000  # and so many more for a sum
_EFFORT = 8  # times the rounds that they get before a run
_DEPTHS = (2, 3, 4, 6, 9)
_OPENING_MACHINES, _CLOSING_MACHINES = 12, 4
_FEW_SETS = 2**18
_SHORT = 6.5  # jobs per factory, up to which its sets can be listed
_MOST_MENDED = 200  # factories
_SHARE, _SUM_SHARE, _SHORT_SHARE, _EXACT_SHARE = 0.3, 0.1, 1.5, 4.0
_TIME_INDEXED_PART = 0.05  # of the budget, at most
_EXACT_TURNS = 4  # for each turn of a bound that it runs beside
_HEAD_START = 60  # steps of branching before the linear relaxation joins in
_EXACT_HEAD_START = 500  # steps of an exact method that may never end, before the bounds join in


def prove(run: Run) -> Iterator[None]:
    """Each step takes about a millisecond, and is charged as evaluations. It ends when it has no more to offer."""
    instance = run.instance
    if len(instance.distinct_times[0]) * instance.jobs * (instance.machines + 4) > _MOST_OPERATIONS:
        return
    if free_jobs(instance) <= MOST_GENERAL_JOBS and not is_plain(instance, run.rule, run.objective):
        settling = settle(run)
        yield from islice(settling, _EXACT_HEAD_START if instance.constrained else None)
        if run.bound < run.best_score:
            yield from _by_turns([_raise_bound(run)] + [settling] * _EXACT_TURNS)
    else:
        yield from _raise_bound(run)


def _raise_bound(run: Run) -> Iterator[None]:
    if run.objective.is_sum:
        yield from _quick_bounds(run, 1)
        before = run.bound
        yield from bound_by_periods(run)
        if run.bound == before:
            yield from _quick_bounds(run, _EFFORT)
        return
    yield from _quick_bounds(run, _EFFORT)
    if run.instance.changeovers is None:  # the other bounds ignore them, and so would be true but of no use
        yield from _refute_makespans(run)


def _quick_bounds(run: Run, effort: int) -> Iterator[None]:
    yield from _add_up(run, [(1, SCORE)], effort)
    if run.rule is MaxRule.COMPONENTWISE:
        yield from _add_up(run, zip(SCORE, ((1, 0, 0), (0, 1, 0), (0, 0, 1)), strict=True), effort)


def _refute_makespans(run: Run) -> Iterator[None]:
    instance, shop = run.instance, Shop.of(run.instance)
    if _is_small(instance):
        yield from _solve(run, shop)
        return
    branching = refute_by_ends(run, shop)
    yield from islice(branching, _HEAD_START)
    turns = [branching, refute_by_columns(run, shop)]
    if _is_alike(instance) and count_sets(instance) <= 2**MOST_JOBS:
        turns += [_solve(run, shop)] * _EXACT_TURNS
    elif _is_short(instance):
        turns += [refute_by_partition(run, shop)] * _EXACT_TURNS
    yield from _by_turns(turns)


def share_of(run: Run) -> float:
    """The work that proving deserves, for each part spent on searching: the more, the surer it is to succeed."""
    instance = run.instance
    if free_jobs(instance) <= MOST_GENERAL_JOBS:
        return _EXACT_SHARE
    if run.objective.is_sum:
        return _SUM_SHARE
    if instance.jobs * (instance.machines + 4) > _MOST_OPERATIONS:
        return _SHARE
    if _is_small(instance):
        return _EXACT_SHARE
    return _SHORT_SHARE if _is_short(instance) and run.rule is MaxRule.RANK else _SHARE


def _is_alike(instance: Instance) -> bool:
    """Whether `Shop` is the whole problem, so that a schedule for it is one for the instance."""
    return instance.unequal is None and not instance.constrained


def _is_small(instance: Instance) -> bool:
    """Whether the exact method for the makespan needs no help."""
    return _is_alike(instance) and (instance.jobs <= MOST_JOBS or count_sets(instance) <= _FEW_SETS)


def _is_short(instance: Instance) -> bool:
    return _is_alike(instance) and instance.jobs <= _SHORT * instance.factories


def _solve(run: Run, shop: Shop) -> Iterator[None]:
    solver = Solver(run, shop, run.bound, lambda: run.best_score)
    for _ in solver.steps():
        run.bound = max(run.bound, solver.lower)
        solver.lower = run.bound
        yield


def _add_up(run: Run, parts: Iterable[tuple[int, Sequence[int]]], effort: int) -> Iterator[None]:
    """The quick bounds, for a score that is at least a weighted sum of crisp ones."""
    total = 0
    for weight, lane in parts:
        for bound in accumulate(lane_bounds(run.instance, run.objective, lane, effort), max):
            run.bound = max(run.bound, total + weight * bound)
            charge(run, _QUICK_WORK * run.instance.jobs + _SUM_WORK * run.objective.is_sum)
            yield
        total += weight * bound


def bound_by_periods(run: Run) -> Iterator[None]:
    """The time-indexed bound on a sum, as finely as its part of the budget allows."""
    instance, evaluations = run.instance, run.budget.max_evaluations
    affordable = _TIME_INDEXED_PART * (1e9 * run.limit if evaluations is None else EVALUATION * evaluations)
    horizon = rank_key(makespan_ticks(instance, run.best_schedule(), run.rule))[0]
    rest, dues = Remainder(instance, SCORE), Dues.of(instance, run.objective, SCORE)
    for bound, work in time_indexed_bounds(rest, dues, horizon, lambda: run.best_score, affordable):
        run.bound = max(run.bound, bound)
        charge(run, work)
        yield


def refute_by_ends(run: Run, shop: Shop) -> Iterator[None]:
    """Branches at both ends of the factories by turns."""
    if shop.factories * run.best_score >= ends.MOST_TOTAL:
        return
    both = opening(shop, busiest(shop, _OPENING_MACHINES)), closing(shop, busiest(shop, _CLOSING_MACHINES))
    small = [end for end in both if shop.factories * end.need.size <= _MOST_NODE_WORK]
    depths = [depth for depth in _DEPTHS if depth <= max(3, len(shop.time) // shop.factories - 2)]
    yield from _by_turns([_climb(run, ends.EndSearch(end, shop.factories).refutes, depths, shop) for end in small])


def refute_by_columns(run: Run, shop: Shop) -> Iterator[None]:
    """Solves the linear relaxation at the tighter end, and last of all for whole factories, if they are short."""
    jobs = len(shop.time)
    if jobs > columns.MOST_JOBS or run.best_score >= columns.MOST_TARGET or run.bound >= run.best_score:
        return
    start = opening_is_tighter(shop)
    end = opening(shop, busiest(shop, _OPENING_MACHINES)) if start else closing(shop, busiest(shop, 1))
    depths = [depth for depth in _DEPTHS if depth * shop.factories < jobs]
    depths += [jobs] * (jobs <= _DEPTHS[-1] * shop.factories)
    yield
    yield from _climb(run, columns.ColumnSearch(end, shop.factories).refutes, depths, shop)


def refute_by_partition(run: Run, shop: Shop) -> Iterator[None]:
    """Tests targets exactly, on all factories at once. Where that is too much, it mends a few at a time."""

    def test(target: int, _: int) -> Generator[int, None, bool]:
        refuted = yield from search.refutes(target)
        if search.schedule:
            run.submit(search.schedule + [[]] * (run.instance.factories - shop.factories))
        return refuted

    if shop.factories * run.best_score >= ends.MOST_TOTAL:
        return
    if len(shop.time) <= partition.MOST_JOBS:
        search = partition.Partition(shop)
        yield from _climb(run, test, [0], shop)
    if run.rule is MaxRule.RANK and shop.factories <= _MOST_MENDED:
        yield from mend(run, shop)


def _by_turns(turns: list[Iterator[None]]) -> Iterator[None]:
    while turns:
        turn = turns.pop(0)
        if next(turn, True) is None:
            turns.append(turn)
            yield


def _climb(run: Run, test: Test, depths: Iterable[int], shop: Shop) -> Iterator[None]:
    """At each depth, refutes targets from the bound upwards, in strides that grow until one of them fits."""
    grid = shop.grid()
    for depth in depths:
        stride, fitting = 1, run.best_score
        while (low := -(-run.bound // grid)) <= (high := (min(fitting, run.best_score) - 1) // grid):
            target = min(low + stride - 1, (low + high) // 2) * grid
            steps = test(target, depth)
            try:
                while run.bound <= target < run.best_score:
                    charge(run, next(steps))
                    yield
            except StopIteration as verdict:
                if verdict.value:
                    run.bound, stride = max(run.bound, target + grid), 2 * stride
                else:
                    fitting = target
