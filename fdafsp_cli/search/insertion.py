"""Taking a solution apart and building it up again: what constructive heuristics and iterated greedy need.

All places of a factory are evaluated together. Each place that is evaluated is one evaluation.
"""

import numpy as np

from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import move_items
from fdafsp_cli.search.constrained import evaluate_constrained_places
from fdafsp_cli.search.evaluator import keep_if_best, update_cost, update_factory
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.spans import VALUE, insertion_spans, value_at
from fdafsp_cli.search.started import open_places
from fdafsp_cli.search.state import (
    ALLOWANCE,
    EVALUATIONS,
    Search,
    factory_at,
    factory_size,
    factory_start,
    first_table,
    ineligible,
)
from fdafsp_cli.search.sums import insertion_sums


@kernel
def clear(s: Search, slot: int) -> None:
    """Empties every factory."""
    for factory in range(s.factories):
        s.order[slot, factory] = s.jobs + factory
        s.starts[slot, factory + 1] = factory + 1
        update_factory(s, slot, factory, 0)
    update_cost(s, slot)


@inline
def resize(s: Search, slot: int, factory: int, position: int, step: int) -> None:
    """Shifts the string from `position` on by one place, as `factory` gains or loses a job."""
    move_items(s.order, (slot, position), (slot, position + step), factory_start(s, slot, s.factories) - 1 - position)
    for later in range(factory + 1, s.factories + 1):
        s.starts[slot, later] += step


@kernel
def remove(s: Search, slot: int, job: int) -> None:
    """Takes a job out of a solution."""
    for position in range(factory_start(s, slot, s.factories) - 1):
        if s.order[slot, position] == job < s.jobs:
            factory = factory_at(s, slot, position)
            resize(s, slot, factory, position + 1, -1)
            update_factory(s, slot, factory, position - factory_start(s, slot, factory))
            update_cost(s, slot)
            return


@inline
def _evaluate_ends(s: Search, slot: int, factory: int, job: int, first: int, end: int) -> None:
    """Writes to `tails[place, VALUE]` the key of the factory's makespan with the job at each place."""
    jobs, lanes = (
        segment(s.order, slot, factory_start(s, slot, factory), factory_size(s, slot, factory)),
        len(s.weights),
    )
    for lane in range(lanes):
        insertion_spans(
            s.lead, s.assembly, np.uint64(first_table(s.allowed, factory, lanes) + lane), jobs, job, s.tails, lane
        )
    for place in range(np.uint64(len(jobs) + 1 if lanes > 1 else 0)):
        s.tails[place, VALUE] = value_at(s.weights, s.tails, np.uint64(place))


@inline
def _evaluate_rises(s: Search, slot: int, factory: int, job: int, first: int, end: int) -> None:
    """Writes there what the job adds to the sum."""
    jobs, lanes = (
        segment(s.order, slot, factory_start(s, slot, factory), factory_size(s, slot, factory)),
        len(s.weights),
    )
    for lane in range(lanes):
        insertion_sums(
            s, np.uint64(first_table(s.allowed, factory, lanes) + lane), np.uint64(lane), jobs, np.uint64(job)
        )
    for place in range(np.uint64(len(jobs) + 1)):
        s.tails[place, VALUE] -= s.spans[np.uint64(slot), np.uint64(factory)]


_evaluate_places = by_field(
    "constraints", evaluate_constrained_places, by_field("terms", _evaluate_rises, _evaluate_ends)
)


@kernel
def insert_best(s: Search, slot: int, job: int) -> None:
    """Adds a job that the solution lacks, where its factory then ends earliest, or where it adds least to a sum.

    Ties fall at random. Places that the budget has no room for are not tried; with no room at all, the job goes to
    the end of a factory. A started job goes back to its own place.
    """
    if factory_start(s, slot, s.factories) == s.jobs + s.factories:
        raise ValueError("insert_best: the solution already has every job")
    chosen = job % s.factories
    while ineligible(s.allowed, chosen, job):
        chosen = (chosen + 1) % s.factories
    place, least, ties = open_places(s, slot, chosen, job)[1] - 1, KEY_LIMIT, 0
    for factory in range(s.factories):
        if ineligible(s.allowed, factory, job):
            continue
        first, end = open_places(s, slot, factory, job)
        places = min(end - first, s.counters[ALLOWANCE] - s.counters[EVALUATIONS])
        if places <= 0:
            break
        s.counters[EVALUATIONS] += places
        _evaluate_places(s, slot, factory, job, first, first + places)
        for at in range(first, first + places):
            cost = s.tails[np.uint64(at), VALUE]
            if cost <= least:
                ties = ties + 1 if cost == least else 1
                if below(s, ties) == 0:
                    chosen, place, least = factory, at, cost
    position = factory_start(s, slot, chosen) + place
    resize(s, slot, chosen, position, 1)
    s.order[slot, position] = job
    update_factory(s, slot, chosen, place)
    update_cost(s, slot)
    if ties:
        keep_if_best(s, slot)
