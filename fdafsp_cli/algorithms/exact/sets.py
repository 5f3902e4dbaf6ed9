"""The compiled half of the exact method for the makespan. Both kernels can stop and resume.

Equal jobs are one *type*, and a set of jobs is a *word*: a field of bits for the count of each type, above the set's
place in the tables. Words add and subtract as their sets do.
`margin[place]` is how far below a ceiling one factory can finish a set in its best order, or 0 if it can't.
"""

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.bits import leading_zeros, trailing_zeros
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

PLACE_BITS = 24
PLACE = 2**PLACE_BITS - 1
ONE, FIELD, LOWEST, ABOVE, COUNT, SETUP, TIME, WORK = range(8)  # `types[bit]`: of the type whose field has that bit
LEFT, REST, CHOSEN, OPEN = range(4)  # a row of the stack
EXHAUSTED = -1  # as OPEN: every way to cover REST has failed by the time this row is reached again


@inline
def _count(types: Longs, jobs: int, bit: np.uint64) -> int:
    return (jobs & types[bit, FIELD]) >> types[bit, LOWEST]


@inline
def _at(table: Longs, jobs: int) -> int:
    return table[np.uint64(jobs & PLACE)]


@kernel
def fill(margin: Longs, loads: Longs, types: Longs, ceiling: int, jobs: int, stop: int, effort: int) -> tuple[int, int]:
    """Fills `margin` from the set `jobs` on, for about `effort` nanoseconds. Returns the next set and the effort left.

    `loads[c]` holds the machine loads of the latest set of c jobs, which is the next larger set less its lowest job.
    """
    machines, size = np.uint64(loads.shape[1]), 0
    for each in range(PLACE_BITS, len(types)):
        size += _count(types, jobs, np.uint64(each)) * (each == types[each, LOWEST])
    while jobs < stop and effort > 0:
        bit, row, before, made = np.uint64(trailing_zeros(jobs & ~PLACE)), np.uint64(size), np.uint64(size - 1), 0
        for k in range(machines):
            load = loads[before, k] + types[bit, np.uint64(WORK) + k]
            loads[row, k], made = load, max(made, load)
        effort -= 10 + loads.shape[1]
        best, rest = ceiling, jobs & ~PLACE if made < ceiling else 0
        while rest:
            last = np.uint64(trailing_zeros(rest))
            ready = ceiling - _at(margin, jobs - types[last, ONE]) + types[last, SETUP]
            best, rest, effort = min(best, max(made, ready) + types[last, TIME]), rest & ~types[last, FIELD], effort - 3
        is_full = best >= ceiling  # then so are the sets with more of its lowest type
        if not is_full:
            margin[jobs & PLACE], bit = ceiling - best, np.uint64(PLACE_BITS)
        while is_full or _count(types, jobs, bit) == types[bit, COUNT]:
            count = _count(types, jobs, bit)
            jobs, size, bit, is_full = jobs - count * types[bit, ONE], size - count, np.uint64(types[bit, ABOVE]), False
        jobs, size = jobs + types[bit, ONE], size + 1
    return jobs, effort


@kernel
def cover(
    margin: Longs,
    types: Longs,
    least: int,
    halves: Longs,
    room: Longs,
    failed: NDArray[np.signedinteger],
    stack: Longs,
    top: int,
    nodes: int,
) -> tuple[int, int, bool]:
    """Searches for sets with a margin of `least` that cover all jobs. Returns the new top, the nodes left, and success.

    A row of the stack is a factory being filled: LEFT more come after it, it and they must hold REST, it has CHOSEN,
    and OPEN is undecided. `failed[S]` factories are known to be too few for S. `room[f]` is the most load that f
    factories can take at each stage, and `halves` has the loads of each half of the fields. After a success the cover
    is CHOSEN of the EXHAUSTED rows and of the top row, and the top row's other jobs.
    """
    half = halves.shape[1] - 1
    upper = PLACE_BITS + trailing_zeros(half + 1)
    while top >= 0 and nodes > 0:
        left, rest, chosen, undecided = stack[top, LEFT], stack[top, REST], stack[top, CHOSEN], stack[top, OPEN]
        nodes -= 1
        if undecided == EXHAUSTED:
            failed[rest & PLACE] = left + 1
            top -= 1
            continue
        others = rest - chosen - undecided
        fits = left > 1 or _at(margin, others) >= least if left else others == 0
        for stage in range(room.shape[1]):
            fits &= (
                halves[0, others >> PLACE_BITS & half, stage] + halves[1, others >> upper, stage] <= room[left, stage]
            )
        if not fits:
            top -= 1
        elif undecided:
            bit = np.uint64(63 - leading_zeros(undecided))
            job = types[bit, ONE]
            stack[top, OPEN] = undecided - job * _count(types, undecided, bit)
            if _at(margin, chosen + undecided) >= least:
                stack[top, CHOSEN], stack[top, OPEN] = chosen + undecided, 0
            elif _at(margin, chosen + job) >= least:
                top += 1
                stack[top, LEFT], stack[top, REST] = left, rest
                stack[top, CHOSEN], stack[top, OPEN] = chosen + job, undecided - job
        elif _at(margin, others) >= least:
            return top, nodes, True
        elif _at(failed, others) >= left or _could_grow(margin, types, least, chosen, others):
            top -= 1
        else:
            job = types[63 - leading_zeros(others), ONE]
            stack[top, LEFT], stack[top, REST], stack[top, OPEN] = left - 1, others, EXHAUSTED
            top += 1
            stack[top, LEFT], stack[top, REST] = left - 1, others
            stack[top, CHOSEN], stack[top, OPEN] = job, others - job
    return top, nodes, False


@inline
def _could_grow(margin: Longs, types: Longs, least: int, chosen: int, others: int) -> bool:
    """A factory that could take another job need not be tried without it."""
    rest = others & ~PLACE
    while rest:
        bit = np.uint64(trailing_zeros(rest))
        if _at(margin, chosen + types[bit, ONE]) >= least:
            return True
        rest &= ~types[bit, FIELD]
    return False
