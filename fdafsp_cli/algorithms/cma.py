"""A competitive memetic algorithm: a reconstruction of Deng et al. (2016), doi:10.1080/00207543.2015.1084063."""

import numpy as np

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.operators.learning import learn
from fdafsp_cli.operators.local_search import reduced_vns, reinsert
from fdafsp_cli.operators.pacing import batch_size, batches
from fdafsp_cli.operators.population import fill_random
from fdafsp_cli.search.focus import focus_moves, focus_size
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search, exhausted

WINNER = -1  # in place of the neighbour that a member lost to


def cma(run: Run, *, population: int, repeats: int, adoption: float, genes: int, critical_probability: float) -> None:
    s = run.pool(population + 1)
    focus_moves(s, critical_probability)
    ring, spare = np.arange(population), population
    beaten_by = np.empty_like(ring)
    fill_random(s, ring)
    members = batch_size(s, repeats + 4)
    while run.running():
        compete(s, ring, beaten_by)
        for first, end in batches(run, population, members):
            spare = share(s, ring, beaten_by, first, end, spare, genes, adoption)
            spare = intensify(s, ring, beaten_by, first, end, spare, repeats)


@kernel
def compete(s: Search, ring: Longs, beaten_by: Longs) -> None:
    """Notes for each member the better of its two neighbours, if it loses to that one. A tie goes to the earlier."""
    for at in range(len(ring)):
        best = at
        for other in (at - 1 if at else len(ring) - 1, at + 1 if at + 1 < len(ring) else 0):
            if (s.cost[ring[other]], other) < (s.cost[ring[best]], best):
                best = other
        beaten_by[at] = WINNER if best == at else best


@kernel
def share(
    s: Search, ring: Longs, beaten_by: Longs, first: int, end: int, spare: int, genes: int, adoption: float
) -> int:
    """Each loser crosses with the neighbour that beat it. Returns the spare slot.

    The child replaces the loser if it is no worse, or if the loser only repeats that neighbour's makespan.
    """
    for at in range(first, end):
        if beaten_by[at] != WINNER and not exhausted(s):
            loser, winner = ring[at], ring[beaten_by[at]]
            learn(s, loser, winner, spare, genes, adoption)
            if s.cost[spare] <= s.cost[loser] or s.cost[loser] == s.cost[winner]:
                ring[at], spare = spare, loser
    return spare


@kernel
def intensify(s: Search, ring: Longs, beaten_by: Longs, first: int, end: int, spare: int, repeats: int) -> int:
    """Each winner searches where a gain must come from. Returns the spare slot."""
    for at in range(first, end):
        if beaten_by[at] == WINNER and not exhausted(s):
            size = focus_size(s, ring[at])
            if size > 0:
                reinsert(s, ring[at], spare, below(s, size))
            ring[at], spare = reduced_vns(s, ring[at], spare, repeats)
    return spare
