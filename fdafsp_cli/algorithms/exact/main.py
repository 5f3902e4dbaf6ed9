"""`exact`: an optimal schedule under the rank rule, tie-breaks included."""

import numpy as np

from fdafsp_cli.algorithms.exact.solver import Solver
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.search.run import Run


def exact(run: Run) -> None:
    """Works on keys, so that the least makespan is also the first in rank."""
    if not run.running():
        return
    shop, unit = Shop.of(run.instance, run.packing.weights), run.packing.unit
    run.submit(_greedy(shop, run.instance.factories))
    solver = Solver(run, shop, run.bound * unit, lambda: run.best_cost)
    steps = solver.steps()
    while run.running() and next(steps, True) is None:
        run.bound = max(run.bound, solver.lower // unit)


def _greedy(shop: Shop, factories: int) -> list[list[int]]:
    """Johnson's order on the mean machine, each job to the factory that finishes it first."""
    making, assembling = shop.work.mean(axis=1), shop.setup + shop.time
    late = making > assembling
    schedule: list[list[int]] = [[] for _ in range(factories)]
    loads, ends = np.zeros((shop.factories, shop.work.shape[1]), np.int64), np.zeros(shop.factories, np.int64)
    for job in np.lexsort((np.where(late, -assembling, making), late)).tolist():
        finish = np.maximum((loads + shop.work[job]).max(axis=1), ends + shop.setup[job]) + shop.time[job]
        factory = int(finish.argmin())
        schedule[factory].append(job)
        loads[factory] += shop.work[job]
        ends[factory] = finish[factory]
    return schedule
