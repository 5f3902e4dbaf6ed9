"""An experiment's progress on stderr: a bar on a terminal, and a line now and then elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from fdafsp_cli.commands.console import console, note

_LINE_SECONDS = 30


def duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else "1 s"


@contextmanager
def progress(done: int, count: int, work: float) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the work of each run that ends. `work` is that of all the runs still to make."""
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    terminal = sys.stderr.isatty()
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    bar = Progress(*columns, console=console(stderr=True), transient=True, refresh_per_second=2, disable=not terminal)
    task = bar.add_task(f"{done:,} of {count:,} runs", total=work)
    began = shown = time.monotonic()
    spent = 0.0

    def advance(amount: float) -> None:
        nonlocal done, spent, shown
        done, spent, now = done + 1, spent + amount, time.monotonic()
        text = f"{done:,} of {count:,} runs, about {duration((now - began) * (work - spent) / spent)} left"
        bar.update(task, completed=spent, description=text)
        if not terminal and now - shown >= _LINE_SECONDS:
            shown = now
            note(text)

    with bar if terminal else nullcontext():
        yield advance
