"""Cuts a long phase into batches, so that the clock, the trace and Ctrl-C are seen every millisecond or so."""

from collections.abc import Iterator

from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search

_TIMES_IN_A_BATCH = 4_000_000  # entries of the table of times that a batch may read


def batch_size(s: Search, moves: float = 1) -> int:
    """How many items fit in a batch, if each takes so many moves. The instance alone decides, so runs repeat."""
    return max(1, int(_TIMES_IN_A_BATCH / (s.lead.size * moves)))


def batches(run: Run, count: int, size: int) -> Iterator[tuple[int, int]]:
    """The first and the end of each batch of `count` items, for as long as there is budget."""
    for first in range(0, count, size):
        if first and not run.running():
            return
        yield first, min(first + size, count)
