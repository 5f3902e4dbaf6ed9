"""The annealer's own view of a schedule: a row of jobs for each factory, with its loads and makespan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros, larger, largest, load, move_items, spread, store
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import FINISH, WORK, Ints, Longs, Search

SPARE_PLACES = 3  # at the end of a row: two jobs may arrive, and insertion reads one place further
_CELLS = 20_000_000  # a row has room for all jobs, unless the rows together would have more places than this


class Floor(NamedTuple):
    """There are two more rows than factories. A move is built in those, and is accepted by trading row numbers."""

    lead: Longs  # as in Search
    assembly: Longs
    weights: Longs
    counters: Longs
    profiles: Longs  # [job, stage]: the key of its work on the eight busiest stages; the last row is no job
    rows: Longs  # [factory]: its row; then the two spare rows
    jobs: Ints  # [row, position]
    sizes: Longs  # [row]
    loads: Longs  # [row, stage]: the sum of its jobs' profiles
    spans: Longs  # [row, lane]: its makespan
    penalties: NDArray[np.float64]  # [row]
    targets: Longs  # [lane]: the makespan to get under
    tails: Longs  # working space for insertion
    prices: Longs  # [lane, place]: the same


def empty_floor(s: Search, work: Longs) -> Floor:
    """`work[job, stage]` is in keys."""
    lanes, rows = len(s.weights), s.factories + 2
    room = min(s.jobs, max(_CELLS // rows, 2 * s.jobs // s.factories)) + SPARE_PLACES
    busiest = np.argsort(-work.sum(axis=0), kind="stable")[:WIDTH]
    profiles = aligned_zeros((s.jobs + 1, WIDTH))
    profiles[:-1, : len(busiest)] = work[:, busiest]
    return Floor(
        s.lead,
        s.assembly,
        s.weights,
        s.counters,
        profiles,
        np.arange(rows),
        np.zeros((rows, room), np.int32),
        np.zeros(rows, np.int64),
        aligned_zeros((rows, WIDTH)),
        np.zeros((rows, lanes), np.int64),
        np.zeros(rows),
        np.zeros(lanes, np.int64),
        aligned_zeros((room, WIDTH)),
        np.zeros((lanes, room), np.int64),
    )


@inline
def add_loads(f: Floor, row: np.uint64) -> None:
    total = spread(0)
    for position in range(np.uint64(f.sizes[row])):
        total = total + load(f.profiles, (np.uint32(f.jobs[row, position]),))
    store(f.loads, (row,), total)


@inline
def measure(f: Floor, row: np.uint64) -> None:
    """Computes a row's makespan, as search/evaluator.py does."""
    for lane in range(np.uint64(len(f.weights))):
        wait, work = spread(0), 0
        for block in range(f.lead.shape[1]):
            lead, work = spread(0), 0
            for position in range(np.uint64(f.sizes[row])):
                job = np.uint32(f.jobs[row, position])
                lead = lead + load(f.lead, (lane, block, job))
                wait = larger(wait, lead + spread(f.assembly[lane, job, FINISH]))
                work += f.assembly[lane, job, WORK]
        f.spans[row, lane] = work + largest(wait)


@inline
def copy_without(f: Floor, source: np.uint64, target: np.uint64, one: int, other: int) -> None:
    """Copies a row's jobs, less two."""
    size = np.uint64(0)
    for position in range(np.uint64(f.sizes[source])):
        job = f.jobs[target, size] = f.jobs[source, position]
        size += np.uint64((job != one) & (job != other))
    f.sizes[target] = size


@inline
def insert(f: Floor, row: np.uint64, job: np.uint64) -> None:
    """Puts a job at the best place in a row, ties at random, and sets its makespan. See search/insertion.py."""
    size, lanes = np.uint64(f.sizes[row]), np.uint64(len(f.weights))
    for lane in range(lanes):
        finish = spread(f.assembly[lane, job, FINISH])
        for block in range(f.lead.shape[1]):
            tail, work = spread(-KEY_LIMIT), f.assembly[lane, job, WORK]
            store(f.tails, (size,), finish)
            for place in range(np.int64(size) - 1, -1, -1):
                other = np.uint32(f.jobs[row, np.uint64(place)])
                tail = larger(tail, spread(f.assembly[lane, other, FINISH])) + load(f.lead, (lane, block, other))
                store(f.tails, (place,), larger(tail, finish))
                work += f.assembly[lane, other, WORK]
            lead, wait, added = spread(0), spread(0), load(f.lead, (lane, block, job))
            for at in range(size + np.uint64(1)):
                span = work + largest(larger(wait, lead + added + load(f.tails, (at,))))
                f.prices[lane, at] = max(span, f.prices[lane, at]) if block else span
                other = np.uint32(f.jobs[row, at])  # past the end it is some job, and is not used
                lead = lead + load(f.lead, (lane, block, other))
                wait = larger(wait, lead + spread(f.assembly[lane, other, FINISH]))
    chosen, least, last_tie = np.uint64(0), KEY_LIMIT, np.uint64(draw_below(f.counters, f.sizes[row] + 1))
    for at in range(size + np.uint64(1)):
        price = f.prices[0, at]
        if lanes > 1:
            price = f.weights[0] * price + f.weights[1] * f.prices[1, at] + f.weights[2] * f.prices[2, at]
        chosen, least = (at if price < least + (at <= last_tie) else chosen), min(price, least)
    move_items(f.jobs, (row, chosen), (row, chosen + np.uint64(1)), np.int64(size - chosen))
    f.jobs[row, chosen] = job
    f.sizes[row] += 1
    for lane in range(lanes):
        f.spans[row, lane] = f.prices[lane, chosen]
