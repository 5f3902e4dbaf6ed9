"""The compiled evaluator: one crisp kernel, run on each lane of each factory that changed.

Write A(j) for the end of job j's assembly, and S(j) for the assembly work up to and including j. The decoder's
recurrence becomes A(j) - S(j) = max(A(i) - S(i), lead(j, k) + pa(j) over machines k), where lead(j, k) is machine k's
work up to j less S(j). So a factory's makespan is its assembly work plus the largest such wait, and each machine's
largest wait can be found on its own, eight machines at once.
"""

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import larger, largest, load, spread
from fdafsp_cli.search.state import BEST_COST, EVALUATIONS, FINISH, WORK, Search, exhausted, factory_start


@inline
def update_factory(s: Search, slot: int, factory: int) -> None:
    """Recomputes one factory's makespan."""
    row, lanes = np.uint64(slot), len(s.weights)
    first, end = np.uint64(factory_start(s, slot, factory)), np.uint64(factory_start(s, slot, factory + 1) - 1)
    for lane in range(lanes):
        wait, work = spread(0), 0
        for block in range(s.lead.shape[1]):
            lead, work = spread(0), 0
            for position in range(first, end):
                job = np.uint32(s.order[row, position])
                lead = lead + load(s.lead, (lane, block, job))
                wait = larger(wait, lead + spread(s.assembly[np.uint64(lane), job, FINISH]))
                work += s.assembly[np.uint64(lane), job, WORK]
        s.spans[row, np.uint64(factory * lanes + lane)] = work + largest(wait)


@inline
def update_cost(s: Search, slot: int) -> None:
    """Recomputes the cost and the critical factory from the factories' makespans."""
    row, cost, critical = np.uint64(slot), -1, 0
    if len(s.weights) == 1:
        for factory in range(s.factories):
            span = s.spans[row, np.uint64(factory)]
            critical = factory if span > cost else critical
            cost = max(cost, span)
    else:
        low = likely = high = 0
        for factory in range(s.factories):
            at = 3 * factory
            a, b, c = s.spans[row, np.uint64(at)], s.spans[row, np.uint64(at + 1)], s.spans[row, np.uint64(at + 2)]
            span = s.weights[0] * a + s.weights[1] * b + s.weights[2] * c
            critical = factory if span > cost else critical
            cost, low, likely, high = max(cost, span), max(low, a), max(likely, b), max(high, c)
        cost = s.weights[0] * low + s.weights[1] * likely + s.weights[2] * high
    s.cost[row], s.critical[row] = cost, critical


@inline
def keep_if_best(s: Search, slot: int) -> None:
    """Makes a complete solution the run's best, if it is."""
    cost = s.cost[np.uint64(slot)]
    if cost < s.counters[BEST_COST] and factory_start(s, slot, s.factories) == s.jobs + s.factories:
        s.counters[BEST_COST] = cost
        for position in range(np.uint64(len(s.best))):
            s.best[position] = s.order[np.uint64(slot), position]


@inline
def conclude(s: Search, slot: int) -> None:
    """Ends one evaluation, once the changed factories are up to date."""
    s.counters[EVALUATIONS] += 1
    update_cost(s, slot)
    keep_if_best(s, slot)


@inline
def find_starts(s: Search, slot: int) -> None:
    """Finds where each factory starts in a complete string."""
    row, factory = np.uint64(slot), 1
    for position in range(s.jobs + s.factories - 1):
        s.starts[row, np.uint64(factory)] = position + 1
        factory += s.order[row, np.uint64(position)] >= s.jobs
    s.starts[row, np.uint64(s.factories)] = s.jobs + s.factories


@kernel
def evaluate(s: Search, slot: int) -> None:
    """Evaluates in full the complete string in `order[slot]`. Past the budget, it no longer counts for the run."""
    find_starts(s, slot)
    for factory in range(s.factories):
        update_factory(s, slot, factory)
    if exhausted(s):
        update_cost(s, slot)
    else:
        conclude(s, slot)
