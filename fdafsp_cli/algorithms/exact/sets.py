"""The compiled half of the exact method. A set of jobs is a bit mask, and both functions can stop and resume.

`margin[S]` is how far below a ceiling one factory can finish the set S in its best order, or 0 if it can't.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.search.state import Longs

HALF = 12  # a set's loads are looked up in two halves of this many jobs
LEFT, REST, CHOSEN, OPEN = range(4)  # a row of the stack
EXHAUSTED = -1  # as OPEN: every way to cover REST has failed by the time this row is reached again


@kernel
def fill(
    margin: Longs, loads: Longs, work: Longs, setup: Longs, time: Longs, ceiling: int, jobs: int, effort: int
) -> int:
    """Fills `margin` from the set `jobs` on, for about `effort` nanoseconds, and returns the next set.

    `loads[c]` holds the machine loads of the latest set of c jobs, which is the next larger set less its lowest job.
    """
    machines = np.uint64(work.shape[1])
    while jobs < len(margin) and effort > 0:
        size, rest = 0, jobs
        while rest:
            size, rest = size + 1, rest & (rest - 1)
        lowest, row, before, made = np.uint64(trailing_zeros(jobs)), np.uint64(size), np.uint64(size - 1), 0
        for k in range(machines):
            load = loads[before, k] + work[lowest, k]
            loads[row, k], made = load, max(made, load)
        effort -= 10 + 3 * size + work.shape[1]
        best, rest = ceiling, jobs if made < ceiling else 0
        while rest:
            last = np.uint64(trailing_zeros(rest))
            ready = ceiling - margin[np.uint64(jobs ^ (rest & -rest))] + setup[last]
            best, rest = min(best, max(made, ready) + time[last]), rest & (rest - 1)
        if best < ceiling:
            margin[jobs] = ceiling - best
            jobs += 1
        else:
            jobs += jobs & -jobs  # the sets in between contain this one
    return jobs


@kernel
def cover(
    margin: Longs, least: int, halves: Longs, room: Longs, failed: NDArray[np.int8], stack: Longs, top: int, nodes: int
) -> tuple[int, int, bool]:
    """Searches for sets with a margin of `least` that cover all jobs. Returns the new top, the nodes left, and success.

    A row of the stack is a factory being filled: LEFT more come after it, it and they must hold REST, it has CHOSEN,
    and OPEN is undecided. `failed[S]` factories are known to be too few for S. `room[f]` is the most load that f
    factories can take at each stage. After a success the cover is CHOSEN of the EXHAUSTED rows and of the top row,
    and the top row's other jobs.
    """
    while top >= 0 and nodes > 0:
        left, rest, chosen, undecided = stack[top, LEFT], stack[top, REST], stack[top, CHOSEN], stack[top, OPEN]
        nodes -= 1
        if undecided == EXHAUSTED:
            failed[rest] = left + 1
            top -= 1
            continue
        others = rest ^ chosen ^ undecided
        fits = left > 1 or margin[others] >= least if left else others == 0
        for stage in range(room.shape[1]):
            fits &= halves[0, others & (2**HALF - 1), stage] + halves[1, others >> HALF, stage] <= room[left, stage]
        if not fits:
            top -= 1
        elif undecided:
            job = 1 << (63 - leading_zeros(undecided))
            stack[top, OPEN] = undecided ^ job
            if margin[chosen | undecided] >= least:
                stack[top, CHOSEN], stack[top, OPEN] = chosen | undecided, 0
            elif margin[chosen | job] >= least:
                top += 1
                stack[top, LEFT], stack[top, REST] = left, rest
                stack[top, CHOSEN], stack[top, OPEN] = chosen | job, undecided ^ job
        elif margin[others] >= least:
            return top, nodes, True
        else:
            extra = others if failed[others] < left else 0
            while extra and margin[chosen | (extra & -extra)] < least:
                extra &= extra - 1
            if extra or failed[others] >= left:  # a factory that could take another job need not be tried without it
                top -= 1
                continue
            job = 1 << (63 - leading_zeros(others))
            stack[top, LEFT], stack[top, REST], stack[top, OPEN] = left - 1, others, EXHAUSTED
            top += 1
            stack[top, LEFT], stack[top, REST] = left - 1, others
            stack[top, CHOSEN], stack[top, OPEN] = job, others ^ job
    return top, nodes, False
