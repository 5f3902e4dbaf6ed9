"""Several starts, then rounds of annealing on one sample. A second sample, which no move sees, judges them all."""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fdafsp_cli.algorithms.auto.blocks.annealer import new_sequences
from fdafsp_cli.algorithms.auto.blocks.moves import Sequences
from fdafsp_cli.algorithms.auto.blocks.settings import move_table
from fdafsp_cli.algorithms.auto.rounds import cooling
from fdafsp_cli.algorithms.auto.sequences import SPARE_ROWS, new_rows
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.planning.request import Request
from fdafsp_cli.planning.risk.anneal import Loss, Moves, anneal
from fdafsp_cli.planning.risk.effort import Effort, plan_effort
from fdafsp_cli.planning.risk.sample import Floats, Sample, draw_sample, for_one_worker, measure
from fdafsp_cli.planning.risk.starts import padded_starts
from fdafsp_cli.planning.workers import Worker
from fdafsp_cli.search.budget import MOST_EVALUATIONS
from fdafsp_cli.search.rng import first_state
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import RANDOM, Longs, Search

_CHECKS = 10  # of the schedule, in a round
_JUDGING_WINDOW = 0.2  # a window reaches either way by this part of the samples that lie beyond the quantile
_LEAST_WIDTH = 1e-4  # of a window, as a part of its value
_LEAST_BLOCKS = 4

# What changes from the start of a round to its end:
_COOLING = cooling(1, 0.17, 0.03, knee=0.5)
_USED = 0.125, 1.7  # the share of the sample; all of it for the last fifth
_WINDOW = 0.8, 0.6
_PULL = 0.1, 0.03


class Judged(NamedTuple):
    quantile: float
    schedule: Schedule


class Samples:
    """The two samples, which all workers share. Each is drawn when it is first needed, within that worker's budget."""

    def __init__(self, request: Request, confidence: float) -> None:
        self.confidence, self.effort = confidence, plan_effort(request.instance, request.budget, confidence)
        self._problem, self._lock = (request.instance, request.objective), threading.Lock()
        self._rng = np.random.default_rng(np.random.SeedSequence(abs(request.seed)).spawn(1)[0])  # not a simulation's
        self._judging: Sample | None = None
        self._searching: tuple[Sample, Longs] | None = None

    def for_judging(self) -> Sample:
        with self._lock:
            self._judging = self._judging or draw_sample(*self._problem, self.effort.judging_blocks, self._rng)
        return for_one_worker(self._judging)

    def for_searching(self, worker: Worker) -> tuple[Sample, Longs]:
        """With the state of the worker's random moves."""
        with self._lock:
            sample, counters = self._searching = self._searching or (
                draw_sample(*self._problem, self.effort.blocks, self._rng),
                self._rng.integers(2**62, size=RANDOM + 1),
            )
        return for_one_worker(sample), counters ^ (first_state(worker.seed) if worker.number else 0)


class _Judge:
    """Keeps a worker's best schedule."""

    def __init__(self, samples: Samples, worker: Worker, s: Search, start: Schedule) -> None:
        self._unseen, self._confidence, self._worker = samples.for_judging(), samples.confidence, worker
        self._s, self.best = s, Judged(math.inf, start)

    def judge(self, schedule: Schedule) -> Judged:
        measure(self._unseen, *new_rows(self._s, schedule), len(self._unseen.values))
        judged = Judged(float(_around(self._unseen.values, self._confidence, _JUDGING_WINDOW).mean()), schedule)
        if judged.quantile < self.best.quantile:
            self.best, self._worker.aim = judged, judged.quantile
        return judged


def lower_quantile(samples: Samples, start: Schedule, worker: Worker) -> Judged:
    """The start, or a schedule whose objective has a lower quantile. It ends early if that is 0."""
    s, effort, confidence = worker.pool(1), samples.effort, samples.confidence
    judge = _Judge(samples, worker, s, start)
    found, starts = [judge.judge(start)], padded_starts(worker, confidence)
    while judge.best.quantile and (schedule := next(starts, None)):
        found.append(judge.judge(schedule))
    if not (judge.best.quantile and worker.running()):
        return judge.best

    sample, counters = samples.for_searching(worker)
    table, ends = move_table(worker.instance, s.factories, worker.objective.is_sum), np.zeros((s.jobs, 1), np.int64)
    moves = Moves(table, counters, ends, np.zeros((SPARE_ROWS, s.jobs), np.int32), np.zeros(SPARE_ROWS, np.int64))
    origins = sorted(set(found))[: effort.rounds - 1]  # the last round goes on from the best of all
    for rounds_left in range(effort.rounds, 0, -1):
        origin = (origins.pop(0) if origins else judge.best).schedule
        q = new_sequences(worker.instance, s, origin)
        for factory, jobs in enumerate(map(list, origin)):
            q.homes[jobs, 0], q.homes[jobs, 1] = factory, range(len(jobs))
        for _ in _round(worker, sample, q, moves, confidence, effort, rounds_left):
            rows = tuple(tuple(q.jobs[factory, : q.sizes[factory]].tolist()) for factory in range(s.factories))
            if not judge.judge(rows + origin[s.factories :]).quantile:
                return judge.best
    return judge.best


def _round(
    run: Run, sample: Sample, q: Sequences, moves: Moves, confidence: float, effort: Effort, rounds_left: int
) -> Iterator[None]:
    """Anneals the sequences in place, and pauses whenever they are worth judging."""
    began, blocks, checks = run.progress, 0, 0
    while run.running() and (fraction := (run.progress - began) * rounds_left / (1 - began)) < 1:
        wanted = min(effort.blocks, max(_LEAST_BLOCKS, round(effort.blocks * _between(_USED, fraction))))
        if wanted != blocks:
            blocks = wanted
            measure(sample, q.jobs, q.sizes, blocks)
        loss = _loss(sample.values[:blocks], confidence, fraction)
        temperature = effort.heat * _COOLING(fraction) * (loss.high - loss.low)
        allowance = (run.budget.max_evaluations or MOST_EVALUATIONS) - run.evaluations
        run.charge(anneal(sample, q, moves, loss, temperature, allowance, effort.step))
        if fraction * _CHECKS >= checks + 1:
            checks = math.floor(fraction * _CHECKS)
            yield
    if blocks:
        yield


def _loss(values: Floats, confidence: float, fraction: float) -> Loss:
    low, high = _around(values, confidence, _between(_WINDOW, fraction))[[0, -1]].tolist()
    high = high or float(values.max())  # where hardly a sample has a late job, the few that do still count
    low, high = low - _LEAST_WIDTH * high, high + _LEAST_WIDTH * high
    inside, pull = float(np.mean((low <= values) & (values <= high))), _between(_PULL, fraction)
    return Loss(low, high, (1 - pull) / inside, pull, len(values))


def _around(values: Floats, confidence: float, window: float) -> Floats:
    """The values that rank near the quantile, in order."""
    reach = window * min(confidence, 1 - confidence)
    first, last = (int(level * values.size) for level in (confidence - reach, confidence + reach))
    return np.sort(values, axis=None)[first : last + 1]


def _between(ends: tuple[float, float], fraction: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** fraction
