"""Watching one search from the terminal: its progress, and the first compilation."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.terminal.console import console, note, printable
from fdafsp_cli.terminal.interruption import Interruption

if TYPE_CHECKING:
    from fdafsp_cli.search.run import Run


@contextmanager
def live_progress(algorithm: str, interruption: Interruption) -> Iterator[Callable[["Run"], bool]]:
    """Yields a run's watcher. The bar is drawn only on a terminal, by a thread whose time is not the run's."""
    from fdafsp_cli.compiler.clock import on_first_compile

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
