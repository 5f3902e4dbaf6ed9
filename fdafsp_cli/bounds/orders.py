"""The best order of a few jobs in one factory, by depth-first search from either end.

Where one end rules a set out within a few jobs, the other may try every order first. So the two take turns.
"""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.quick.makespan import opening_is_tighter
from fdafsp_cli.bounds.shop import Shop, closing, opening
from fdafsp_cli.compiler.bits import trailing_zeros
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros, exceeds, largest, load, spread, store
from fdafsp_cli.search.state import Longs

MOST_MEMBERS = 24
NO_ORDER = 2**62

_OPENING, _CLOSING = range(2)
_LOAD, _NEED, _GAIN = range(3)
_UNDECIDED = -1
_SLOT_BITS = 14
_STAMP, WORK, GAVE_UP = range(3)


class Orders(NamedTuple):
    ends: Longs  # [end, job, _LOAD or _NEED or _GAIN, block, machine]: see End
    assembly: Longs  # [job]: setup and time
    rank: Longs  # [job]: its place in an order that is often good
    tighter: int  # the end to begin with
    members: Longs  # the jobs in question
    best: Longs  # their best order
    rooms: Longs  # [level, block, machine]: the most that the next job may need
    path: Longs  # [level]: the member in place there
    untried: Longs  # [level]: a set of members
    failed: Longs  # [end, slot]: the stamp and a set of members from which no order goes on
    state: Longs  # the stamp of the jobs in question, the nanoseconds of WORK so far, and whether it GAVE_UP


def in_blocks(table: Longs) -> Longs:
    """[..., column] as [..., block, column], ready to be loaded as vectors. The last column fills the last block."""
    width = table.shape[-1]
    blocks = aligned_zeros((*table.shape[:-1], -(-width // WIDTH), WIDTH))
    blocks[:] = table[..., np.minimum(np.arange(blocks.shape[-2] * WIDTH), width - 1)].reshape(blocks.shape)
    return blocks


def new_orders(shop: Shop) -> Orders:
    machines, assembly = list(range(shop.work.shape[1])), shop.setup + shop.time
    both = opening(shop, machines), closing(shop, machines)
    ends = in_blocks(np.array([np.stack([end.load, end.need, end.gain], axis=1) for end in both]))
    rank = np.argsort(np.argsort(shop.work.mean(axis=1) - assembly, kind="stable"))
    members, best, path, untried = np.zeros((4, MOST_MEMBERS + 1), np.int64)
    rooms, failed = aligned_zeros((MOST_MEMBERS + 1, *ends.shape[3:])), np.zeros((2, 1 << _SLOT_BITS), np.int64)
    tighter = _OPENING if opening_is_tighter(shop) else _CLOSING
    return Orders(ends, assembly, rank, tighter, members, best, rooms, path, untried, failed, np.zeros(3, np.int64))


@kernel
def shortest(o: Orders, size: int, ceiling: int, step: int, most_nodes: int) -> int:
    """The makespan of the order of the first `size` members that it leaves in `best`, or NO_ORDER if none meets the
    ceiling. No order is shorter by `step` or more. All this is certain unless it gives up, at `most_nodes`."""
    busy = 0
    for at in range(size):
        job, place = o.members[at], at
        while place > 0 and o.rank[o.members[place - 1]] > o.rank[job]:
            o.members[place], place = o.members[place - 1], place - 1
        o.members[place], busy = job, busy + o.assembly[job]
    o.state[_STAMP] += 1 << MOST_MEMBERS
    span, end, nodes = NO_ORDER, o.tighter, 2 * size
    while busy <= ceiling and nodes <= most_nodes:
        found = _search(o, end, size, ceiling, nodes)
        if found == NO_ORDER:
            break
        if found == _UNDECIDED:
            end, nodes = 1 - end, nodes + (nodes >> 1)
        else:
            span = max(busy, found)
            ceiling = span - step
    o.state[GAVE_UP] = nodes > most_nodes
    return span


@inline
def _slot(members: int) -> np.uint64:
    return np.uint64((members ^ members >> _SLOT_BITS) & (2**_SLOT_BITS - 1))


@inline
def _member(o: Orders, end: int, size: int, at: int) -> int:
    return o.members[np.uint64(at if end == _OPENING else size - 1 - at)]


@inline
def _search(o: Orders, end: int, size: int, ceiling: int, nodes: int) -> int:
    """Looks for any order under the ceiling, and returns its makespan, leaving the assembly load aside."""
    blocks, stamp, failed = o.rooms.shape[1], o.state[_STAMP], np.uint64(end)
    for block in range(blocks):
        room = spread(ceiling)
        for at in range(size):
            room = room - load(o.ends, (end, o.members[np.uint64(at)], _LOAD, block))
        store(o.rooms, (0, block), room)
    level, placed, untried, work = 0, 0, (1 << size) - 1, 30 + 4 * size
    while level < size and nodes > 0:
        if untried == 0:
            if level == 0:
                break
            o.failed[failed, _slot(placed)], level = stamp | placed, level - 1
            placed, untried = placed ^ (1 << o.path[np.uint64(level)]), o.untried[np.uint64(level)]
            continue
        at = trailing_zeros(untried)
        job, untried, work = _member(o, end, size, at), untried & (untried - 1), work + 4
        blocked = o.failed[failed, _slot(placed | 1 << at)] == stamp | placed | 1 << at
        for block in range(blocks):
            blocked |= exceeds(load(o.ends, (end, job, _NEED, block)), load(o.rooms, (level, block)))
        if not blocked:
            for block in range(blocks):
                room = load(o.rooms, (level, block)) + load(o.ends, (end, job, _GAIN, block))
                store(o.rooms, (level + 1, block), room)
            o.path[np.uint64(level)], o.untried[np.uint64(level)] = at, untried
            level, placed, nodes, work = level + 1, placed | 1 << at, nodes - 1, work + 20
            untried = ((1 << size) - 1) ^ placed
    o.state[WORK] += work
    if level < size:
        return NO_ORDER if nodes > 0 else _UNDECIDED
    span = 0
    for level in range(size):
        job = _member(o, end, size, o.path[level])
        o.best[level if end == _OPENING else size - 1 - level] = job
        for block in range(blocks):
            span = max(span, ceiling + largest(load(o.ends, (end, job, _NEED, block)) - load(o.rooms, (level, block))))
    return span
