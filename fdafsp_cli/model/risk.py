"""How a schedule may turn out, if each time is drawn from its triangular distribution."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import changeovers_along, job_ends
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.ticks import NO_DUE, Ticks

DEFAULT_SAMPLES, MAX_SAMPLES = 10_000, 10_000_000
DEFAULT_CONFIDENCE = 0.9
_QUICK_WORK = 100_000_000  # samples x operations, which takes a few seconds
_LEAST_SAMPLES, _LEAST_BEYOND = 1_000, 10  # in all, and beyond a quantile
_CHUNK_VALUES = 20_000  # samples x machines at a time, which stays in the CPU's cache
_MOST_KEPT = 4_000_000  # completion times that are held for the promises, over all jobs
_PROMISE_STEPS = 100  # in a tick


@dataclass(frozen=True, order=True)
class Chance:
    """The share of the samples in which a value kept within a limit."""

    share: float
    samples: int
    certain: bool

    @classmethod
    def of(cls, share: float, samples: int, limit: float, best_case: float, worst_case: float) -> "Chance":
        if limit >= worst_case:
            return cls(1.0, samples, True)
        return cls(share, samples, limit <= best_case and not share)

    def __str__(self) -> str:
        """A percentage that says 0% or 100% only where that is certain."""
        if self.certain:
            return f"{self.share:.0%}"
        resolution = max(0.001, min(0.5, 3 / self.samples))
        if self.share < 0.001:
            return f"under {resolution:.1%}"
        return f"over {1 - resolution:.1%}" if self.share > 0.999 else f"{self.share:.1%}"


@dataclass(frozen=True, eq=False)
class Spread:
    """Simulated values, and the true extremes: every time at its low value, or at its high one."""

    values: NDArray[np.float64]
    best_case: float
    worst_case: float

    @property
    def mean(self) -> float:
        return self.best_case + float((self.values - self.best_case).mean())

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.values, percent))

    def chance(self, limit: float) -> Chance:
        return Chance.of(float((self.values <= limit).mean()), len(self.values), limit, self.best_case, self.worst_case)

    def rounded(self, value: float) -> float:
        """A simulated value, to about a thousandth of the range of the samples: further digits are noise."""
        return value if self._magnitude is None else round(value, max(0, 3 - self._magnitude))

    def text(self, value: float) -> str:
        return format_number(self.rounded(value))

    def promise(self, confidence: float) -> float:
        """A quantile, rounded up to a figure that one would say aloud."""
        quantile = self.percentile(100 * confidence)
        if self._magnitude is None:
            return quantile
        scale = 10 ** max(0, 1 - self._magnitude)
        return min(math.ceil(quantile * scale) / scale, self.worst_case)

    @cached_property
    def _magnitude(self) -> int | None:
        spread = float(np.ptp(self.values))
        return math.floor(math.log10(spread)) if spread else None


@dataclass(frozen=True, eq=False)
class Risk:
    objective: Objective
    value: Spread  # of the objective
    makespan: Spread
    on_time: dict[int, Chance]  # for each job that has a due date
    seed: int
    confidence: float
    promises: tuple[float, ...]  # for each job, the time by which it ends with that confidence

    @property
    def draws(self) -> int:
        return len(self.value.values)


@dataclass(frozen=True, eq=False)
class Caution:
    """The outcome of a plan for risk, on Monte Carlo samples that no search has seen."""

    confidence: float
    risk: Risk
    baseline: Spread  # of the schedule that ignores risk; `risk.value` itself if that schedule was kept


def is_uncertain(instance: Instance) -> bool:
    """Whether any time, setup or changeover is a true range."""
    changeovers = () if instance.changeovers is None else (instance.changeovers.time,)
    return any(np.any(ticks[..., 0] != ticks[..., 2]) for ticks in (*instance.distinct_times, *changeovers))


class _Quantiles:
    """One quantile of each job's completion. Only the samples in the shorter tail beyond it are held.

    If even those would be too many, the quantile is that of the first samples only.
    """

    def __init__(self, jobs: int, samples: int, confidence: float) -> None:
        affordable = int(_MOST_KEPT / jobs / min(confidence, 1 - confidence))
        self._samples = min(samples, max(_LEAST_SAMPLES, affordable))
        rank = max(1, math.ceil(round(confidence * self._samples, 6)))
        self._sign, kept = (1, rank) if confidence < 0.5 else (-1, self._samples + 1 - rank)
        self._tails = np.full((jobs, kept), np.inf)  # the least values of sign x end, with their greatest last

    def add(self, job: int, first: int, ends: NDArray[np.float64]) -> None:
        """Takes a job's ends in the samples from number `first` on."""
        if first < self._samples:
            tail = self._tails[job]
            values = self._sign * ends[: self._samples - first]
            values = np.concatenate([tail, values[values < tail[-1]]]) if first or len(values) < len(tail) else values
            tail[:] = np.partition(values, len(tail) - 1)[: len(tail)]

    def value(self, job: int) -> float:
        return self._sign * self._tails.item(job, -1)


