"""Telling the caller of `solve` how far it has got."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from fdafsp_cli.solver import Result


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the budget
    expected: float  # the objective's best expected value so far
    lower_bound: float
    evaluations: int
    cpu_seconds: float


class Reporter:
    """Joins the workers' progress, and that of a plan's two steps, into one."""

    def __init__(self, on_progress: Callable[[Progress], bool | None] | None) -> None:
        self.stopped = False
        self._on_progress = on_progress
        self._first, self._share = 0.0, 1.0
        self._earlier: Result | None = None

    def begin_step(self, share: float, earlier: Result | None = None) -> None:
        """The step has that share of the budget. A later one goes on showing the value and bound of the `earlier`."""
        self._first, self._share, self._earlier = 1 - share if earlier else 0, share, earlier

    def report(self, workers: Sequence[Progress]) -> None:
        if self.stopped or self._on_progress is None:
            return
        fraction = self._first + self._share * fmean(each.fraction for each in workers)
        best, bound = min(each.expected for each in workers), max(each.lower_bound for each in workers)
        evaluations, seconds = sum(each.evaluations for each in workers), sum(each.cpu_seconds for each in workers)
        if earlier := self._earlier:
            best, bound = earlier.expected_value, earlier.lower_bound
            evaluations, seconds = evaluations + earlier.evaluations, seconds + earlier.cpu_seconds
        self.stopped = bool(self._on_progress(Progress(fraction, best, bound, evaluations, seconds)))
