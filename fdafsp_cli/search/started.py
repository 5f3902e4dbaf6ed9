"""Keeping started jobs first in their factories. Eligibility keeps them there. Without any, this compiles to nothing.

They stay in the string, so that an algorithm sees whole sequences, and their costs count like any other job's.
"""

import numpy as np

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.search.recurrence import NOT_STARTED
from fdafsp_cli.search.state import ELEMENT, Search, factory_size, factory_start


@inline
def _started_before(s: Search, slot: int, factory: int, position: int) -> int:
    """How many of a factory's first jobs have started, in a position before this one."""
    count, first, size = 0, factory_start(s, slot, factory), factory_size(s, slot, factory)
    while count < size:
        job = np.uint64(s.order[np.uint64(slot), np.uint64(first + count)])
        if not NOT_STARTED < s.constraints.positions[job] < position:
            break
        count += 1
    return count


@inline
def _count_started(s: Search, slot: int, factory: int) -> int:
    return _started_before(s, slot, factory, s.jobs)


@inline
def _none_started(s: Search, slot: int, factory: int) -> int:
    """How many of a factory's first jobs have started. No move may change those places."""
    return 0


@inline
def _places_left(s: Search, slot: int, factory: int, job: int) -> tuple[int, int]:
    position = s.constraints.positions[np.uint64(job)]
    first = _started_before(s, slot, factory, s.jobs if position == NOT_STARTED else position)
    return first, (factory_size(s, slot, factory) if position == NOT_STARTED else first) + 1


@inline
def _all_places(s: Search, slot: int, factory: int, job: int) -> tuple[int, int]:
    """The first and the end of the places at which a missing job may enter a factory that can make it."""
    return 0, factory_size(s, slot, factory) + 1


started_count = by_field("constraints", _count_started, _none_started)
open_places = by_field("constraints", _places_left, _all_places)


@inline
def put_started_first(s: Search, slot: int) -> bool:
    """In a complete string that has them in their own factories. Returns whether any job moved."""
    row, moved = np.uint64(slot), False
    for factory in range(s.factories):
        first = factory_start(s, slot, factory)
        free = first + factory_size(s, slot, factory)
        for at in range(free - 1, first - 1, -1):
            job = s.order[row, np.uint64(at)]
            position = s.constraints.positions[np.uint64(job)]
            if position == NOT_STARTED:
                free -= 1
                s.order[row, np.uint64(free)] = job
            else:
                s.marks[ELEMENT, position], moved = job, moved | (position != at - first)
        for at in range(first, free):
            s.order[row, at] = s.marks[ELEMENT, at - first]
    return moved
