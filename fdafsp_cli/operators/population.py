"""What the population algorithms share. A population is an array of slot numbers."""

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.moves import randomise
from fdafsp_cli.search.state import Longs, Search


@kernel
def fill_random(s: Search, slots: Longs) -> None:
    for slot in slots:
        randomise(s, slot)


@inline
def best_of(s: Search, slots: Longs) -> int:
    """The slot with the lowest cost; the first of equals."""
    best, least = slots[0], s.cost[slots[0]]
    for slot in slots:
        cost = s.cost[np.uint64(slot)]
        best, least = (slot if cost < least else best), min(cost, least)
    return best


@inline
def worst_of(s: Search, slots: Longs) -> int:
    """The slot with the highest cost; the last of equals."""
    worst, most = slots[0], -1
    for slot in slots:
        cost = s.cost[np.uint64(slot)]
        worst, most = (slot if cost >= most else worst), max(cost, most)
    return worst


@inline
def sort_by_cost(s: Search, slots: Longs) -> None:
    """Sorts in place, best first. Shell's sort: it needs no memory, and is quick on a nearly sorted population."""
    gap = 1
    while 9 * gap < len(slots):
        gap = 3 * gap + 1
    while gap > 0:
        for end in range(gap, len(slots)):
            slot, at = slots[np.uint64(end)], end
            while at >= gap and s.cost[np.uint64(slots[np.uint64(at - gap)])] > s.cost[np.uint64(slot)]:
                slots[np.uint64(at)] = slots[np.uint64(at - gap)]
                at -= gap
            slots[np.uint64(at)] = slot
        gap //= 3


@inline
def admit(s: Search, members: Longs, slot: int) -> int:
    """Offers a solution to a set that is sorted by cost. Returns the slot that is left over.

    It replaces a member of the same cost if there is one, else the worst member if it is better.
    """
    cost, place = s.cost[slot], len(members)
    while place > 0 and s.cost[members[place - 1]] >= cost:
        place -= 1
    if place == len(members):
        return slot
    leaving = place if s.cost[members[place]] == cost else len(members) - 1
    freed = members[leaving]
    for at in range(leaving, place, -1):
        members[at] = members[at - 1]
    members[place] = slot
    return freed
