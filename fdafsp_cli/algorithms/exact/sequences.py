"""One factory's fronts where there are changeovers, release dates or started jobs.

A machine's load then depends on the order, so a *prefix* holds when each stage is free, and for which family it is
set up. Only prefixes of the same set and families are compared, so the triangle inequality is not needed.
"""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.algorithms.exact.fronts import COST, HEAVIEST, JOB_BITS, NOTHING, ORDER, Fronts, Goal, offer
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

SPENT, PLACED, FREE = range(3)  # of a prefix: its cost, its order, then [lane, stage] times, then [stage] families
LAST, NEXT, RIVALS = range(3)  # a cursor within a set: its last job, the prefix to extend, the first to compare with


class Factory(NamedTuple):
    """Jobs are numbered so that those of a family are together. A family is known by its first job."""

    setup: Longs  # [job before, job, lane, stage], with the changeover; the last row follows the started jobs
    time: Longs  # [job, lane, stage]; -1 on a machine that it skips
    release: Longs  # [job, lane]
    family: Longs  # [job]
    ahead: Longs  # [half, half a set, lane, stage]: the least that the set's jobs add to the makespan after that stage
    able: int  # the set that it can make


class Prefixes(NamedTuple):
    rows: Longs  # [prefix, field]; the last row is the candidate
    starts: Longs  # [set]: its first prefix
    cursor: Longs


@kernel
def extend(goal: Goal, f: Fronts, factory: Factory, p: Prefixes, ceiling: int, work: int) -> int:
    """Goes on for about `work` nanoseconds, and returns what is left of them. A full table stops it."""
    jobs, (last, prefix, rivals), count = (
        f.cursor[0],
        (p.cursor[LAST], p.cursor[NEXT], p.cursor[RIVALS]),
        len(goal.weight),
    )
    while work > 0 and jobs < len(f.least):
        work -= 3
        if last < 0:
            f.starts[jobs + 1], f.least[jobs], p.starts[jobs + 1] = f.starts[jobs], NOTHING, p.starts[jobs]
            last, prefix, rivals = count if jobs & ~factory.able else 0, 0, p.starts[jobs]
        if last == count:
            jobs, last = jobs + 1, -1
            continue
        before = jobs & ~(1 << last)
        prefix = max(prefix, p.starts[before])
        if before == jobs or prefix >= p.starts[before + 1]:
            last, prefix = last + 1, 0
            if last < count and factory.family[last] == last:
                rivals = p.starts[jobs + 1]
            continue
        if p.starts[jobs + 1] == len(p.rows) - 1:
            break
        work -= 15 + 2 * p.rows.shape[1]
        if _append(goal, f, factory, p.rows, prefix, last, jobs) < ceiling - goal.others[jobs]:
            work -= offer(goal, f, jobs, ceiling, 0 if goal.is_sum else 1) + _keep(goal, p, jobs, rivals)
        prefix += 1
    f.cursor[0], p.cursor[LAST], p.cursor[NEXT], p.cursor[RIVALS] = jobs, last, prefix, rivals
    return work


@inline
def _append(goal: Goal, f: Fronts, factory: Factory, rows: Longs, prefix: int, job: int, jobs: int) -> int:
    """Makes both candidates from a prefix and one more job. Returns the least value that they can lead to."""
    lanes, stages = len(goal.lanes), factory.time.shape[2]
    new, state, families, cost, span = len(rows) - 1, len(f.states) - 1, FREE + lanes * stages, rows[prefix, SPENT], 0
    for lane in range(lanes):
        made = end = latest = factory.release[job, lane]
        for k in range(stages):
            end, family = rows[prefix, FREE + lane * stages + k], rows[prefix, families + k]
            if factory.time[job, lane, k] >= 0:
                start = made if k == stages - 1 else factory.release[job, lane]
                end = max(start, end + factory.setup[family, job, lane, k]) + factory.time[job, lane, k]
                made, family = max(made, end), factory.family[job]
            rows[new, FREE + lane * stages + k], rows[new, families + k] = end, family
            latest = max(
                latest, end + factory.ahead[0, ~jobs & 255, lane, k] + factory.ahead[1, ~jobs >> 8 & 255, lane, k]
            )
        f.states[state, lane], span = end, span + goal.lanes[lane] * latest
        cost += goal.lanes[lane] * max(0, end - goal.due[lane, job]) * goal.weight[job]
    f.states[state, COST] = rows[new, SPENT] = cost
    f.states[state, ORDER] = rows[new, PLACED] = rows[prefix, PLACED] << JOB_BITS | job
    return cost if goal.is_sum else span


@inline
def _keep(goal: Goal, p: Prefixes, jobs: int, rivals: int) -> int:
    """Keeps the candidate unless it is dominated, drops those that it dominates, and returns the work done.

    A prefix that is at most so much later on every stage delays no later job by more than that.
    """
    rows, new, top, work = p.rows, np.uint64(len(p.rows) - 1), p.starts[jobs + 1], 0
    lanes, pressure = len(goal.lanes), goal.pressure[jobs] if goal.is_sum else 1
    stages, most = (rows.shape[1] - FREE) // (lanes + 1), (HEAVIEST - 1) // max(1, pressure)
    while rivals < top:
        at, later, earlier, differ = np.uint64(rivals), 0, 0, 0
        for lane in range(lanes):
            behind = ahead = 0
            for field in range(FREE + lane * stages, FREE + (lane + 1) * stages):
                delay = rows[at, np.uint64(field)] - rows[new, np.uint64(field)]
                behind, ahead = max(behind, delay), max(ahead, -delay)
            later, earlier = later + goal.lanes[lane] * behind, earlier + goal.lanes[lane] * ahead
        saving, work = rows[new, SPENT] - rows[at, SPENT], work + 3 + lanes * stages
        loses, wins = later <= most and pressure * later <= saving, earlier <= most and pressure * earlier <= -saving
        if loses or wins:
            for field in range(FREE + lanes * stages, rows.shape[1]):
                differ |= rows[at, field] ^ rows[new, field]
        if differ or not (loses or wins):
            rivals += 1
        elif loses:
            p.starts[jobs + 1] = top
            return work
        else:
            top -= 1
            for field in range(rows.shape[1]):
                rows[at, field] = rows[top, field]
    for field in range(rows.shape[1]):
        rows[top, field] = rows[new, field]
    p.starts[jobs + 1] = top + 1
    return work
