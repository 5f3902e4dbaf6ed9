"""The history sets (Omega), and their exchange with the subpopulations."""

import numpy as np

from fdafsp_cli.algorithms.eabc.colony import Colony, members
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.population import worst_of
from fdafsp_cli.search.state import Search, copy, same


@inline
def remember(s: Search, colony: Colony, solution: int, group: int) -> None:
    """Offers a solution to a history set, which drops its worst when it is over its size."""
    row = np.uint64(group)
    count, slot = colony.remembered[row], colony.worst_remembered[row]
    if count < colony.history.shape[1]:
        slot = colony.history[row, count]
        colony.remembered[row] = count = count + 1
    elif s.cost[np.uint64(solution)] >= s.cost[np.uint64(slot)]:
        return
    copy(s, solution, slot)
    colony.worst_remembered[row] = worst_of(s, colony.history[group, :count])


@kernel
def exchange(s: Search, colony: Colony) -> None:
    """Merges each history set into its subpopulation, and keeps the best at the same size, without exact copies."""
    for group in range(len(colony.employed)):
        bees = members(colony, group)
        worst = worst_of(s, bees)
        for entry in colony.history[group, : colony.remembered[group]]:
            if s.cost[entry] < s.cost[worst]:
                for bee in bees:
                    if same(s, entry, bee):
                        break
                else:
                    copy(s, entry, worst)
                    colony.trials[worst] = colony.improvements[worst] = 0
                    worst = worst_of(s, bees)
