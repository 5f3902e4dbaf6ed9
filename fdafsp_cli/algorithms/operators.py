"""Steps that several of the five rivals share. All take a solution that ties, which lets them cross plateaus."""

from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.insertion import insert_best, remove
from fdafsp_cli.search.jit import inline, kernel
from fdafsp_cli.search.moves import N1, NEIGHBOURHOODS, neighbour
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.state import Longs, Search, copy, exhausted, factory_start


@kernel
def mutate(s: Search, slot: int, moves: int) -> None:
    """Makes random moves of N1 to N3 in place."""
    for _ in range(moves):
        neighbour(s, slot, slot, below(s, NEIGHBOURHOODS))


@kernel
def reduced_vns(s: Search, slot: int, spare: int, shakes: int) -> tuple[int, int]:
    """Tries random neighbours: from N1 again after a gain, else from the next neighbourhood.

    Returns the slot that then holds the solution, and the one that is spare.
    """
    kind = N1
    for _ in range(shakes):
        if exhausted(s):
            break
        neighbour(s, slot, spare, kind)
        kind = N1 if s.cost[spare] < s.cost[slot] or kind == NEIGHBOURHOODS - 1 else kind + 1
        if s.cost[spare] <= s.cost[slot]:
            slot, spare = spare, slot
    return slot, spare


@kernel
def reinsert(s: Search, slot: int, spare: int, index: int) -> None:
    """Moves job number `index` of the critical factory to its best place in any factory, unless that is worse."""
    job = s.order[slot, factory_start(s, slot, s.critical[slot]) + index] + 0
    copy(s, slot, spare)
    remove(s, spare, job)
    insert_best(s, spare, job)
    if s.cost[spare] <= s.cost[slot]:
        copy(s, spare, slot)


@kernel
def learn(s: Search, pupil: int, guide: int, child: int, genes: int, adoption: float) -> None:
    """Crosses two solutions by OBX. The child is built on the guide with the chance `adoption`, else on the pupil.

    A child with the makespan of the parent that it is built on is mutated, so that copies don't spread.
    """
    donor, base = (pupil, guide) if uniform(s) < adoption else (guide, pupil)
    crossover(s, donor, base, child, genes)
    mutate(s, child, int(s.cost[child] == s.cost[base]))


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
