"""The jobs that a gain must come from: the critical factory's for the makespan, and all of them for a sum."""

import numpy as np

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import UNFOCUSED, Search, factory_size, factory_start

_CERTAIN = 2**20  # the chance in counters[UNFOCUSED] is out of so many


def focus_moves(s: Search, critical_probability: float) -> None:
    """From now on, a random move of this run starts from any job, unless by this chance from the critical factory."""
    s.counters[UNFOCUSED] = round((1 - critical_probability) * _CERTAIN)


@inline
def _critical_size(s: Search, slot: int) -> int:
    """How many jobs of a complete solution are in focus."""
    return factory_size(s, slot, s.critical[np.uint64(slot)])


@inline
def _all_size(s: Search, slot: int) -> int:
    return s.jobs


@inline
def _critical_job(s: Search, slot: int, number: int) -> tuple[int, int]:
    """The factory of one of them, and its index there."""
    return s.critical[np.uint64(slot)], number


@inline
def _any_job(s: Search, slot: int, number: int) -> tuple[int, int]:
    factory = 0
    for other in range(1, s.factories):
        factory += factory_start(s, slot, other) - other <= number
    return factory, number + factory - factory_start(s, slot, factory)


@inline
def _any_factory(s: Search, slot: int) -> int:
    return _any_job(s, slot, below(s, s.jobs))[0]


@inline
def _critical_factory(s: Search, slot: int) -> int:
    """The factory that a random move starts from. Only `focus_moves` makes that a matter of chance."""
    if s.counters[UNFOCUSED] and below(s, _CERTAIN) < s.counters[UNFOCUSED]:
        return _any_factory(s, slot)
    return s.critical[np.uint64(slot)]


focus_size = by_field("terms", _all_size, _critical_size)
focus_job = by_field("terms", _any_job, _critical_job)
focus_factory = by_field("terms", _any_factory, _critical_factory)
