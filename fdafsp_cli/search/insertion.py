"""Taking a solution apart and building it up again: what constructive heuristics and iterated greedy need.

All places of a factory are priced together in O(jobs x machines), from the longest paths before and after each
place, as Taillard (1990) does for the flow shop. Each place that is priced is one evaluation.
"""

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import WIDTH, larger, largest, load, move_items, spread, store
from fdafsp_cli.search.evaluator import keep_if_best, update_cost, update_factory
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import (
    ALLOWANCE,
    EVALUATIONS,
    FINISH,
    WORK,
    Search,
    factory_at,
    factory_size,
    factory_start,
)

_WAIT, _COST = WIDTH, WIDTH + 1  # the columns of Search.tails that follow its vector


@kernel
def clear(s: Search, slot: int) -> None:
    """Empties every factory."""
    for factory in range(s.factories):
        s.order[slot, factory] = s.jobs + factory
        s.starts[slot, factory + 1] = factory + 1
        update_factory(s, slot, factory)
    update_cost(s, slot)


@inline
def _resize(s: Search, slot: int, factory: int, position: int, step: int) -> None:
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
            _resize(s, slot, factory, position + 1, -1)
            update_factory(s, slot, factory)
            update_cost(s, slot)
            return


@inline
def _price_places(s: Search, slot: int, factory: int, job: int) -> None:
    """Writes to `tails[place, _COST]` the key of the factory's makespan with the job at each place."""
    row, first, size = np.uint64(slot), factory_start(s, slot, factory), factory_size(s, slot, factory)
    for lane in range(len(s.weights)):
        times, work = s.assembly[lane], 0
        for block in range(s.lead.shape[1]):
            tail, finish, work = spread(0), spread(times[job, FINISH]), times[job, WORK]
            store(s.tails, (size,), finish)
            for place in range(size - 1, -1, -1):
                other = np.uint32(s.order[row, np.uint64(first + place)])
                own = spread(times[other, FINISH])
                tail = (own if place == size - 1 else larger(tail, own)) + load(s.lead, (lane, block, other))
                store(s.tails, (place,), larger(tail, finish))
                work += times[other, WORK]
            lead, wait, added = spread(0), spread(0), load(s.lead, (lane, block, job))
            for place in range(size + 1):
                longest = largest(larger(wait, lead + added + load(s.tails, (place,))))
                s.tails[np.uint64(place), _WAIT] = max(longest, s.tails[np.uint64(place), _WAIT]) if block else longest
                if place < size:
                    other = np.uint32(s.order[row, np.uint64(first + place)])
                    lead = lead + load(s.lead, (lane, block, other))
                    wait = larger(wait, lead + spread(times[other, FINISH]))
        for at in range(np.uint64(size + 1)):
            s.tails[at, _COST] = (s.tails[at, _COST] if lane else 0) + s.weights[lane] * (work + s.tails[at, _WAIT])


@kernel
def insert_best(s: Search, slot: int, job: int) -> None:
    """Adds a job that the solution lacks, at the place in any factory that then ends earliest. Ties fall at random.

    Places that the budget has no room for are not tried; with no room at all, the job goes to the end of a factory.
    """
    if factory_start(s, slot, s.factories) == s.jobs + s.factories:
        raise ValueError("insert_best: the solution already has every job")
    chosen = job % s.factories
    place, least, ties = factory_size(s, slot, chosen), KEY_LIMIT, 0
    for factory in range(s.factories):
        places = min(factory_size(s, slot, factory) + 1, s.counters[ALLOWANCE] - s.counters[EVALUATIONS])
        if places <= 0:
            break
        s.counters[EVALUATIONS] += places
        _price_places(s, slot, factory, job)
        for at in range(places):
            cost = s.tails[np.uint64(at), _COST]
            if cost <= least:
                ties = ties + 1 if cost == least else 1
                if below(s, ties) == 0:
                    chosen, place, least = factory, at, cost
    position = factory_start(s, slot, chosen) + place
    _resize(s, slot, chosen, position, 1)
    s.order[slot, position] = job
    update_factory(s, slot, chosen)
    update_cost(s, slot)
    if ties:
        keep_if_best(s, slot)
