"""Random moves and short local searches. They take a solution that ties, which lets them cross plateaus."""

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.search.focus import focus_job
from fdafsp_cli.search.insertion import insert_best, remove
from fdafsp_cli.search.moves import N1, NEIGHBOURHOODS, neighbour
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import Search, copy, exhausted, factory_start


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
    """Moves job number `index` of those in focus to its best place in any factory, unless that is worse."""
    factory, index = focus_job(s, slot, index)
    job = s.order[slot, factory_start(s, slot, factory) + index] + 0
    copy(s, slot, spare)
    remove(s, spare, job)
    insert_best(s, spare, job)
    if s.cost[spare] <= s.cost[slot]:
        copy(s, spare, slot)
