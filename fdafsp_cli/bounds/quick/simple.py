"""The three simple bounds: one job, one fabrication machine, and assembly. A sum has only the first."""

import numpy as np

from fdafsp_cli.bounds.quick.stages import stage_bounds
from fdafsp_cli.bounds.quick.sums import Dues
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import SCORE, Shop, grid_of, rounded_up
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective


def simple_bound(instance: Instance, objective: Objective = Objective.MAKESPAN) -> int:
    """A lower bound on the score of every schedule."""
    if objective.is_sum:
        return Dues.of(instance, objective, SCORE).certain
    shop, rest = Shop.of(instance), Remainder(instance, SCORE)
    used, waits, assembling, grid = shop.factories, shop.waits(), shop.setup + shop.time, shop.grid()
    machine = shop.work.sum(axis=0).max() + np.sort(shop.time)[:used].sum()
    assembly = assembling.sum() + np.sort(waits)[:used].sum()
    bound = max(int(rest.completions().max()), -(-int(max(machine, assembly)) // (used * grid)) * grid)
    return max(bound, rounded_up(max(stage_bounds(rest)), grid_of(instance))) if instance.constrained else bound
