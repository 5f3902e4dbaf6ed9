"""EABC's three phases: Algorithms 2, 3 and 4 of the paper."""

from fdafsp_cli.algorithms.eabc.colony import Colony, all_employed, employed_bees, gives_up, members, onlookers
from fdafsp_cli.algorithms.eabc.operators import global_search, neighbourhood_search
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.population import best_of, sort_by_cost
from fdafsp_cli.search.rng import below, below_except, uniform
from fdafsp_cli.search.state import Search


@kernel
def employed_phase(s: Search, colony: Colony, repeats: int, genes: int) -> None:
    """Algorithm 2: each employed bee x competes with another, y, and the winner guides the search."""
    for group in range(len(colony.employed)):
        bees = employed_bees(colony, group)
        for at, x in enumerate(bees):
            other = _draw_employed(s, colony, group)
            if other >= 0:  # lines 3 to 10: y is from another employed subpopulation
                rivals = employed_bees(colony, other)
                y = rivals[below(s, len(rivals))]
            else:  # lines 12 to 14: y is from x's own
                y = bees[below_except(s, len(bees), at)]
            winner = y if s.cost[y] < s.cost[x] else x
            global_search(s, colony, winner, best_of(s, bees), x, group, genes)
            neighbourhood_search(s, colony, x if other >= 0 else winner, group, repeats)


@kernel
def onlooker_phase(s: Search, colony: Colony, repeats: int, genes: int, elite: int, probability: float) -> None:
    """Algorithm 3: each onlooker follows one of the best employed bees (Phi)."""
    employed = all_employed(colony)
    sort_by_cost(s, employed)
    for group in range(len(colony.employed)):
        for x in onlookers(colony, group):
            y = employed[below(s, min(elite, len(employed)))]
            global_search(s, colony, x, y, x, group, genes)
            if uniform(s) < probability:
                neighbourhood_search(s, colony, x, group, repeats)


@kernel
def scout_phase(s: Search, colony: Colony, repeats: int, genes: int, limit: int) -> None:
    """Algorithm 4: a bee that has long failed learns from an employed subpopulation's best, and from its history."""
    for x in colony.bees:
        if gives_up(colony, x, limit):
            group = _draw_employed(s, colony, len(colony.employed))
            y, z = best_of(s, members(colony, group)), colony.history[group, below(s, colony.remembered[group])]
            global_search(s, colony, y, z, x, group, genes)
            neighbourhood_search(s, colony, x, group, repeats)


@inline
def _draw_employed(s: Search, colony: Colony, excluded: int) -> int:
    """A random employed subpopulation other than `excluded`, or -1 if there is none."""
    count = 0
    for group in range(len(colony.employed)):
        count += (colony.employed[group] > 0) & (group != excluded)
    skip, chosen = below(s, count), -1
    for group in range(len(colony.employed)):
        eligible = (colony.employed[group] > 0) & (group != excluded)
        chosen = group if eligible & (skip == 0) else chosen
        skip -= eligible
    return chosen
