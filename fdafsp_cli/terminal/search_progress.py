"""Watching one search from the terminal: its progress, and the first compilation."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.terminal.console import console, note, printable
from fdafsp_cli.terminal.interruption import Interruption

if TYPE_CHECKING:
    from fdafsp_cli.planning.progress import Progress


@contextmanager
def live_progress(
    algorithm: str, interruption: Interruption, *, for_risk: bool = False
) -> Iterator[Callable[["Progress"], bool]]:
    """Yields a run's watcher. The bar is drawn only on a terminal, by a thread whose time is not the run's."""
    from fdafsp_cli.compiler.clock import on_first_compile

    with ExitStack() as stack:
        notice = f"Compiling {algorithm} for this kind of problem. This happens once, outside the budget."
        stack.enter_context(on_first_compile(lambda: note(notice)))
        if not sys.stderr.isatty():
            yield lambda _: interruption.requested
            return

        from rich import progress as rich

        columns = rich.BarColumn(20), rich.TextColumn("{task.percentage:3.0f}%  {task.description}", markup=False)
        bar = stack.enter_context(rich.Progress(*columns, console=console(stderr=True), transient=True))
        task = bar.add_task(printable(algorithm), total=1)

        def watch(progress: "Progress") -> bool:
            best, bound = format_number(progress.expected), format_number(progress.lower_bound)
            state = "planning for risk" if for_risk else f"best {best}, bound {bound}"
            bar.update(task, completed=progress.fraction, description=f"{state}, evaluations {progress.evaluations:,}")
            return interruption.requested

        yield watch
