"""The history sets (Omega), and their exchange with the subpopulations."""

import numpy as np

from fdafsp_cli.algorithms.eabc.colony import Colony, members
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import Longs, Search, copy, same


@inline
def _displaces(s: Search, colony: Colony, newer: int, older: int) -> bool:
    return s.cost[np.uint64(newer)] < s.cost[np.uint64(older)] + colony.newer_wins


@inline
def _next_to_go(s: Search, colony: Colony, slots: Longs) -> int:
    """The last of the worst. If the newer wins a tie, the list starts at random, so that all of them get renewed."""
    at = below(s, len(slots)) if colony.newer_wins else 0
    worst, most = slots[0], -1
    for _ in range(len(slots)):
        slot = slots[np.uint64(at)]
        cost = s.cost[np.uint64(slot)]
        worst, most = (slot if cost >= most else worst), max(cost, most)
        at = at + 1 if at + 1 < len(slots) else 0
    return worst


@inline
def remember(s: Search, colony: Colony, solution: int, group: int) -> None:
    """Offers a solution to a history set, which drops its worst when it is over its size."""
    row = np.uint64(group)
    count, slot = colony.remembered[row], colony.worst_remembered[row]
    if count < colony.history.shape[1]:
        slot = colony.history[row, count]
        colony.remembered[row] = count = count + 1
    elif not _displaces(s, colony, solution, slot):
        return
    copy(s, solution, slot)
    colony.worst_remembered[row] = _next_to_go(s, colony, colony.history[group, :count])


@kernel
def exchange(s: Search, colony: Colony) -> None:
    """Merges each history set into its subpopulation, and keeps the best at the same size, without exact copies."""
    for group in range(len(colony.employed)):
        bees = members(colony, group)
        worst = _next_to_go(s, colony, bees)
        for entry in colony.history[group, : colony.remembered[group]]:
            if _displaces(s, colony, entry, worst):
                for bee in bees:
                    if same(s, entry, bee):
                        break
                else:
                    copy(s, entry, worst)
                    colony.trials[worst] = colony.improvements[worst] = 0
                    worst = _next_to_go(s, colony, bees)
