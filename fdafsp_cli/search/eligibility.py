"""Keeping jobs out of the factories that cannot make them. With equal factories, all of this compiles to nothing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.rng import below, below_except
from fdafsp_cli.search.started import put_started_first
from fdafsp_cli.search.state import ELEMENT, PLACE, Search, factory_start, ineligible


def interchangeable(instance: Instance) -> bool:
    """Whether two factories can trade their sequences at no cost."""
    same_changeovers = instance.changeovers is None or len(instance.changeovers.time) == 1
    return instance.unequal is None and not instance.started and same_changeovers


def eligibility(instance: Instance, factories: int) -> NDArray[np.bool_] | None:
    """The `allowed` of a Search. A started job is eligible only where it is."""
    if instance.unequal is None and not instance.constrained:
        return None
    allowed = instance.allowed[:factories].copy()
    for factory, jobs in enumerate(instance.started):
        allowed[:, list(jobs)] = (np.arange(factories) == factory)[:, None]
    return allowed


@inline
def _any_other(s: Search, own: int, job: Any) -> int:
    """A random factory other than `own` that can make the job; `own` if there is none."""
    return below_except(s, s.factories, own)


@inline
def _able_other(s: Search, own: int, job: Any) -> int:
    count = 0
    for factory in range(s.factories):
        count += factory != own and not ineligible(s.allowed, factory, job)
    skip = below(s, count)
    for factory in range(s.factories):
        if factory != own and not ineligible(s.allowed, factory, job):
            if skip == 0:
                return factory
            skip -= 1
    return own


other_factory = by_field("allowed", _able_other, _any_other)


@inline
def _sound(s: Search, slot: int) -> bool:
    """Sends each job of a complete string that its factory cannot make to a random one that can, and puts started
    jobs in their places. Returns whether any moved.
    """
    return False


@kernel
def _repair(s: Search, slot: int) -> bool:
    row, length, factory, moved = np.uint64(slot), np.uint64(s.jobs + s.factories - 1), 0, False
    for at in range(length):
        element = s.marks[ELEMENT, at] = s.order[row, at]
        wrong = element < s.jobs and ineligible(s.allowed, factory, element)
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


@kernel
def _repair_started(s: Search, slot: int) -> bool:
    moved = _repair(s, slot)
    return put_started_first(s, slot) | moved


repair = by_field("constraints", _repair_started, by_field("allowed", _repair, _sound))
