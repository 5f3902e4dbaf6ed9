"""The compiled evaluator: it evaluates each factory that changed, and from them the solution."""

import numpy as np

from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.constrained import update_constrained
from fdafsp_cli.search.eligibility import repair
from fdafsp_cli.search.spans import span
from fdafsp_cli.search.state import (
    BEST_COST,
    EVALUATIONS,
    OFFSET,
    Search,
    exhausted,
    factory_size,
    factory_start,
    first_table,
)
from fdafsp_cli.search.sums import add_costs


@inline
def _update_span(s: Search, slot: int, factory: int, unchanged: int) -> None:
    """Recomputes one factory's value. Its first `unchanged` jobs are as they were when that was last done."""
    jobs, lanes = (
        segment(s.order, slot, factory_start(s, slot, factory), factory_size(s, slot, factory)),
        len(s.weights),
    )
    for lane in range(lanes):
        table = np.uint64(first_table(s.allowed, factory, lanes) + lane)
        s.spans[np.uint64(slot), np.uint64(factory * lanes + lane)] = span(s.lead, s.assembly, table, jobs)


@inline
def _update_sum(s: Search, slot: int, factory: int, unchanged: int) -> None:
    first, size, lanes = factory_start(s, slot, factory), factory_size(s, slot, factory), len(s.weights)
    before, jobs = segment(s.order, slot, first, unchanged), segment(s.order, slot, first + unchanged, size - unchanged)
    costs, total = segment(s.spans, slot, s.factories, s.jobs), 0
    for lane in range(lanes):
        add_costs(s, np.uint64(first_table(s.allowed, factory, lanes) + lane), np.uint64(lane), before, jobs, costs)
    for position in range(first, first + size):
        total += costs[np.uint32(s.order[np.uint64(slot), np.uint64(position)])]
    s.spans[np.uint64(slot), np.uint64(factory)] = total


@inline
def _longest(s: Search, slot: int) -> None:
    """Recomputes the cost and the critical factory from the factories' own values."""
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
def _total(s: Search, slot: int) -> None:
    row, cost, critical, most = np.uint64(slot), s.counters[OFFSET], 0, -1
    for factory in range(s.factories):
        own = s.spans[row, np.uint64(factory)]
        claim = own if factory_size(s, slot, factory) else -1
        cost, critical, most = cost + own, (factory if claim > most else critical), max(claim, most)
    s.cost[row], s.critical[row] = cost, critical


update_factory = by_field("constraints", update_constrained, by_field("terms", _update_sum, _update_span))
update_cost = by_field("terms", _total, _longest)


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
    """Evaluates in full the complete string in `order[slot]`, once repaired. Past the budget, it no longer counts."""
    find_starts(s, slot)
    repair(s, slot)
    for factory in range(s.factories):
        update_factory(s, slot, factory, 0)
    if exhausted(s):
        update_cost(s, slot)
    else:
        conclude(s, slot)
