"""The annealer's own view of a schedule: a row of jobs for each factory, with its loads and makespan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.search.jit import inline
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import FINISH, WORK, Ints, Longs, Search
from fdafsp_cli.search.vector import WIDTH, aligned_zeros, larger, largest, load, move_items, spread, store

LOAD, LEAST_FINISH, LEAST_WAIT, SPAN = range(4)  # the last axis of Floor.totals
MOST_MOVED = 3  # jobs that leave one factory in a move
_CELLS = 20_000_000  # a row has room for all jobs, unless the rows together would have more places than this


class Floor(NamedTuple):
    """There are two more rows than factories. A move is built in those, and is accepted by trading row numbers."""

    lead: Longs  # as in Search
    assembly: Longs
    weights: Longs
    counters: Longs
    waits: Longs  # [lane, job]: how long assembly stands idle if the job comes first
    rows: Longs  # [factory]: its row; then the two spare rows
    jobs: Ints  # [row, position]
    sizes: Longs  # [row]
    leads: Longs  # [row, lane, block, machine]: the sum of its jobs' `lead`
    totals: Longs  # [row, lane]: its assembly LOAD, its jobs' least FINISH and wait, and its makespan
    penalties: NDArray[np.float64]  # [row]
    targets: Longs  # [lane]: the makespan to get under
    moved: Longs  # [side of the move, number]: the jobs that leave it
    tails: Longs  # working space for insertion
    prices: Longs  # [lane, place]: the same


def empty_floor(s: Search) -> Floor:
    lanes, blocks = s.lead.shape[:2]
    rows = s.factories + 2
    room = min(s.jobs, max(_CELLS // rows, 2 * s.jobs // s.factories)) + MOST_MOVED + 1
    waits = np.maximum(0, s.lead.max(axis=(1, 3)) + s.assembly[..., FINISH])
    return Floor(
        s.lead,
        s.assembly,
        s.weights,
        s.counters,
        waits,
        np.arange(rows),
        np.zeros((rows, room), np.int32),
        np.zeros(rows, np.int64),
        aligned_zeros((rows, lanes, blocks, WIDTH)),
        np.zeros((rows, lanes, 4), np.int64),
        np.zeros(rows),
        np.zeros(lanes, np.int64),
        np.zeros((2, MOST_MOVED), np.int64),
        aligned_zeros((room, WIDTH)),
        np.zeros((lanes, room), np.int64),
    )


@inline
def measure(f: Floor, row: np.uint64) -> None:
    """Computes a row's loads and makespan from its jobs."""
    for lane in range(np.uint64(len(f.weights))):
        wait, work, least_finish, least_wait = spread(0), 0, KEY_LIMIT, KEY_LIMIT
        for block in range(f.lead.shape[1]):
            lead, work = spread(0), 0
            for position in range(np.uint64(f.sizes[row])):
                job = np.uint32(f.jobs[row, position])
                lead = lead + load(f.lead, (lane, block, job))
                wait = larger(wait, lead + spread(f.assembly[lane, job, FINISH]))
                work += f.assembly[lane, job, WORK]
                least_finish = min(least_finish, f.assembly[lane, job, FINISH])
                least_wait = min(least_wait, f.waits[lane, job])
            store(f.leads, (row, lane, block), lead)
        f.totals[row, lane, LOAD], f.totals[row, lane, SPAN] = work, work + largest(wait)
        f.totals[row, lane, LEAST_FINISH], f.totals[row, lane, LEAST_WAIT] = least_finish, least_wait


@inline
def least_span(f: Floor, row: np.uint64, lane: np.uint64, side: int, leaving: int, arriving: int) -> int:
    """A lower bound, from loads alone, on a row's makespan once the `moved` jobs have changed sides."""
    own, other, longest = np.uint64(side), np.uint64(1 - side), -KEY_LIMIT
    work, finish, wait = f.totals[row, lane, LOAD], f.totals[row, lane, LEAST_FINISH], f.totals[row, lane, LEAST_WAIT]
    for block in range(f.lead.shape[1]):
        lead, work = load(f.leads, (row, lane, block)), f.totals[row, lane, LOAD]
        for at in range(np.uint64(leaving)):
            job = np.uint64(f.moved[own, at])
            lead, work = lead - load(f.lead, (lane, block, job)), work - f.assembly[lane, job, WORK]
        for at in range(np.uint64(arriving)):
            job = np.uint64(f.moved[other, at])
            lead, work = lead + load(f.lead, (lane, block, job)), work + f.assembly[lane, job, WORK]
            finish, wait = min(finish, f.assembly[lane, job, FINISH]), min(wait, f.waits[lane, job])
        longest = max(longest, largest(lead))
    return work + max(longest + finish, wait) if f.sizes[row] - leaving + arriving else 0


@inline
def copy_without(f: Floor, source: np.uint64, target: np.uint64, side: int) -> None:
    """Copies a row's jobs, less those in `moved[side]`."""
    a, b, c = f.moved[np.uint64(side), 0], f.moved[np.uint64(side), 1], f.moved[np.uint64(side), 2]
    size = np.uint64(0)
    for position in range(np.uint64(f.sizes[source])):
        job = f.jobs[target, size] = f.jobs[source, position]
        size += np.uint64((job != a) & (job != b) & (job != c))
    f.sizes[target] = size


@inline
def insert(f: Floor, row: np.uint64, job: np.uint64) -> None:
    """Puts a job at the best place in a row, ties at random, and sets the row's SPAN. See search/insertion.py."""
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
        f.totals[row, lane, SPAN] = f.prices[lane, chosen]
