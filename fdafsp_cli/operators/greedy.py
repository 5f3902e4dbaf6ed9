"""A first schedule that needs no search: the jobs in a rule's order, assigned to the factories in turn."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.bounds.shop import SCORE, Shop
from fdafsp_cli.model.changeovers import START, Changeovers
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.state import Longs


def greedy_schedules(instance: Instance, objective: Objective) -> Iterator[list[list[int]]]:
    """One for each rule that suits the instance and the objective. Each is built when it is asked for."""
    shop = Shop.of(instance)
    orders = _urgent_first(instance, objective, shop) if objective.is_sum else [_johnson_order(shop)]
    if instance.changeovers is not None:
        orders = _by_family(instance.changeovers, orders[0]) + orders
    if instance.release is not None:
        orders.insert(1, orders[0][np.argsort(instance.release[orders[0]], kind="stable")])
    return (_assign(instance, order) for order in orders)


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


def _by_family(changeovers: Changeovers, order: Longs) -> list[Longs]:
    """Each family's jobs together: the families by their jobs' mean rank, and each followed by its nearest one."""
    family, count = changeovers.family[order], changeovers.families
    costs, last = changeovers.time.sum(axis=(0, 3), dtype=float) @ np.array(SCORE), START
    turns = np.full(count, count)
    for turn in range(count):
        last = int(np.where(turns < count, np.inf, costs[last]).argmin())
        turns[last] = turn
    ranks = np.bincount(family, np.arange(len(order))) / np.bincount(family)
    return [order[np.lexsort((family, key[family]))] for key in (ranks, turns)]


def _assign(instance: Instance, order: Longs) -> list[list[int]]:
    """Equal factories take turns. Otherwise a job goes to the factory whose busiest stage then has least work.

    A job that follows one of its family stays with it, until that factory has its share of the jobs.
    """
    factories, changeovers = instance.factories, instance.changeovers
    schedule = [list(jobs) for jobs in instance.started or ((),) * factories]
    order = order[~np.isin(order, [job for jobs in schedule for job in jobs])]
    if factories == 1 or (instance.unequal is None and changeovers is None):
        return [first + order[factory::factories].tolist() for factory, first in enumerate(schedule)]
    work = np.add(*instance.distinct_times) @ np.array(SCORE)
    work = np.broadcast_to(work, (factories, *work.shape[1:]))
    loads = np.array([work[factory, jobs].sum(axis=0) for factory, jobs in enumerate(schedule)])
    family = np.arange(instance.jobs) if changeovers is None else changeovers.family
    lasts, factory, allowed = np.array([family[jobs[-1]] if jobs else START for jobs in schedule]), 0, instance.allowed
    matrices = None if changeovers is None else np.arange(factories) % len(changeovers.time)
    for job in order.tolist():
        after = loads + work[:, job]
        if changeovers is not None:
            after += changeovers.time[matrices, lasts, family[job]] @ SCORE
        has_room = len(schedule[factory]) * factories < instance.jobs
        if not (lasts[factory] == family[job] and allowed[factory, job] and has_room):
            factory = int(np.where(allowed[:, job], after.max(axis=1), np.inf).argmin())
        schedule[factory].append(job)
        loads[factory], lasts[factory] = after[factory], family[job]
    return schedule
