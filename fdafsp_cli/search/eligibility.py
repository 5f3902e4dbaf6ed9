"""Keeping jobs out of the factories that cannot make them. With equal factories, all of this compiles to nothing."""

from typing import Any

import numpy as np

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.rng import below, below_except
from fdafsp_cli.search.state import ELEMENT, PLACE, Search, barred, factory_start


@inline
def _any_other(s: Search, own: int, job: Any) -> int:
    """A random factory other than `own` that can make the job; `own` if there is none."""
    return below_except(s, s.factories, own)


@inline
def _able_other(s: Search, own: int, job: Any) -> int:
    count = 0
    for factory in range(s.factories):
        count += factory != own and not barred(s.allowed, factory, job)
    skip = below(s, count)
    for factory in range(s.factories):
        if factory != own and not barred(s.allowed, factory, job):
            if skip == 0:
                return factory
            skip -= 1
    return own


other_factory = by_field("allowed", _able_other, _any_other)


@inline
def _sound(s: Search, slot: int) -> bool:
    """Sends each barred job of a complete string to a random factory that can make it. Returns whether any moved."""
    return False


@kernel
def _repair(s: Search, slot: int) -> bool:
    row, length, factory, moved = np.uint64(slot), np.uint64(s.jobs + s.factories - 1), 0, False
    for at in range(length):
        element = s.marks[ELEMENT, at] = s.order[row, at]
        wrong = element < s.jobs and barred(s.allowed, factory, element)
        s.marks[PLACE, at] = other_factory(s, factory, element) if wrong else factory
        factory, moved = factory + (element >= s.jobs), moved | wrong
    if moved:
        _sort_by_factory(s, slot)
    return moved


@inline
def _sort_by_factory(s: Search, slot: int) -> None:
    """Rebuilds a string from its ELEMENTs, each in the factory that PLACE names. A separator ends its factory."""
    row, length = np.uint64(slot), s.jobs + s.factories - 1
    for factory in range(s.factories):
        s.starts[row, factory] = 0
    for at in range(length):
        s.starts[row, s.marks[PLACE, at]] += 1
    for factory in range(1, s.factories):  # now each is where its factory ends
        s.starts[row, factory] += factory_start(s, slot, factory - 1)
    for separators in (True, False):
        for at in range(length - 1, -1, -1):
            if (s.marks[ELEMENT, at] >= s.jobs) == separators:
                s.starts[row, s.marks[PLACE, at]] -= 1
                s.order[row, s.starts[row, s.marks[PLACE, at]]] = s.marks[ELEMENT, at]


repair = by_field("allowed", _repair, _sound)
