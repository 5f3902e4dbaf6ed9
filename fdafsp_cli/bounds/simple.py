"""The three simple bounds: one job, one fabrication machine, and assembly."""

import numpy as np

from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective


def simple_bound(instance: Instance, objective: Objective = Objective.MAKESPAN) -> int:
    """A lower bound on the score of every schedule."""
    if objective.is_sum:
        return 0
    shop = Shop.of(instance)
    used, waits, assembling, grid = shop.factories, shop.waits(), shop.setup + shop.time, shop.grid()
    machine = shop.work.sum(axis=0).max() + np.sort(shop.time)[:used].sum()
    assembly = assembling.sum() + np.sort(waits)[:used].sum()
    return max(int((waits + assembling).max()), -(-int(max(machine, assembly)) // (used * grid)) * grid)
