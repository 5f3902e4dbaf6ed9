"""The annealer's own view of a schedule: a row of jobs for each factory, with its loads and makespan."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.sequences import SPARE_ROWS, new_rows
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros, load, move_items, spread, store
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.spans import VALUE, insertion_spans, span, value_at
from fdafsp_cli.search.state import Ints, Longs, Search, first_table


class Loads(NamedTuple):
    """There are two more rows than factories. A move is built in those, and is accepted by trading row numbers.

    The job number after the last stands for no job. It has no work, and is eligible everywhere.
    """

    lead: Longs  # as in Search
    assembly: Longs
    weights: Longs
    allowed: Any
    counters: Longs
    tails: Longs
    profiles: Longs  # [factory if unequal, job, stage]: the key of its work on the eight busiest stages
    rows: Longs  # [factory]: its row; then the two spare rows
    jobs: Ints  # [row, position]
    sizes: Longs  # [row]
    loads: Longs  # [row, stage]: the sum of its jobs' profiles
    spans: Longs  # [row, lane]: its makespan
    penalties: NDArray[np.float64]  # [row]
    targets: Longs  # [lane]: the makespan to get under


def new_loads(s: Search, work: Longs, schedule: Sequence[Sequence[int]]) -> Loads:
    """`work[factory if unequal, job, stage]` is in keys. Loads and makespans are left to be measured."""
    lanes, rows = len(s.weights), s.factories + SPARE_ROWS
    busiest = np.argsort(-work.sum(axis=1).max(axis=0), kind="stable")[:WIDTH]
    profiles = aligned_zeros((len(work), s.jobs + 1, WIDTH))
    profiles[:, :-1, : len(busiest)] = work[:, :, busiest]
    return Loads(
        s.lead,
        s.assembly,
        s.weights,
        None if s.allowed is None else np.column_stack([s.allowed, np.ones(s.factories, bool)]),
        s.counters,
        s.tails,
        profiles,
        np.arange(rows),
        *new_rows(s, schedule),
        aligned_zeros((rows, WIDTH)),
        np.zeros((rows, lanes), np.int64),
        np.zeros(rows),
        np.zeros(lanes, np.int64),
    )


@inline
def add_loads(f: Loads, factory: int) -> None:
    row, kind, total = np.uint64(f.rows[np.uint64(factory)]), first_table(f.allowed, factory, 1), spread(0)
    for position in range(np.uint64(f.sizes[row])):
        total = total + load(f.profiles, (kind, np.uint32(f.jobs[row, position])))
    store(f.loads, (row,), total)


@inline
def measure(f: Loads, factory: int, row: np.uint64) -> None:
    """Sets the makespan of a row's jobs in a factory."""
    jobs, lanes = segment(f.jobs, row, 0, f.sizes[row]), len(f.weights)
    for lane in range(lanes):
        table = np.uint64(first_table(f.allowed, factory, lanes) + lane)
        f.spans[row, np.uint64(lane)] = span(f.lead, f.assembly, table, jobs)


@inline
def copy_without(f: Loads, source: np.uint64, target: np.uint64, leaving: tuple[int, int]) -> None:
    """Copies a row's jobs, less two."""
    size = np.uint64(0)
    for position in range(np.uint64(f.sizes[source])):
        job = f.jobs[target, size] = f.jobs[source, position]
        size += np.uint64((job != leaving[0]) & (job != leaving[1]))
    f.sizes[target] = size


@inline
def insert(f: Loads, factory: int, row: np.uint64, job: int) -> None:
    """Puts a job at the best place in a row, ties at random, and sets its makespan."""
    jobs, size, lanes = segment(f.jobs, row, 0, f.sizes[row]), np.uint64(f.sizes[row]), len(f.weights)
    for lane in range(lanes):
        table = np.uint64(first_table(f.allowed, factory, lanes) + lane)
        insertion_spans(f.lead, f.assembly, table, jobs, job, f.tails, lane)
    chosen, least, last_tie = np.uint64(0), KEY_LIMIT, np.uint64(draw_below(f.counters, f.sizes[row] + 1))
    for at in range(size + np.uint64(1)):
        value = value_at(f.weights, f.tails, np.uint64(at))
        chosen, least = (at if value < least + (at <= last_tie) else chosen), min(value, least)
    move_items(f.jobs, (row, chosen), (row, chosen + np.uint64(1)), np.int64(size - chosen))
    f.jobs[row, chosen] = job
    f.sizes[row] += 1
    for lane in range(lanes):
        f.spans[row, np.uint64(lane)] = f.tails[chosen, np.uint64(VALUE + lane)]
