"""A schedule as the annealers hold it: a row of jobs for each factory, and two spare rows to build a move in."""

from collections.abc import Sequence

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.evaluator import evaluate
from fdafsp_cli.search.state import EVALUATIONS, Ints, Longs, Search

SPARE_ROWS = 2
SPARE_PLACES = 3  # at the end of a row, for the jobs that may arrive
_CELLS = 20_000_000  # a row has room for all jobs, unless the rows together would have more places than this


def new_rows(s: Search, schedule: Sequence[Sequence[int]]) -> tuple[Ints, Longs]:
    """`jobs[row, position]` and `sizes[row]`."""
    rows = s.factories + SPARE_ROWS
    room = min(s.jobs, max(_CELLS // rows, 2 * max(map(len, schedule)))) + SPARE_PLACES
    jobs, sizes = np.zeros((rows, room), np.int32), np.zeros(rows, np.int64)
    fill_rows(jobs, sizes, schedule)
    return jobs, sizes


def fill_rows(jobs: Ints, sizes: Longs, schedule: Sequence[Sequence[int]]) -> None:
    for factory, sequence in enumerate(schedule[: len(sizes) - SPARE_ROWS]):
        jobs[factory, : len(sequence)], sizes[factory] = sequence, len(sequence)


@inline
def write_string(string: Ints, rows: Longs, jobs: Ints, sizes: Longs, separator: int) -> None:
    """Writes the factories' rows as a Search's string. `separator` is the first one: the number of jobs."""
    at, factories = 0, len(rows) - SPARE_ROWS
    for factory in range(factories):
        row = np.uint64(rows[factory])
        for position in range(np.uint64(sizes[row])):
            string[np.uint64(at) + position] = jobs[row, position]
        at += sizes[row] + 1
        if factory + 1 < factories:
            string[at - 1] = separator + factory


@kernel
def hand_over(s: Search) -> None:
    """Gives the run the string in slot 0. It was counted as an evaluation when it was found."""
    s.counters[EVALUATIONS] -= 1
    evaluate(s, 0)
