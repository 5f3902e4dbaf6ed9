"""The compiled half of the general exact method: for each set of jobs, the *front* of its undominated states.

A state is an end time in each lane, and a cost. A set is a bit mask, and both kernels can stop and resume.
"""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.compiler.bits import leading_zeros, trailing_zeros
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

COST, ORDER, PARENT, FIELDS = range(3, 7)  # of a state, after its three ends
JOB_BITS = 4  # ORDER holds one factory's jobs, the last in the lowest bits
SET, PART = range(2)  # a cursor
FRESH = -1  # as PART: the set is not begun
NOTHING = 2**62 - 1  # the least value of an empty front
HEAVIEST = 2**61


class Goal(NamedTuple):
    lanes: Longs  # their weights
    is_sum: bool
    due: Longs  # [lane, job]
    weight: Longs  # [job]: 0 for a makespan
    others: Longs  # [set]: the least that the other jobs cost
    pressure: Longs  # [set]: their weight, up to HEAVIEST


class Fronts(NamedTuple):
    states: Longs  # [state, field]; the last row is the candidate
    starts: Longs  # [set]: its first state
    least: Longs  # [set]: the lowest value in its front
    cursor: Longs


@inline
def offer(goal: Goal, f: Fronts, jobs: int, ceiling: int, pressure: int) -> int:
    """Adds the candidate to a front, unless it is hopeless or dominated, and returns the work done.

    One state dominates another if it is cheaper by at least `pressure` times the time by which it is later.
    """
    states, new, first, top = f.states, len(f.states) - 1, f.starts[jobs], f.starts[jobs + 1]
    value = states[new, COST]
    if not goal.is_sum:
        for lane in range(len(goal.lanes)):
            value += goal.lanes[lane] * states[new, lane]
    if value + goal.others[jobs] >= ceiling or top == new:
        return 5
    at, most, work = first, (HEAVIEST - 1) // max(1, pressure), 20
    while at < top:
        later, earlier, saving = 0, 0, states[new, COST] - states[at, COST]
        for lane in range(len(goal.lanes)):
            delay = goal.lanes[lane] * (states[at, lane] - states[new, lane])
            later, earlier = later + max(0, delay), earlier + max(0, -delay)
        work += 6
        if later <= most and pressure * later <= saving:
            f.starts[jobs + 1] = top
            return work
        if earlier <= most and pressure * earlier <= -saving:
            top -= 1
            for field in range(FIELDS):
                states[at, field] = states[top, field]
        else:
            at += 1
    for field in range(FIELDS):
        states[top, field] = states[new, field]
    f.starts[jobs + 1], f.least[jobs] = top + 1, min(f.least[jobs], value)
    return work


@kernel
def sequence(goal: Goal, f: Fronts, made: Longs, setup: Longs, time: Longs, able: int, ceiling: int, work: int) -> int:
    """Goes on with one factory's fronts for about `work` nanoseconds, and returns what is left of them.

    `made[half, half a set, lane, machine]` is the work on a machine, and the set `able` is what the factory can make.
    """
    states, new, jobs, untried = f.states, len(f.states) - 1, f.cursor[SET], f.cursor[PART]
    while work > 0 and jobs < len(f.least):
        if untried == FRESH:
            f.starts[jobs + 1], f.least[jobs], untried = f.starts[jobs], NOTHING, 0 if jobs & ~able else jobs
        work -= 5
        if untried == 0:
            jobs, untried = jobs + 1, FRESH
            continue
        last, before = trailing_zeros(untried), jobs ^ (untried & -untried)
        untried &= untried - 1
        for state in range(f.starts[before], f.starts[before + 1]):
            cost = states[state, COST]
            for lane in range(len(goal.lanes)):
                ready = states[state, lane] + setup[lane, last]
                for k in range(made.shape[3]):
                    ready = max(ready, made[0, jobs & 255, lane, k] + made[1, jobs >> 8, lane, k])
                states[new, lane] = end = ready + time[lane, last]
                cost += goal.lanes[lane] * max(0, end - goal.due[lane, last]) * goal.weight[last]
                work -= 3 + made.shape[3]
            states[new, COST], states[new, ORDER] = cost, states[state, ORDER] << JOB_BITS | last
            work -= offer(goal, f, jobs, ceiling, goal.pressure[jobs] if goal.is_sum else 1)
    f.cursor[SET], f.cursor[PART] = jobs, untried
    return work


@kernel
def combine(goal: Goal, f: Fronts, one: Fronts, earlier: Fronts, kept: int, stop: int, ceiling: int, work: int) -> int:
    """Goes on with the fronts of one more factory, up to the set `stop`: it takes a part, and earlier ones the rest.

    The part holds the set's `kept` highest jobs. A state's PARENT is the earlier state, with its set above 32 bits.
    """
    states, new, jobs, part = f.states, len(f.states) - 1, f.cursor[SET], f.cursor[PART]
    is_scalar = goal.is_sum or len(goal.lanes) == 1
    while work > 0 and jobs < stop:
        free = 0 if kept > 1 or jobs == 0 else jobs ^ (kept << 63 - leading_zeros(jobs))
        if part == FRESH:
            f.starts[jobs + 1], f.least[jobs], part = f.starts[jobs], NOTHING, free
        limit = min(ceiling - goal.others[jobs], f.least[jobs] if is_scalar else NOTHING)
        while work > 0:
            own, rest = one.least[np.uint64(jobs ^ part)], earlier.least[np.uint64(part)]
            work -= 2
            if (own + rest if goal.is_sum else max(own, rest)) < limit:
                for a in range(one.starts[jobs ^ part], one.starts[(jobs ^ part) + 1]):
                    for b in range(earlier.starts[part], earlier.starts[part + 1]):
                        for lane in range(len(goal.lanes)):
                            states[new, lane] = 0 if goal.is_sum else max(one.states[a, lane], states[b, lane])
                        states[new, COST] = one.states[a, COST] + states[b, COST]
                        states[new, ORDER], states[new, PARENT] = one.states[a, ORDER], part << 32 | b
                        work -= offer(goal, f, jobs, ceiling, 1)
                limit = min(limit, f.least[jobs] if is_scalar else NOTHING)
            if part == 0:
                jobs, part = jobs + 1, FRESH
                break
            part = (part - 1) & free
    f.cursor[SET], f.cursor[PART] = jobs, part
    return work
