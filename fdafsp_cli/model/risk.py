"""What a schedule's makespan may turn out to be, if each time is drawn from its triangular distribution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import makespan_ticks
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance, Ticks
from fdafsp_cli.model.schedule import Schedule

MAX_DRAWS = 10_000_000
_CHUNK_VALUES = 20_000  # draws x machines at a time, which stays in the CPU's cache


@dataclass(frozen=True, eq=False)
class Risk:
    """Simulated makespans, and the true extremes: every time at its low value, or at its high one."""

    makespans: NDArray[np.float64]
    best_case: float
    worst_case: float

    @property
    def mean(self) -> float:
        return self.best_case + float((self.makespans - self.best_case).mean())

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.makespans, percent))

    def chance(self, deadline: float) -> float:
        """The fraction of draws that end by the deadline."""
        return float((self.makespans <= deadline).mean())

    def text(self, makespan: float) -> str:
        """A simulated value, to about a thousandth of the range of the draws: further digits are noise."""
        spread = float(np.ptp(self.makespans))
        return format_number(round(makespan, max(0, 3 - math.floor(math.log10(spread)))) if spread else makespan)

    def chance_text(self, deadline: float) -> str:
        """A percentage that says 0% or 100% only where that is certain."""
        if deadline >= self.worst_case:
            return "100%"
        if deadline <= self.best_case:
            return "0%"
        chance, resolution = self.chance(deadline), max(0.001, min(0.5, 3 / len(self.makespans)))
        if chance < 0.001:
            return f"under {resolution:.1%}"
        return f"over {1 - resolution:.1%}" if chance > 0.999 else f"{chance:.1%}"


def simulate(instance: Instance, schedule: Schedule, draws: int, seed: int) -> Risk:
    """Each draw takes every setup and time independently, and runs the schedule with the ordinary max."""
    if not 1 <= draws <= MAX_DRAWS:
        raise InputError(f"found {draws:,} draws to simulate; expected 1 to {MAX_DRAWS:,}")
    extremes = makespan_ticks(instance, schedule, MaxRule.COMPONENTWISE)
    rng = np.random.default_rng(seed)
    makespans = np.zeros(draws)
    size = _CHUNK_VALUES // (instance.machines + 1)
    for start in range(0, draws, size):
        chunk = makespans[start : start + size]
        for sequence in filter(None, schedule):
            np.maximum(chunk, _factory_ends(instance, sequence, len(chunk), rng), out=chunk)
    best, _, worst = instance.fuzzy(extremes)
    return Risk(np.clip(makespans / instance.scale, best, worst), best, worst)


def _factory_ends(
    instance: Instance, sequence: Sequence[int], draws: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    ends = np.zeros((instance.machines + 1, draws))
    for job in sequence:
        setup, time = _draw(instance.setup[job], draws, rng), _draw(instance.time[job], draws, rng)
        ends += setup
        ends[:-1] += time[:-1]
        ends[-1] = ends.max(axis=0) + time[-1]
    return ends[-1]


def _draw(triples: Ticks, draws: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """A row of draws for each triple, as a weighted sum of the larger and the smaller of two uniform numbers.

    Unlike the inverse of the distribution function, this has no branch, no root and no special case for crisp times.
    Each uniform number is the middle of one of 2^16 steps, so that one random word gives four.
    """
    count = len(triples) * draws
    bits = rng.bit_generator.random_raw((count + 1) // 2).view(np.uint16)
    first, second = bits[: 2 * count].reshape(2, -1, draws)
    steps = np.diff(triples) / 2**16
    rise, fall = steps.T[:, :, None].astype(np.float32)
    above_least = rise * np.maximum(first, second).astype(np.float32)
    above_least += fall * np.minimum(first, second).astype(np.float32)
    return above_least.astype(np.float64) + (triples[:, 0] + steps.sum(axis=1) / 2)[:, None]
