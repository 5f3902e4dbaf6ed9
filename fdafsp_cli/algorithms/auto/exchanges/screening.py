"""What a factory pays, and a quick estimate of it from loads alone, by which most exchanges are turned down."""

from typing import Any, NamedTuple

import numpy as np

from fdafsp_cli.algorithms.auto.exchanges.loads import Loads
from fdafsp_cli.algorithms.auto.rounds import penalty
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import largest, load
from fdafsp_cli.search.rng import random_bits
from fdafsp_cli.search.state import first_table, ineligible

TRIES = 32  # exchanges that are screened for one move
_MULTIPLIER = 6364136223846793005  # of Knuth's linear congruential generator


class Move(NamedTuple):
    """The shape of an exchange. If the two factories are one, the jobs that leave go back into it."""

    own: int
    other: int
    leaving: int  # how many jobs go from `own` to `other`
    returning: int
    idle_quarters: int  # of a factory's idle time, that a guess takes to remain


class Exchange(NamedTuple):
    """Either pair may be filled up with no job."""

    leaving: tuple[int, int]
    returning: tuple[int, int]
    guess: float  # at the penalty of the factory that is left
    failures: int  # exchanges turned down before this one; TRIES if none passed


@inline
def row_penalty(f: Loads, row: np.uint64, share: float) -> float:
    total = 0.0
    for lane in range(np.uint64(len(f.weights))):
        total += f.weights[lane] * penalty(f.spans[row, lane] - f.targets[lane], share)
    return total


@inline
def _offset(f: Loads, row: np.uint64, quarters: int) -> int:
    """What to add to a row's highest load to guess its overshoot, if so many quarters of its idle time remain."""
    span = target = 0
    for lane in range(np.uint64(len(f.weights))):
        span += f.weights[lane] * f.spans[row, lane]
        target += f.weights[lane] * f.targets[lane]
    return ((span - largest(load(f.loads, (row,)))) >> 2) * quarters - target


@inline
def _drawn(f: Loads, row: np.uint64, bits: np.uint64, wanted: bool) -> int:
    """The job of a row that the lowest 16 bits point to; if it is not wanted, the number that stands for no job."""
    job = f.jobs[row, (bits & np.uint64(0xFFFF)) * np.uint64(f.sizes[row]) >> np.uint64(16)]
    return job if wanted else f.profiles.shape[1] - 1


@inline
def _pair_load(profiles: Any, kind: int, pair: tuple[int, int]) -> Any:
    return load(profiles, (kind, pair[0])) + load(profiles, (kind, pair[1]))


@inline
def _refuses(allowed: Any, factory: int, pair: tuple[int, int]) -> bool:
    return ineligible(allowed, factory, pair[0]) | ineligible(allowed, factory, pair[1])


@inline
def screen(f: Loads, move: Move, allowed: float, share: float) -> Exchange:
    """Draws exchanges until the loads of one promise penalties that add up to no more than `allowed`."""
    first, second = np.uint64(f.rows[np.uint64(move.own)]), np.uint64(f.rows[np.uint64(move.other)])
    here, there = first_table(f.allowed, move.own, 1), first_table(f.allowed, move.other, 1)
    own, other = load(f.loads, (first,)), load(f.loads, (second,))
    own_offset, other_offset = _offset(f, first, move.idle_quarters), _offset(f, second, move.idle_quarters)
    state, nobody = random_bits(f.counters), f.profiles.shape[1] - 1
    for failures in range(TRIES):
        state = state * np.uint64(_MULTIPLIER) + np.uint64(1)
        bits = state ^ (state >> np.uint64(32))
        one, two = _drawn(f, first, bits, move.leaving > 0), _drawn(f, first, bits >> np.uint64(16), move.leaving > 1)
        leaving = one, nobody if one == two else two
        one = _drawn(f, second, bits >> np.uint64(32), move.returning > 0)
        two = _drawn(f, second, bits >> np.uint64(48), move.returning > 1)
        returning = one, nobody if one == two else two
        lost = _pair_load(f.profiles, here, leaving) - _pair_load(f.profiles, here, returning)
        gained = _pair_load(f.profiles, there, leaving) - _pair_load(f.profiles, there, returning)
        guess = penalty(largest(own - lost) + own_offset, share)
        if guess + penalty(largest(other + gained) + other_offset, share) <= allowed and not (
            _refuses(f.allowed, move.other, leaving) | _refuses(f.allowed, move.own, returning)
        ):
            return Exchange(leaving, returning, guess, failures)
    return Exchange((nobody, nobody), (nobody, nobody), 0.0, TRIES)
