"""The arrays that compiled code works on: an instance's times, and a pool of solutions in numbered slots."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import BYTES, differ, load, store

Longs = NDArray[np.int64]
Ints = NDArray[np.int32]

EVALUATIONS, ALLOWANCE, RANDOM, BEST_COST, OFFSET, UNFOCUSED = range(6)  # the places in Search.counters
WORK, FINISH = range(2)  # the last axis of Search.assembly
DUE, WEIGHT = range(2)  # the last axis of Search.terms
PICKED, ELEMENT, PLACE, CHANGED = range(4)  # the rows of Search.marks; PICKED and CHANGED are zero between calls


class Search(NamedTuple):
    """A solution is the paper's string: a permutation of the jobs 0..n-1 and the separators n..n+F-2.

    Factory f holds `order[slot, starts[slot, f] : starts[slot, f + 1] - 1]`. A solution under construction lacks
    some jobs, and its string is shorter. Times are crisp, on one *lane* of keys or on three lanes of components.
    There is a *table* of times for each lane, and where factories are unequal for each lane of each factory.

    Numba compiles anew for each combination of `terms`, `allowed` and `constraints` being None, so no kind pays for
    another. With `constraints` there is always `allowed`.
    """

    jobs: int
    factories: int  # if they are equal, no more than jobs, since the rest would stay empty
    lead: Longs  # [table, block of 8 machines, job, machine]: the job's setup and time there, less those of assembly
    assembly: Longs  # [table, job]: WORK is the setup and time of assembly, FINISH its time alone
    weights: Longs  # [lane]: the weighted sum of the lanes is a key
    terms: Any  # [lane, job]: its DUE date, and the WEIGHT of each tick after that; None for the makespan
    allowed: Any  # [factory, job]: whether it can make the job; None for equal factories
    order: Ints  # [slot, position]
    starts: Ints  # [slot, factory]
    spans: Longs  # [slot, factory x lanes + lane]: its makespan. For a sum: each factory's cost, then each job's
    cost: Longs  # [slot]: the key of the objective; lower is better
    critical: Longs  # [slot]: the factory whose makespan ranks highest, or that costs the most
    best: Ints  # the string of the best complete solution that the run has evaluated
    counters: Longs
    marks: Ints  # working space for the crossover and for repairs
    tails: Longs  # working space for insertion and for sums
    constraints: Any  # the Times of search/recurrence.py; None without changeovers, release dates and started jobs


@inline
def exhausted(s: Search) -> bool:
    """Whether the budget is spent. From then on moves evaluate nothing, and give unchanged copies."""
    return s.counters[EVALUATIONS] >= s.counters[ALLOWANCE]


@inline
def factory_size(s: Search, slot: int, factory: int) -> int:
    row = np.uint64(slot)
    return s.starts[row, np.uint64(factory + 1)] - s.starts[row, np.uint64(factory)] - 1


@inline
def factory_start(s: Search, slot: int, factory: int) -> int:
    """The position in the string of a factory's first job."""
    return s.starts[np.uint64(slot), np.uint64(factory)] + 0


@inline
def first_table(allowed: Any, factory: int, lanes: int) -> int:
    """The table of a factory's first lane."""
    if allowed is None:
        return 0
    return factory * lanes


@inline
def ineligible(allowed: Any, factory: int, job: int) -> bool:
    if allowed is None:
        return False
    return not allowed[np.uint64(factory), np.uint64(job)]


@inline
def factory_at(s: Search, slot: int, position: int) -> int:
    """The factory of the job at a position in the string."""
    factory = 0
    for other in range(1, s.factories):
        factory += factory_start(s, slot, other) <= position
    return factory


@inline
def copy(s: Search, source: int, target: int) -> None:
    """Copies a solution to another slot. Rows are padded to whole vectors."""
    for at in range(0, s.order.shape[1], BYTES // 4):
        store(s.order, (target, at), load(s.order, (source, at)))
    for at in range(0, s.starts.shape[1], BYTES // 4):
        store(s.starts, (target, at), load(s.starts, (source, at)))
    for at in range(0, s.spans.shape[1], BYTES // 8):
        store(s.spans, (target, at), load(s.spans, (source, at)))
    s.cost[np.uint64(target)] = s.cost[np.uint64(source)]
    s.critical[np.uint64(target)] = s.critical[np.uint64(source)]


@inline
def same(s: Search, a: int, b: int) -> bool:
    """Whether two slots hold one complete string."""
    if s.cost[a] != s.cost[b]:
        return False
    different = False
    for at in range(0, s.order.shape[1], BYTES // 4):
        different |= differ(load(s.order, (a, at)), load(s.order, (b, at)))
    return not different
