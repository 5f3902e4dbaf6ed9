"""Checks of what plain Python passes to compiled code, which takes every number and every slot on trust."""

import math
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.search.state import Ints, Longs, Search


def whole(caller: str, name: str, value: Any, end: float = math.inf, least: int = 0) -> int:
    """The value as an int, if it is a whole number from `least` up to `end`."""
    try:
        number = int(value)
    except (TypeError, ValueError, OverflowError):
        number = None
    if number is None or number != value:
        raise TypeError(f"{caller}: found {name} = {reprlib.repr(value)}; expected a whole number")
    if not least <= number < end:
        limit = "" if end == math.inf else f", and below {end}"
        raise IndexError(f"{caller}: found {name} = {number}; expected {least} or more{limit}")
    return number


def check_pool(caller: str, s: Any) -> None:
    if not isinstance(s, Search):
        raise TypeError(f"{caller}: found s = {reprlib.repr(s)}; expected a pool from run.pool")
    if len(s.cost) != len(s.order) or s.jobs != s.assembly.shape[1] or s.jobs + s.factories - 1 != len(s.best):
        raise ValueError(f"{caller}: found s with parts replaced; expected a pool as run.pool gave it")


def check_complete(caller: str, s: Search, name: str, slot: int) -> None:
    if (held := s.starts.item(slot, s.factories) - s.factories) != s.jobs:
        cause = f"found {name} = {slot}, a slot with {held} of the {s.jobs} jobs"
        raise ValueError(f"{caller}: {cause}; expected a complete solution, such as randomise makes")


def elements(caller: str, s: Search, name: str, slot: int) -> NDArray[np.bool_]:
    """Which jobs and separators a slot holds. It refuses one that compiled code, which is not checked, has spoilt."""
    held = np.zeros(len(s.best), np.bool_)
    if not _is_sound(s.order, s.starts, s.critical, slot, s.jobs, held):
        cause = f"found {name} = {slot}, a slot that holds no valid solution"
        raise ValueError(f"{caller}: {cause}; was a job inserted twice, or one of the pool's arrays written to?")
    return held


@kernel
def _is_sound(order: Ints, starts: Ints, critical: Longs, slot: int, jobs: int, held: NDArray[np.bool_]) -> bool:
    """Whether a string repeats nothing and agrees with its starts. It marks in `held` what it meets."""
    factories, factory = len(held) - jobs + 1, 0
    length = starts[slot, factories] - 1
    if starts[slot, 0] != 0 or not 0 <= length <= len(held) or not 0 <= critical[slot] < factories:
        return False
    for position in range(length):
        element = order[slot, position]
        if not 0 <= element < len(held) or held[element]:
            return False
        held[element] = True
        if element >= jobs:
            factory += 1
            if starts[slot, factory] != position + 1:
                return False
    return factory == factories - 1
