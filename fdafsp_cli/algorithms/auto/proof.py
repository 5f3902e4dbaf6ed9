"""The proving half of `auto`: it raises the run's bound in short steps, with the cheapest arguments first."""

from collections.abc import Generator, Iterator

from fdafsp_cli.algorithms.exact.limits import MOST_JOBS
from fdafsp_cli.algorithms.exact.solver import STEP, Solver, charge
from fdafsp_cli.bounds.ends import FITS, MOST_TOTAL, REFUTED, UNDECIDED, EndSearch
from fdafsp_cli.bounds.quick import shop_bound
from fdafsp_cli.bounds.shop import SCORE, Shop, busiest, closing, opening
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run

_MOST_OPERATIONS = 30_000  # beyond this, even setting up would take too long for one step
_MOST_NODE_WORK = 300_000  # factories x jobs x machines
_DEPTHS = (2, 3, 4, 6, 9)
_OPENING_MACHINES, _CLOSING_MACHINES = 12, 3


def prove(run: Run) -> Iterator[None]:
    """Each step takes about a millisecond, and is charged as evaluations. It ends when it has no more to offer."""
    instance = run.instance
    if instance.jobs * instance.machines > _MOST_OPERATIONS:
        return
    shop = Shop.of(instance)
    run.bound = max(run.bound, shop_bound(shop))
    yield
    if run.rule is MaxRule.COMPONENTWISE:
        total = 0
        for weight, lane in zip(SCORE, ((1, 0, 0), (0, 1, 0), (0, 0, 1)), strict=True):
            total += weight * shop_bound(Shop.of(instance, lane))
            yield
        run.bound = max(run.bound, total)
    if instance.jobs <= MOST_JOBS:
        solver = Solver(run, shop, run.bound, lambda: run.best_score)
        for _ in solver.steps():
            run.bound = max(run.bound, solver.lower)
            yield
    else:
        yield from refute_by_ends(run, shop)


def refute_by_ends(run: Run, shop: Shop) -> Iterator[None]:
    """Searches both ends of the factories by turns."""
    if shop.factories * run.best_score >= MOST_TOTAL:
        return
    ends = opening(shop, busiest(shop, _OPENING_MACHINES)), closing(shop, busiest(shop, _CLOSING_MACHINES))
    small = [end for end in ends if shop.factories * end.need.size <= _MOST_NODE_WORK]
    grid = shop.grid()
    turns = [_climb(run, EndSearch(end, shop.factories), grid) for end in small]
    while turns:
        turn = turns.pop(0)
        if next(turn, True) is None:
            turns.append(turn)
            yield


def _climb(run: Run, search: EndSearch, grid: int) -> Iterator[None]:
    """At each depth, refutes targets from the bound upwards, in strides that grow while the tests stay cheap."""
    for depth in _DEPTHS:
        stride, fitting = 1, run.best_score
        while run.bound < (limit := min(fitting, run.best_score)):
            target = min(run.bound + (stride - 1) * grid, (run.bound + limit - 1) // 2) // grid * grid
            target = max(target, -(-run.bound // grid) * grid)
            verdict = yield from _test(run, search, target, depth)
            if verdict == REFUTED:
                run.bound, stride = max(run.bound, target + grid), 2 * stride
            else:
                fitting = target
            yield


def _test(run: Run, search: EndSearch, target: int, depth: int) -> Generator[None, None, int]:
    search.start(target, depth)
    while target < run.best_score:
        if target < run.bound:
            return REFUTED
        verdict, work = search.advance(STEP)
        charge(run, work)
        if verdict != UNDECIDED:
            return verdict
        yield
    return FITS
