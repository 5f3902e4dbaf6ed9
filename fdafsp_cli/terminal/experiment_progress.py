"""An experiment's progress on stderr: a bar on a terminal, and a line now and then elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from fdafsp_cli.terminal.console import console, note

_LINE_SECONDS = 30
_NOMINAL_SECONDS = 2.0  # the weight of the planned pace beside the measured one


def duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else "1 s"


class Forecast:
    """The time left. The pace of the first `warm_up` runs is left out, since they may have had to compile."""

    def __init__(self, work: float, slots: int, warm_up: int) -> None:
        self.work, self.spent = work, 0.0
        self._slots, self._warm_up = max(1, slots), max(1, warm_up)
        self._began = self._spent_before = 0.0

    def add(self, work: float, now: float) -> float:
        """Notes a run that ended at `now`, and returns the seconds left."""
        self.spent += work
        if self._warm_up:
            self._warm_up, self._began, self._spent_before = self._warm_up - 1, now, self.spent
        passed, done = now - self._began, self.spent - self._spent_before
        return (self.work - self.spent) * (passed + _NOMINAL_SECONDS) / (done + _NOMINAL_SECONDS * self._slots)


@contextmanager
def progress(done: int, count: int, forecast: Forecast) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the work of each run that ends."""
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    terminal = sys.stderr.isatty()
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console(stderr=True), transient=True, refresh_per_second=2, disable=not terminal)
    task = bar.add_task(f"{done:,} of {count:,} runs", total=forecast.work)
    shown = time.monotonic()

    def advance(amount: float) -> None:
        nonlocal done, shown
        done, now = done + 1, time.monotonic()
        text = f"{done:,} of {count:,} runs, about {duration(forecast.add(amount, now))} left"
        bar.update(task, completed=forecast.spent, description=text)
        if not terminal and now - shown >= _LINE_SECONDS:
            shown = now
            note(text)

    with bar if terminal else nullcontext():
        yield advance
