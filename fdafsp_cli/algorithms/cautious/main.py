"""Rounds of annealing on one sample. A second sample, which no move sees, says which schedule is kept.

Work is counted in rough nanoseconds, never read from a clock, so that a seed gives one result.
"""

import math
from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.cautious.anneal import Pricing, anneal
from fdafsp_cli.algorithms.cautious.sample import Floats, Layout, Sample, block_values, draw_sample, measure
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.search.budget import MOST_EVALUATIONS
from fdafsp_cli.search.rng import first_state
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import RANDOM, Longs

_STEP_WORK = 2_000_000
_BLOCKS_PER_MOVE = 4  # on average, since most moves are turned down early
_VALUE_WORK, _DRAWING_SHARE = 8, 0.05  # to draw one number for each sample; and the most of the budget for that
_MOST_BLOCKS, _MOST_VALUES = 256, 2**24  # of a sample
_BLOCKS_PER_ROOT = 0.3  # of the number of moves
_ROUND_MOVES, _MOST_ROUNDS = 300, 10  # the moves are for each pair of jobs
_CHECKS = 10  # in a round

# What changes from the start of a round to its end:
_UPHILL = 0.02, 0.0005  # the share of the moves that are kept though they raise the price
_USED = 0.125, 1  # the share of the sample that is used
_WINDOW = 0.8, 0.6  # its reach either way, as a part of the draws beyond the quantile
_PULL = 0.1, 0.03
_DOUBT, _SWAPS, _NEAR = 1.0, 0.6, 0.5


def cautious(run: Run, start: Schedule, confidence: float, seed: int) -> Schedule:
    """The start, or a schedule whose objective has a lower quantile. The run only keeps the budget."""
    instance = run.instance
    moves = run.budget.max_evaluations or 1e9 * run.limit / (_BLOCKS_PER_MOVE * _block_work(instance))
    blocks, rng = _sample_blocks(instance, moves), np.random.default_rng(np.random.SeedSequence(abs(seed)).spawn(1)[0])
    sample, unseen = (draw_sample(instance, run.objective, blocks, rng) for _ in range(2))
    counters = np.full(RANDOM + 1, first_state(seed))

    def judged(layout: Layout) -> float:
        measure(unseen, layout, blocks)
        return float(np.quantile(unseen.values, confidence))

    best, least = start, judged(Layout.of(start))
    for rounds_left in range(int(np.clip(moves / (_ROUND_MOVES * instance.jobs**2), 1, _MOST_ROUNDS)), 0, -1):
        layout = Layout.of(best)
        for _ in _round(run, sample, layout, counters, confidence, rounds_left):
            if (quantile := judged(layout)) < least:
                best, least = layout.schedule(), quantile
    return best


def _block_work(instance: Instance) -> float:
    """Of running two factories through one block of draws."""
    return 60 + 3 * (instance.machines + 3) * max(1, instance.jobs / instance.factories) + 4 * instance.factories


def _sample_blocks(instance: Instance, moves: float) -> int:
    """The more moves are tried, the more draws it takes to keep them from fitting the draws' accidents."""
    affordable = _DRAWING_SHARE * moves * _BLOCKS_PER_MOVE * _block_work(instance) / _VALUE_WORK
    most = min(affordable, _MOST_VALUES) / block_values(instance)
    return int(np.clip(min(_BLOCKS_PER_ROOT * math.sqrt(moves), most), 1, _MOST_BLOCKS))


def _round(
    run: Run, sample: Sample, layout: Layout, counters: Longs, confidence: float, rounds_left: int
) -> Iterator[None]:
    """Anneals the layout in place, and pauses whenever it is worth judging.

    The temperature steers the share of uphill moves, which means the same for every objective and unit.
    """
    able, step = np.array(run.instance.allowed), 1 + int(_STEP_WORK / _block_work(run.instance))
    began, blocks, checks, temperature = run.progress, 0, 0, 0.0
    while run.running() and (fraction := (run.progress - began) * rounds_left / (1 - began)) < 1:
        wanted = max(min(len(sample.values), 4), round(len(sample.values) * _between(_USED, min(1, fraction / 0.8))))
        if wanted != blocks:
            blocks = wanted
            measure(sample, layout, blocks)
        pricing = _pricing(sample.values[:blocks], confidence, fraction)
        temperature = temperature or 1e-3 * (pricing.high - pricing.low)
        allowance = (run.budget.max_evaluations or MOST_EVALUATIONS) - run.evaluations
        tried, uphill = anneal(sample, layout, able, counters, pricing, temperature, allowance, step)
        run.charge(tried)
        aim = tried * _between(_UPHILL, fraction)
        temperature *= 0.7 if fraction > 0.97 else math.exp(0.2 * (aim - uphill) / (max(aim, uphill) + 5))
        if int(fraction * _CHECKS) > checks:
            checks = int(fraction * _CHECKS)
            yield
    yield


def _pricing(values: Floats, confidence: float, fraction: float) -> Pricing:
    reach, pull = _between(_WINDOW, fraction) * min(confidence, 1 - confidence), _between(_PULL, fraction)
    ranks = [int(level * values.size) for level in (confidence - reach, confidence + reach)]
    low, high = np.sort(values, axis=None)[ranks].tolist()
    low, high = low - 1e-4 * high, high + 1e-4 * high
    inside = np.count_nonzero((low <= values) & (values <= high)) / values.size
    return Pricing(low, high, float((1 - pull) / inside), pull, len(values), _DOUBT, _SWAPS, _NEAR)


def _between(ends: tuple[float, float], fraction: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** fraction
