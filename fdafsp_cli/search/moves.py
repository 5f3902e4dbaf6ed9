"""The moves that all algorithms share: a random solution, and the neighbourhoods N1 to N3 of Deng et al. (2016).

A move writes its result to the slot `target`, which may be `source` itself, and re-evaluates the factories that it
changed. That is one evaluation.
"""

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import move_items
from fdafsp_cli.search.eligibility import other_factory
from fdafsp_cli.search.evaluator import conclude, evaluate, update_factory
from fdafsp_cli.search.focus import focus_factory
from fdafsp_cli.search.rng import below, below_except
from fdafsp_cli.search.started import started_count
from fdafsp_cli.search.state import Search, copy, exhausted, factory_size, factory_start, ineligible

N1, N2, N3 = range(3)
NEIGHBOURHOODS = 3


@kernel
def randomise(s: Search, slot: int) -> None:
    """Fills a slot with a uniformly random string."""
    for position in range(s.jobs + s.factories - 1):
        other = below(s, position + 1)
        s.order[slot, position] = s.order[slot, other]
        s.order[slot, other] = position
    evaluate(s, slot)


@inline
def _relocate(s: Search, source: int, target: int, own: int, position: int, other: int, place: int) -> None:
    """In a copy of `source`, moves the job at `position` so that it comes before what was at `place`."""
    row = np.uint64(target)
    job, forward = s.order[row, np.uint64(position)], place > position
    first = position + 1 if forward else place
    count = place - first if forward else position - first
    step = -1 if forward else 1
    move_items(s.order, (source, first), (target, first + step), count)
    s.order[row, np.uint64(place - forward)] = job
    for factory in range(1, s.factories):
        s.starts[row, np.uint64(factory)] += (factory > other) - (factory > own)


@inline
def _exchange(s: Search, slot: int, position: int, place: int) -> None:
    row, a, b = np.uint64(slot), np.uint64(position), np.uint64(place)
    s.order[row, a], s.order[row, b] = s.order[row, b], s.order[row, a]


@inline
def change(s: Search, source: int, target: int, swap: bool, own: int, index: int, other: int, place: int) -> None:
    """Swaps job number `index` of factory `own` with job number `place` of factory `other`, or moves it before that
    job. For a move, `place` may be the factory's size, which is its end. The two factories may be one.

    If that would put a job where it is not eligible, or displace a started one, the copy stays unchanged, and counts
    as no evaluation.
    """
    copy(s, source, target)
    row, here, there = np.uint64(source), factory_start(s, source, own) + index, factory_start(s, source, other) + place
    if exhausted(s) or ineligible(s.allowed, other, s.order[row, np.uint64(here)]):
        return
    if index < started_count(s, source, own) or place < started_count(s, source, other):
        return
    if not swap:
        _relocate(s, source, target, own, here, other, there)
    elif ineligible(s.allowed, own, s.order[row, np.uint64(there)]):
        return
    else:
        _exchange(s, target, here, there)
    factory, unchanged = own, min(index, place) if own == other else index
    while True:
        update_factory(s, target, factory, unchanged)
        if factory == other:
            break
        factory, unchanged = other, place
    conclude(s, target)


@inline
def neighbour(s: Search, source: int, target: int, kind: int) -> None:
    """A random neighbour, made from a job of the critical factory; under a sum, or by `focus_moves`, from any job.

    N1 moves it to another factory, N2 swaps it with a job of another factory, N3 swaps it with one of its own.
    If no other factory can make it, N1 and N2 stay within its own. N2 with an empty factory or an ineligible partner,
    and N3 with a lone job, become N1. Started jobs are left out.
    """
    own = focus_factory(s, source)
    passed = 0
    while factory_size(s, source, own) == started_count(s, source, own):  # it has no job to move
        own, passed = (own + 1) % s.factories, passed + 1
        if passed == s.factories:
            copy(s, source, target)
            return
    row, first = np.uint64(source), started_count(s, source, own)
    size = factory_size(s, source, own) - first
    index = first + below(s, size)
    if kind == N3 and size > 1:
        other, swap, place = own, True, first + below_except(s, size, index - first)
    else:
        other = other_factory(s, own, s.order[row, np.uint64(factory_start(s, source, own) + index)])
        first = started_count(s, source, other)
        others = factory_size(s, source, other) - first
        swap = kind == N2 and others > 0
        place = first + below(s, others + 1 - swap)
        if swap and ineligible(s.allowed, own, s.order[row, np.uint64(factory_start(s, source, other) + place)]):
            swap = False
    change(s, source, target, swap, own, index, other, place)
