"""A first schedule that needs no search: the jobs in a rule's order, dealt round the factories."""

import numpy as np

from fdafsp_cli.bounds.shop import SCORE, Shop
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.state import Longs


def greedy_schedules(instance: Instance, objective: Objective) -> list[list[list[int]]]:
    """One for each rule that suits the objective."""
    shop = Shop.of(instance)
    orders = _urgent_first(instance, objective, shop) if objective.is_sum else [_johnson_order(shop)]
    return [_deal(instance, order) for order in orders]


def _johnson_order(shop: Shop) -> Longs:
    """Johnson's rule on the busiest machine: jobs that start assembly early come first, short assemblies last."""
    late = shop.work[:, shop.work.sum(axis=0).argmax()] > shop.setup + shop.time
    return np.lexsort((np.where(late, -shop.time, shop.work.max(axis=1) - shop.setup), late))


def _urgent_first(instance: Instance, objective: Objective, shop: Shop) -> list[Longs]:
    """Smith's rule, most weight for the work first. With due dates, also the earliest first, and a mix of the two."""
    smith = np.argsort(-instance.weights / (shop.loads().sum(axis=1, dtype=float) + 1), kind="stable")
    if objective is Objective.COMPLETION:
        return [smith]
    earliest = smith[np.argsort(instance.due_dates()[smith], kind="stable")]
    return [earliest, smith, np.argsort(np.argsort(earliest) + np.argsort(smith), kind="stable")]


def _deal(instance: Instance, order: Longs) -> list[list[int]]:
    """Equal factories take turns. Among unequal ones, a job goes to the one whose busiest stage then has least work."""
    if instance.unequal is None:
        return [order[factory :: instance.factories].tolist() for factory in range(instance.factories)]
    work = (instance.factory_setup + instance.factory_time) @ np.array(SCORE)
    loads, closed = np.zeros_like(work[:, 0]), np.where(instance.allowed, 0, np.inf)
    schedule: list[list[int]] = [[] for _ in range(instance.factories)]
    for job in order.tolist():
        factory = ((loads + work[:, job]).max(axis=1) + closed[:, job]).argmin()
        schedule[factory].append(job)
        loads[factory] += work[factory, job]
    return schedule
