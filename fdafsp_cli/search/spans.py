"""The recurrence for one factory's makespan, on one table of crisp times and a view of its jobs.

Write A(j) for the end of job j's assembly, and S(j) for the assembly work up to and including j. The decoder's
recurrence becomes A(j) - S(j) = max(A(i) - S(i), lead(j, k) + pa(j) over machines k), where lead(j, k) is machine k's
work up to j less S(j). So a factory's makespan is its assembly work plus the largest such wait, and each machine's
largest wait can be found on its own, eight machines at once.
"""

from typing import Any

import numpy as np

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import WIDTH, larger, largest, load, spread, store
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.state import FINISH, WORK, Ints, Longs

VALUE = WIDTH  # a row of `tails` is a vector, then a place's value on each lane
TAILS_WIDTH = 2 * WIDTH


@inline
def fold(lead: Longs, assembly: Longs, table: np.uint64, block: int, jobs: Ints) -> tuple[Any, Any, int]:
    """After these jobs: the leads and the largest waits of one block of machines, and the assembly work."""
    ahead, wait, work = spread(0), spread(0), 0
    for position in range(np.uint64(len(jobs))):
        job = np.uint32(jobs[position])
        ahead = ahead + load(lead, (table, block, job))
        wait = larger(wait, ahead + spread(assembly[table, job, FINISH]))
        work += assembly[table, job, WORK]
    return ahead, wait, work


@inline
def span(lead: Longs, assembly: Longs, table: np.uint64, jobs: Ints) -> int:
    """When the last of these jobs ends."""
    longest, work = spread(0), 0
    for block in range(lead.shape[1]):
        _, wait, work = fold(lead, assembly, table, block, jobs)
        longest = larger(longest, wait)
    return work + largest(longest)


@inline
def insertion_spans(
    lead: Longs, assembly: Longs, table: np.uint64, jobs: Ints, job: int, tails: Longs, lane: int
) -> None:
    """Writes to `tails[place, VALUE + lane]` the makespan with one more job at each place.

    All places take O(jobs x machines) together, from the longest paths before and after each, as in Taillard (1990).
    """
    size, column, new = np.uint64(len(jobs)), np.uint64(VALUE + lane), np.uint64(job)
    finish = spread(assembly[table, new, FINISH])
    for block in range(lead.shape[1]):
        tail, work = spread(-KEY_LIMIT), assembly[table, new, WORK]
        store(tails, (size,), finish)
        for place in range(len(jobs) - 1, -1, -1):
            other = np.uint32(jobs[np.uint64(place)])
            tail = larger(tail, spread(assembly[table, other, FINISH])) + load(lead, (table, block, other))
            store(tails, (place,), larger(tail, finish))
            work += assembly[table, other, WORK]
        ahead, wait, added, at = spread(0), spread(0), load(lead, (table, block, new)), np.uint64(0)
        while True:
            end = work + largest(larger(wait, ahead + added + load(tails, (at,))))
            tails[at, column] = max(end, tails[at, column]) if block else end
            if at == size:
                break
            other, at = np.uint32(jobs[at]), at + np.uint64(1)
            ahead = ahead + load(lead, (table, block, other))
            wait = larger(wait, ahead + spread(assembly[table, other, FINISH]))


@inline
def value_at(weights: Longs, tails: Longs, place: np.uint64) -> int:
    """The key of the makespan that `insertion_spans` found for a place."""
    value = tails[place, VALUE]
    if len(weights) > 1:
        value = weights[0] * value + weights[1] * tails[place, VALUE + 1] + weights[2] * tails[place, VALUE + 2]
    return value
