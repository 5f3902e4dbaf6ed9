"""Watching one search from the terminal: its progress, the first compilation, and Ctrl-C."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Self

from fdafsp_cli.commands.console import console, note, printable
from fdafsp_cli.model.fuzzy import format_number

if TYPE_CHECKING:
    from fdafsp_cli.search.run import Run

_ECHO_SECONDS = 1.0  # launchers pass on a Ctrl-C that the terminal has already sent


class Interruption:
    """Turns Ctrl-C into a flag, since an exception inside Numba's compiler can be swallowed. A second one quits."""

    def __init__(self) -> None:
        self.requested = False
        self._since = 0.0

    def __enter__(self) -> Self:
        self._before = signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._before)

    def _handle(self, *_: object) -> None:
        if not self.requested:
            self.requested, self._since = True, time.monotonic()
            # A handler may run in the middle of a print, so it can't use the buffered stream.
            os.write(2, b"\nStopping. Press Ctrl-C again to quit without a result.\n")
        elif time.monotonic() - self._since > _ECHO_SECONDS:
            raise KeyboardInterrupt


@contextmanager
def live_progress(algorithm: str, interruption: Interruption) -> Iterator[Callable[["Run"], bool]]:
    """Yields a run's watcher. The bar is drawn only on a terminal, by a thread whose time is not the run's."""
    from fdafsp_cli.search.clock import on_first_compile

    with ExitStack() as stack:
        notice = f"Compiling {algorithm} for its first run. This takes some seconds, outside the budget."
        stack.enter_context(on_first_compile(lambda: note(notice)))
        if not sys.stderr.isatty():
            yield lambda run: interruption.requested
            return

        from rich.progress import BarColumn, Progress, TextColumn

        columns = BarColumn(20), TextColumn("{task.percentage:3.0f}%  {task.description}", markup=False)
        bar = stack.enter_context(Progress(*columns, console=console(stderr=True), transient=True))
        task = bar.add_task(printable(algorithm), total=1)

        def watch(run: "Run") -> bool:
            best, bound = (format_number(run.instance.expected(score)) for score in (run.best_score, run.bound))
            text = f"best {best}, bound {bound}, {run.evaluations:,} evaluations"
            bar.update(task, completed=run.progress, description=text)
            return interruption.requested

        yield watch
