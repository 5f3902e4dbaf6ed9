"""Steps from which any move can be made. Each is one evaluation, and checks its arguments even in compiled code.

A step that is refused leaves its source as it was. Once the budget is spent a move only copies, and its places go
unchecked: they may rest on an earlier move that was not made.
"""

from typing import Any

import numpy as np

from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.jit import inline, view
from fdafsp_cli.search.evaluator import conclude, update_cost, update_factory
from fdafsp_cli.search.insertion import resize
from fdafsp_cli.search.moves import change
from fdafsp_cli.search.started import open_places, started_count
from fdafsp_cli.search.state import (
    ELEMENT,
    PICKED,
    Ints,
    Search,
    copy,
    exhausted,
    factory_size,
    factory_start,
    ineligible,
)

_int: Any = np.int64  # an unsigned argument would turn a sum with a signed one into a float


@inline
def _below(number: Any, end: int) -> Any:
    return np.uint64(_int(number)) < np.uint64(end)


@inline
def _check_pool(s: Search, source: int, target: int, factory: int, other: int) -> None:
    if not (_below(source, len(s.cost)) and _below(target, len(s.cost))):
        raise IndexError("found a slot that the pool lacks; expected 0 up to the number given to run.pool")
    if not (_below(factory, s.factories) and _below(other, s.factories)):
        raise IndexError("found a factory out of range; expected 0 up to s.factories")


@inline
def _check_place(s: Search, slot: int, factory: int, index: int, more: bool) -> None:
    """With `more`, the place may be after the factory's last job."""
    if not _below(index, factory_size(s, slot, factory) + more):
        raise IndexError("found an index out of range; expected a place in the factory's sequence, see factory_size")
    if index < started_count(s, slot, factory):
        raise ValueError("found the place of a started job, which cannot change; expected started_count or more")


@inline
def _check_eligible(s: Search, factory: int, job: int) -> None:
    if ineligible(s.allowed, factory, job):
        raise ValueError("found a job for a factory that is not eligible for it; see eligible")


@view
def _sequence(s: Search, slot: int, factory: int) -> Ints:
    return segment(s.order, slot, factory_start(s, slot, factory), factory_size(s, slot, factory))


@inline
def _job(s: Search, slot: int, factory: int, index: int) -> int:
    return s.order[np.uint64(slot), np.uint64(factory_start(s, slot, factory) + index)] + 0


@inline
def _move_or_swap(
    s: Search, source: int, target: int, swap: bool, own: int, index: int, other: int, place: int
) -> None:
    _check_pool(s, source, target, own, other)
    if exhausted(s):
        copy(s, source, target)
        return
    _check_place(s, source, own, index, False)
    _check_place(s, source, other, place, not swap and other != own)
    _check_eligible(s, other, _job(s, source, own, index))
    if swap:
        _check_eligible(s, own, _job(s, source, other, place))
    change(s, source, target, swap, own, index, other, place + (not swap and other == own and place > index))


@inline
def move_job(s: Search, source: int, target: int, factory: int, index: int, other: int, other_index: int) -> None:
    """Moves a job of `factory` so that it ends up at `other_index` in the factory `other`, which may be the same."""
    _move_or_swap(s, source, target, False, _int(factory), _int(index), _int(other), _int(other_index))


@inline
def swap_jobs(s: Search, source: int, target: int, factory: int, index: int, other: int, other_index: int) -> None:
    """Swaps the jobs at two places, in one factory or in two."""
    _move_or_swap(s, source, target, True, _int(factory), _int(index), _int(other), _int(other_index))


@inline
def insert_at(s: Search, slot: int, job: int, factory: int, index: int) -> None:
    """Adds a job that the solution lacks, at a given place."""
    job, factory, index = _int(job), _int(factory), _int(index)
    _check_pool(s, slot, slot, factory, factory)
    present = False
    for position in range(factory_start(s, slot, s.factories) - 1):
        present |= s.order[np.uint64(slot), np.uint64(position)] == job
    if present or not _below(job, s.jobs):
        raise ValueError("insert_at: expected a job that the solution lacks; remove it first")
    _check_eligible(s, factory, job)
    first, end = open_places(s, slot, factory, job)
    place = max(first, min(index, end - 1))
    if place != index and not exhausted(s):
        _check_place(s, slot, factory, index, True)
        raise ValueError("insert_at: found a started job; expected its own place")
    position = factory_start(s, slot, factory) + place
    resize(s, slot, factory, position, 1)
    s.order[np.uint64(slot), np.uint64(position)] = job
    update_factory(s, slot, factory, place)
    if exhausted(s):
        update_cost(s, slot)
    else:
        conclude(s, slot)


@inline
def read_sequence(s: Search, slot: int, factory: int, jobs: Any) -> int:
    """Copies a factory's sequence to the start of the array `jobs`, and returns its length."""
    factory = _int(factory)
    _check_pool(s, slot, slot, factory, factory)
    own = _sequence(s, slot, factory)
    if len(jobs) < len(own):
        raise IndexError("read_sequence: found an array that is too short; one of s.jobs numbers always suffices")
    for index in range(np.uint64(len(own))):
        jobs[index] = own[index]
    return len(own)


@inline
def set_sequence(s: Search, source: int, target: int, factory: int, jobs: Any) -> None:
    """Gives a factory's jobs a new order."""
    factory = _int(factory)
    _check_pool(s, source, target, factory, factory)
    if exhausted(s):
        copy(s, source, target)
        return
    old, first, end = _sequence(s, source, factory), 0, len(jobs)
    if len(jobs) != len(old):
        raise ValueError("set_sequence: found too few or too many jobs; expected a permutation of the factory's")
    while first < end and jobs[np.uint64(first)] == old[np.uint64(first)]:
        first += 1
    while first < end and jobs[np.uint64(end - 1)] == old[np.uint64(end - 1)]:
        end -= 1
    if first < end:
        _check_place(s, source, factory, first, False)
    copy(s, source, target)
    changed, new, found = range(np.uint64(first), np.uint64(end)), _sequence(s, target, factory), first
    before, unmet = segment(s.marks, ELEMENT, 0, end), segment(s.marks, PICKED, 0, s.jobs + 1)
    for index in changed:
        before[index], unmet[np.uint32(old[index])] = old[index], 1
    for index in changed:
        job = new[index] = min(np.uint64(jobs[index] | 0), np.uint64(s.jobs))  # `| 0` refuses floats
        found, unmet[job] = found + unmet[job], 0
    if found != end:
        for index in changed:
            new[index], unmet[before[index]] = before[index], 0
        raise ValueError("set_sequence: found a job twice or from elsewhere; expected a permutation of the factory's")
    update_factory(s, target, factory, first)
    conclude(s, target)


@inline
def eligible(s: Search, factory: int, job: int) -> bool:
    """Whether a job may be in a factory. A started job may be only where it is."""
    if not (_below(factory, s.factories) and _below(job, s.jobs)):
        raise IndexError("eligible: found a factory or a job out of range; expected 0 up to s.factories and s.jobs")
    return not ineligible(s.allowed, factory, job)
