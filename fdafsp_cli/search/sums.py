"""The recurrence of search/spans.py a job at a time, for objectives that add up a cost for each job's end."""

from typing import Any

import numpy as np

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import larger, largest, load, spread, store
from fdafsp_cli.search.spans import VALUE, fold
from fdafsp_cli.search.state import DUE, FINISH, WEIGHT, WORK, Ints, Longs

_WAIT, _WORK, _READY, _KNOWN_WAIT, _KNOWN_COST = range(VALUE + 1, VALUE + 6)  # more columns of `tails`


@inline
def advance(lead: Longs, table: np.uint64, job: np.uint64, ahead: Any, others: Longs) -> tuple[Any, int]:
    """Adds a job to the machines' leads, and returns the first block's with the largest of all.

    The first block stays in a register, `ahead`; block b of the rest is `others[b]`.
    """
    most = ahead = ahead + load(lead, (table, 0, job))
    for block in range(1, lead.shape[1]):
        more = load(others, (block,)) + load(lead, (table, block, job))
        store(others, (block,), more)
        most = larger(most, more)
    return ahead, largest(most)


@inline
def job_cost(terms: Longs, lane: np.uint64, job: np.uint64, end: int) -> int:
    return terms[lane, job, WEIGHT] * max(end - terms[lane, job, DUE], 0)


@inline
def _after(lead: Longs, assembly: Longs, table: np.uint64, jobs: Ints, others: Longs) -> tuple[Any, int, int]:
    """The state after some jobs, whose own ends are not needed: the leads, as in `advance`, the wait and the work."""
    ahead, longest, work = spread(0), spread(0), 0
    for block in range(lead.shape[1] - 1, -1, -1):
        ahead, wait, work = fold(lead, assembly, table, block, jobs)
        store(others, (block,), ahead)
        longest = larger(longest, wait)
    return ahead, largest(longest), work


@inline
def add_costs(s: Any, table: np.uint64, lane: np.uint64, before: Ints, jobs: Ints, costs: Longs) -> None:
    """Puts into `costs[job]` what each of `jobs` costs when they follow `before`. Lanes after the first add to it."""
    ahead, wait, work = _after(s.lead, s.assembly, table, before, s.tails)
    for position in range(np.uint64(len(jobs))):
        job = np.uint64(jobs[position])
        ahead, ready = advance(s.lead, table, job, ahead, s.tails)
        wait, work = max(wait, ready + s.assembly[table, job, FINISH]), work + s.assembly[table, job, WORK]
        costs[job] = job_cost(s.terms, lane, job, work + wait) + (costs[job] if lane else 0)


@inline
def insertion_sums(s: Any, table: np.uint64, lane: np.uint64, jobs: Ints, new: np.uint64) -> None:
    """Puts into `tails[place, VALUE]` the factory's cost with a new job at each place. Lanes add up, as above."""
    tails, size = s.tails, np.uint64(len(jobs))
    ahead, wait, work, cost = _start(s.lead, tails), 0, 0, 0
    for at in range(size + np.uint64(1)):  # what precedes each place
        tails[at, _WAIT], tails[at, _WORK] = wait, work + s.assembly[table, new, WORK]
        tails[at, VALUE] = cost + (tails[at, VALUE] if lane else 0)
        if at < size:
            job = np.uint64(jobs[at])
            ahead, ready = advance(s.lead, table, job, ahead, tails)
            wait, work = max(wait, ready + s.assembly[table, job, FINISH]), work + s.assembly[table, job, WORK]
            cost += job_cost(s.terms, lane, job, work + wait)
    ahead = _start(s.lead, tails)
    for at in range(size + np.uint64(1)):  # the largest lead with the new job is the same, wherever it went before
        ahead, tails[at, _READY] = advance(
            s.lead, table, np.uint64(jobs[at - np.uint64(1)]) if at else new, ahead, tails
        )
    for place in range(len(jobs), -1, -1):
        row = np.uint64(place)
        wait = max(tails[row, _WAIT], tails[row, _READY] + s.assembly[table, new, FINISH])
        own = job_cost(s.terms, lane, new, tails[row, _WORK] + wait)
        tails[row, VALUE] += own + _rest(s, table, lane, jobs, row, wait)


@inline
def _start(lead: Longs, others: Longs) -> Any:
    for block in range(1, lead.shape[1]):
        store(others, (block,), spread(0))
    return spread(0)


@inline
def _rest(s: Any, table: np.uint64, lane: np.uint64, jobs: Ints, place: np.uint64, wait: int) -> int:
    """The cost of the jobs after a place, when places are taken from the last.

    Once a job waits as long as it did for a later place, the rest is known. That is soon, so the work stays linear.
    """
    tails, total, at = s.tails, 0, place
    while at < np.uint64(len(jobs)):
        job, after = np.uint64(jobs[at]), at + np.uint64(1)
        wait = max(wait, tails[after, _READY] + s.assembly[table, job, FINISH])
        if at > place and wait == tails[at, _KNOWN_WAIT]:
            total += tails[at, _KNOWN_COST]
            break
        tails[at, _KNOWN_WAIT], tails[at, _KNOWN_COST] = wait, -total
        total += job_cost(s.terms, lane, job, tails[after, _WORK] + wait)
        at = after
    for passed in range(place, at):
        tails[passed, _KNOWN_COST] += total
    return total
