"""`exact`: an optimal schedule, tie-breaks included."""

from collections.abc import Iterator

from fdafsp_cli.algorithms.exact.general import settle
from fdafsp_cli.algorithms.exact.limits import is_plain
from fdafsp_cli.algorithms.exact.solver import Solver
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.run import Run


def exact(run: Run) -> None:
    """Works on keys, so that the least makespan is also the first in rank."""
    if not run.running():
        return
    for schedule in greedy_schedules(run.instance, run.objective):
        run.submit(schedule)
    steps = _cover(run) if is_plain(run.instance, run.rule, run.objective) else settle(run)
    while run.running() and next(steps, True) is None:
        pass


def _cover(run: Run) -> Iterator[None]:
    unit = run.packing.unit
    solver = Solver(run, Shop.of(run.instance, run.packing.weights), run.bound * unit, lambda: run.best_cost)
    for _ in solver.steps():
        run.bound = max(run.bound, solver.lower // unit)
        yield
