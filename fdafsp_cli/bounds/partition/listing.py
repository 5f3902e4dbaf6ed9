"""Lists every set of jobs that meets the target in one factory, and leaves the others no more than they can take."""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.orders import GAVE_UP, MOST_MEMBERS, NO_ORDER, WORK, Orders, shortest
from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.compiler.vector import exceeds, load, store
from fdafsp_cli.search.state import Longs

MASK, WASTE = range(2)  # of a set: its jobs, and the time for which it leaves the tightest stage idle
LEVEL, FOUND = range(2)
FINISHED, OVERFLOWN = -1, -2  # as LEVEL
MOST_NODES = 100_000  # to put one set in order

_LEAST, _MOST = range(2)
_NEXT, _LOAD, _CHOSEN = range(3)


class Listing(NamedTuple):
    target: int
    largest: int  # the most jobs that a set may have
    jobs: Longs  # by falling load on the tightest stage. The next tables are in this order
    tight: Longs  # that load
    after: Longs  # its sum from each job on, and a 0
    others: Longs  # [job, block, stage]: the other loads
    least: int  # for a set's tight load
    most: int
    limits: Longs  # [_LEAST or _MOST, block, stage]: for its other loads
    path: Longs  # [level, field]: the next job to try there, and the tight load and mask before it
    loads: Longs  # [level, block, stage]: the other loads before it
    sets: Longs  # [set, field]
    state: Longs


@kernel
def list_sets(w: Listing, o: Orders, work: int) -> int:
    """Goes on depth first for about so many nanoseconds, and returns the work done."""
    level, found, blocks, count = w.state[LEVEL], w.state[FOUND], w.limits.shape[1], len(w.jobs)
    o.state[WORK] = 0
    while level >= 0 and o.state[WORK] < work:
        row = np.uint64(level)
        at, before = w.path[row, _NEXT], w.path[row, _LOAD]
        while at < count and before + w.tight[np.uint64(at)] > w.most:
            at += 1
        o.state[WORK] += 6 + (at - w.path[row, _NEXT])
        if (
            at == count
            or level == w.largest
            or before + w.after[at] - w.after[min(count, at + w.largest - level)] < w.least
        ):
            level -= 1
            continue
        w.path[row, _NEXT] = at + 1
        o.state[WORK] += 8
        tight, too_full, too_light = before + w.tight[np.uint64(at)], False, False
        for block in range(blocks):
            total = load(w.loads, (level, block)) + load(w.others, (at, block))
            store(w.loads, (level + 1, block), total)
            too_full |= exceeds(total, load(w.limits, (_MOST, block)))
            too_light |= exceeds(load(w.limits, (_LEAST, block)), total)
        if too_full:
            continue
        if level == MOST_MEMBERS or found == len(w.sets):
            level = OVERFLOWN
            break
        level, mask = level + 1, w.path[row, _CHOSEN] | 1 << w.jobs[np.uint64(at)]
        w.path[level, _NEXT], w.path[level, _LOAD], w.path[level, _CHOSEN] = at + 1, tight, mask
        if tight >= w.least and not too_light:
            for member in range(level):
                o.members[member] = w.jobs[w.path[member, _NEXT] - 1]
            if shortest(o, level, w.target, NO_ORDER, MOST_NODES) < NO_ORDER:
                w.sets[found, MASK], w.sets[found, WASTE] = mask, w.target - tight
                found += 1
            elif o.state[GAVE_UP]:
                level = OVERFLOWN
    w.state[LEVEL], w.state[FOUND] = level, found
    return o.state[WORK]
