"""Looks for listed sets, one for each factory, that hold each job once."""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.partition.listing import MASK, WASTE
from fdafsp_cli.compiler.bits import trailing_zeros
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

FIRST, END, NEXT, JOB, REST, SLACK, SPARE = range(7)  # a row of the stack
COVERED, REFUTED, OVERFLOWN = -1, -2, -3  # as the level

_NEVER = 2**62


class Covering(NamedTuple):
    """A level has the sets from FIRST to END, which lie within the jobs REST, and tries those with the mask JOB.

    Its factories may waste SLACK together, and one of them SPARE.
    """

    factories: int
    sets: Longs  # [set, field]: those of each level, in a row
    stack: Longs
    counts: Longs  # [job]: the sets that hold it
    wastes: Longs  # [job]: the least of any set in which it is the lowest job


@kernel
def cover(c: Covering, level: int, work: int) -> tuple[int, int]:
    """Goes on depth first for about `work` nanoseconds. Returns the level, and the work left.

    Row 0 only holds the list. After a success, the rows with jobs left have their set just before NEXT.
    """
    stack, sets = c.stack, c.sets
    while work > 0:
        chosen, rest, slack = stack[level, NEXT], stack[level, REST], stack[level, SLACK]
        if level:
            while chosen < stack[level, END] and not sets[np.uint64(chosen), MASK] & stack[level, JOB]:
                chosen += 1
            work -= 5 + chosen - stack[level, NEXT]
        if chosen >= stack[level, END]:
            if level == 0:
                return REFUTED, work
            level -= 1
            continue
        stack[level, NEXT] = chosen + 1 if level else _NEVER
        if level:
            rest, slack = rest ^ sets[chosen, MASK], slack - sets[chosen, WASTE]
        stack[level + 1, REST], stack[level + 1, SLACK] = rest, slack
        if rest == 0:
            return COVERED, work
        if level == c.factories:
            continue
        if 2 * stack[level, END] - stack[level, FIRST] >= len(sets):
            return OVERFLOWN, work
        is_open = _narrow(c, level + 1)
        work -= 200 + stack[level, END] - stack[level, FIRST] + 12 * (stack[level + 1, END] - stack[level + 1, FIRST])
        level += is_open
    return level, work


@inline
def _narrow(c: Covering, level: int) -> bool:
    """Gives a level the sets that are still possible, and the job that has the fewest. False if it is hopeless."""
    stack, sets, rest, left = c.stack, c.sets, c.stack[level, REST], c.factories - level + 1
    first, end, spare = stack[level - 1, END], stack[level - 1, END], min(stack[level - 1, SPARE], stack[level, SLACK])
    for at in range(np.uint64(stack[level - 1, FIRST]), np.uint64(first)):
        sets[np.uint64(end), MASK], sets[np.uint64(end), WASTE] = sets[at, MASK], sets[at, WASTE]
        end += (sets[at, MASK] & ~rest == 0) & (sets[at, WASTE] <= spare)
    stack[level, FIRST], stack[level, END], stack[level, NEXT] = first, end, first
    for job in range(len(c.counts)):
        c.counts[job], c.wastes[job] = 0 if rest >> job & 1 else _NEVER, _NEVER
    for at in range(np.uint64(first), np.uint64(end)):
        mask, lowest = sets[at, MASK], np.uint64(trailing_zeros(sets[at, MASK]))
        c.wastes[lowest] = min(c.wastes[lowest], sets[at, WASTE])
        while mask:
            c.counts[np.uint64(trailing_zeros(mask))] += 1
            mask &= mask - 1
    rarest = _lowest(c.counts)
    if c.counts[rarest] == 0:
        return False
    stack[level, JOB], spare = 1 << rarest, stack[level, SLACK]
    for _ in range(left):  # the factories' lowest jobs differ
        job = _lowest(c.wastes)
        if c.wastes[job] > spare:
            return False
        stack[level, SPARE], spare, c.wastes[job] = spare, spare - c.wastes[job], _NEVER
    return True


@inline
def _lowest(values: Longs) -> int:
    place, least = 0, values[0]
    for at in range(len(values)):
        place, least = (at if values[at] < least else place), min(least, values[at])
    return place
