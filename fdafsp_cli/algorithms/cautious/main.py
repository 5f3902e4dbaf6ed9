"""Several starts, then rounds of annealing on one sample. A second sample, which no move sees, judges them all."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fdafsp_cli.algorithms.cautious.anneal import Pricing, anneal
from fdafsp_cli.algorithms.cautious.effort import Effort, plan_effort
from fdafsp_cli.algorithms.cautious.sample import Floats, Layout, Sample, draw_sample, measure
from fdafsp_cli.algorithms.cautious.starts import padded_starts
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.search.budget import MOST_EVALUATIONS
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import RANDOM, Longs

_CHECKS = 10  # of the schedule, in a round
_JUDGING_WINDOW = 0.2  # a window reaches either way by this part of the draws that lie beyond the quantile
_LEAST_WIDTH = 1e-4  # of a window, as a part of its value
_LEAST_BLOCKS = 4

# What changes from the start of a round to its end:
_COOLING = 1, 0.03
_USED = 0.125, 1.7  # the share of the sample; all of it for the last fifth
_WINDOW = 0.8, 0.6
_PULL = 0.1, 0.03


class _Judged(NamedTuple):
    quantile: float
    schedule: Schedule


def cautious(run: Run, start: Schedule, confidence: float, seed: int) -> Schedule:
    """The start, or a schedule whose objective has a lower quantile. The run only keeps the budget."""
    effort = plan_effort(run.instance, run.budget, confidence)
    rng = np.random.default_rng(np.random.SeedSequence(abs(seed)).spawn(1)[0])  # apart from a simulation's stream
    unseen = draw_sample(run.instance, run.objective, effort.judging_blocks, rng)

    def judged(schedule: Schedule) -> _Judged:
        measure(unseen, Layout.of(schedule), effort.judging_blocks)
        return _Judged(float(_around(unseen.values, confidence, _JUDGING_WINDOW).mean()), schedule)

    best, starts = judged(start), padded_starts(run, confidence, seed)
    found = [best]
    while best.quantile and (schedule := next(starts, None)):
        found.append(judged(schedule))
        best = _better(best, found[-1])
    if not (best.quantile and run.running()):
        return best.schedule

    sample, counters = (
        draw_sample(run.instance, run.objective, effort.blocks, rng),
        rng.integers(2**62, size=RANDOM + 1),
    )
    origins = sorted(set(found))[: effort.rounds - 1]  # the last round goes on from the best of all
    for rounds_left in range(effort.rounds, 0, -1):
        layout = Layout.of((origins.pop(0) if origins else best).schedule)
        for _ in _round(run, sample, layout, counters, confidence, effort, rounds_left):
            best = _better(best, judged(layout.schedule()))
            if not best.quantile:
                return best.schedule
    return best.schedule


def _better(kept: _Judged, new: _Judged) -> _Judged:
    return new if new.quantile < kept.quantile else kept


def _round(
    run: Run, sample: Sample, layout: Layout, counters: Longs, confidence: float, effort: Effort, rounds_left: int
) -> Iterator[None]:
    """Anneals the layout in place, and pauses whenever it is worth judging."""
    able, began, blocks, checks = np.array(run.instance.allowed), run.progress, 0, 0
    while run.running() and (fraction := (run.progress - began) * rounds_left / (1 - began)) < 1:
        wanted = min(effort.blocks, max(_LEAST_BLOCKS, round(effort.blocks * _between(_USED, fraction))))
        if wanted != blocks:
            blocks = wanted
            measure(sample, layout, blocks)
        pricing = _pricing(sample.values[:blocks], confidence, fraction)
        temperature = effort.heat * _between(_COOLING, fraction) * (pricing.high - pricing.low)
        allowance = (run.budget.max_evaluations or MOST_EVALUATIONS) - run.evaluations
        run.charge(anneal(sample, layout, able, counters, pricing, temperature, allowance, effort.step))
        if fraction * _CHECKS >= checks + 1:
            checks = math.floor(fraction * _CHECKS)
            yield
    if blocks:
        yield


def _pricing(values: Floats, confidence: float, fraction: float) -> Pricing:
    low, high = _around(values, confidence, _between(_WINDOW, fraction))[[0, -1]].tolist()
    high = high or float(values.max())  # where hardly a draw has a late job, the few that do still count
    low, high = low - _LEAST_WIDTH * high, high + _LEAST_WIDTH * high
    inside, pull = float(np.mean((low <= values) & (values <= high))), _between(_PULL, fraction)
    return Pricing(low, high, (1 - pull) / inside, pull, len(values))


def _around(values: Floats, confidence: float, window: float) -> Floats:
    """The values that rank near the quantile, in order."""
    reach = window * min(confidence, 1 - confidence)
    first, last = (int(level * values.size) for level in (confidence - reach, confidence + reach))
    return np.sort(values, axis=None)[first : last + 1]


def _between(ends: tuple[float, float], fraction: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** fraction
