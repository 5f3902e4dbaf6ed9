"""Scales each run's budget by how fast its own worker replays borrowed runs, just before that run."""

import statistics
from collections import deque
from collections.abc import Callable
from dataclasses import replace

from fdafsp_cli.experiment.task import Outcome, Task

_FIRST_SAMPLES = 9
_LATEST = 15  # samples of which the median counts
_SHARE = 0.1  # of the runs' CPU time, for further samples
_MOST_AT_ONCE = 5
_ROOM = 2.0  # times the budget, so that a sample gets as far as the recorded run also in a slow moment


class SpeedGauge:
    """One for each slot, since the machines of a cluster differ, and each of them varies over the hours."""

    def __init__(self, perform: Callable[[Task], Outcome]) -> None:
        self._perform = perform
        self._ratios: deque[float] = deque(maxlen=_LATEST)
        self._unrecorded: list[float] = []
        self._turn, self._credit = 0, 0.0

    def perform(self, task: Task) -> Outcome:
        if not self._ratios:
            for _ in range(_FIRST_SAMPLES):
                self._sample(task)
            self._credit = 0.0
        for _ in range(_MOST_AT_ONCE):
            if self._credit > 0:
                self._sample(task)
        self._credit = min(self._credit, 0.0)
        if not self._ratios:
            return self._perform(replace(task, samples=()))
        factor = float(f"{statistics.median(self._ratios):.4g}")
        outcome = self._perform(replace(task, samples=(), budget=task.budget.part(factor)))
        if outcome.row is None:
            return outcome
        self._credit += _SHARE * float(outcome.row["cpu_seconds"])
        samples, self._unrecorded = "|".join(f"{ratio:.4g}" for ratio in self._unrecorded), []
        return replace(outcome, row=outcome.row | {"budget_factor": str(factor), "speed_samples": samples})

    def _sample(self, task: Task) -> None:
        replay, self._turn = task.samples[self._turn % len(task.samples)], self._turn + 1
        room = _ROOM * (statistics.median(self._ratios) if self._ratios else 1)
        row = self._perform(replace(replay.task, budget=replay.task.budget.part(room))).row
        if row and (seconds := float(row["cpu_seconds"])):
            self._credit -= seconds
            self._ratios.append(seconds / int(row["evaluations"]) / replay.seconds_each)
            self._unrecorded.append(self._ratios[-1])
