"""Seeded random numbers (SplitMix64), the same on every machine. The state is one of the run's counters."""

import hashlib

import numpy as np

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.search.state import RANDOM, Longs, Search

_STEP = 0x9E3779B97F4A7C15 - 2**64


def first_state(seed: int) -> int:
    """Hashed, so that neighbouring seeds give unrelated streams."""
    return int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:8], "little", signed=True)


@inline
def random_bits(counters: Longs) -> np.uint64:
    bits = np.uint64(counters[RANDOM]) + np.uint64(_STEP)
    counters[RANDOM] = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def draw_below(counters: Longs, count: int) -> int:
    return int(np.int64(((random_bits(counters) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32)))


@inline
def draw_uniform(counters: Longs) -> float:
    return float(np.int64(random_bits(counters) >> np.uint64(11)) * 2.0**-53)


@inline
def below(s: Search, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return draw_below(s.counters, count)


@inline
def below_except(s: Search, count: int, excluded: int) -> int:
    """A whole number from 0 to count - 1 other than `excluded`, unless there is no other."""
    drawn = below(s, count - 1)
    return drawn + (drawn >= excluded) if count > 1 else 0


@inline
def uniform(s: Search) -> float:
    """A number from 0 up to 1."""
    return draw_uniform(s.counters)