def quick_samples(instance: Instance, confidence: float = DEFAULT_CONFIDENCE) -> int:
    """The samples that follow a search: fewer for a large plan, lest they take much longer than the search did."""
    affordable = _QUICK_WORK // (instance.jobs * (instance.machines + 1)) // _LEAST_SAMPLES * _LEAST_SAMPLES
    return min(DEFAULT_SAMPLES, max(_LEAST_SAMPLES, affordable, round(_LEAST_BEYOND / (1 - confidence))))


def simulate(
    instance: Instance,
    schedule: Schedule,
    samples: int,
    seed: int,
    objective: Objective = Objective.MAKESPAN,
    confidence: float = DEFAULT_CONFIDENCE,
) -> Risk:
    """Each sample takes every changeover, setup and time independently, and runs the schedule with the ordinary max."""
    if not 1 <= samples <= MAX_SAMPLES:
        raise InputError(f"found {samples:,} samples to simulate; expected 1 to {MAX_SAMPLES:,}")
    instance.check_objective(objective)
    rng, due, costs_from = np.random.default_rng(seed), instance.due_dates(), instance.due_dates(objective)
    weights, size = instance.weights, _CHUNK_VALUES // (instance.machines + 1)
    makespans, totals, punctual = np.zeros(samples), np.zeros(samples), np.zeros(instance.jobs, int)
    quantiles = _Quantiles(instance.jobs, samples, confidence)
    for start in range(0, samples if is_uncertain(instance) else 0, size):  # else the extremes below say all
        makespan, total = makespans[start : start + size], totals[start : start + size]
        for factory, sequence in enumerate(schedule):
            for job, end in _ends(instance, factory, sequence, len(total), rng):
                np.maximum(makespan, end, out=makespan)
                quantiles.add(job, start, end)
                if due[job] != NO_DUE:
                    punctual[job] += np.count_nonzero(end <= due[job])
                if objective.is_sum:
                    total += weights[job] * np.maximum(end - costs_from[job], 0)

    def spread(ticks: NDArray[np.float64], of: Objective) -> Spread:
        best, _, worst = instance.fuzzy([_value(instance, [end[part] for end in ends], of) for part in range(3)], of)
        return Spread(np.clip(ticks / instance.value_scale(of), best, worst), best, worst)

    def promise(job: int, best: int, worst: int) -> float:
        steps = math.ceil(min(max(quantiles.value(job), best), worst) * _PROMISE_STEPS)
        return steps / (_PROMISE_STEPS * instance.scale)

    ends = job_ends(instance, schedule, MaxRule.COMPONENTWISE)
    promises = tuple(promise(job, best, worst) for job, (best, _, worst) in enumerate(ends))
    on_time = {
        job: Chance.of(int(punctual[job]) / samples, samples, int(due[job]), best, worst)
        for job, (best, _, worst) in enumerate(ends)
        if due[job] != NO_DUE
    }
    span = spread(makespans, Objective.MAKESPAN)
    value = spread(totals, objective) if objective.is_sum else span
    return Risk(objective, value, span, on_time, seed, confidence, promises)


def _value(instance: Instance, ends: Sequence[int], objective: Objective) -> int:
    """The objective in ticks, for crisp ends of the jobs."""
    if not objective.is_sum:
        return max(ends)
    terms = zip(ends, instance.due_dates(objective).tolist(), instance.weights.tolist(), strict=True)
    return sum(weight * max(end - due, 0) for end, due, weight in terms)


def _ends(
    instance: Instance, factory: int, sequence: Sequence[int], samples: int, rng: np.random.Generator
) -> Iterator[tuple[int, NDArray[np.float64]]]:
    """Each job of one factory in turn, with the end of its assembly in each sample."""
    ends = np.zeros((instance.machines + 1, samples if sequence else 0))
    releases, uses = instance.releases, instance.uses(factory, list(sequence))
    for job, used, changes in zip(sequence, uses, changeovers_along(instance, sequence, factory), strict=True):
        ends += triangular(instance.factory_setup[factory, job], samples, rng)
        if changes.any():
            ends += triangular(changes, samples, rng)
        if releases[job]:
            ends[used] = np.maximum(ends[used], releases[job])
        time = triangular(instance.factory_time[factory, job], samples, rng)
        ends[:-1] += time[:-1]
        ends[-1] = ends.max(axis=0) + time[-1]
        yield job, ends[-1]


def triangular(triples: Ticks, samples: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """A row of samples for each triple, as a weighted sum of the larger and the smaller of two uniform numbers.

    Unlike the inverse of the distribution function, this has no branch, no root and no special case for crisp times.
    Each uniform number is the middle of one of 2^16 steps, so that one random word gives four.
    """
    count = len(triples) * samples
    bits = rng.bit_generator.random_raw((count + 1) // 2).view(np.uint16)
    first, second = bits[: 2 * count].reshape(2, -1, samples)
    steps = np.diff(triples) / 2**16
    rise, fall = steps.T[:, :, None].astype(np.float32)
    above_least = rise * np.maximum(first, second).astype(np.float32)
    above_least += fall * np.minimum(first, second).astype(np.float32)
    return above_least.astype(np.float64) + (triples[:, 0] + steps.sum(axis=1) / 2)[:, None]
