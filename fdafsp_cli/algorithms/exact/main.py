"""`exact`: an optimal schedule under the rank rule, tie-breaks included."""


from fdafsp_cli.algorithms.exact.solver import Solver
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.run import Run


def exact(run: Run) -> None:
    """Works on keys, so that the least makespan is also the first in rank."""
    if not run.running():
        return
    shop, unit = Shop.of(run.instance, run.packing.weights), run.packing.unit
    for schedule in greedy_schedules(run.instance, run.objective):
        run.submit(schedule)
    solver = Solver(run, shop, run.bound * unit, lambda: run.best_cost)
    steps = solver.steps()
    while run.running() and next(steps, True) is None:
        run.bound = max(run.bound, solver.lower // unit)
