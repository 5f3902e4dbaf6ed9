"""The paper's two search operators: global search (GS) and multiple neighbourhood search (NS)."""

import numpy as np

from fdafsp_cli.algorithms.eabc.colony import Colony
from fdafsp_cli.algorithms.eabc.history import remember
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.moves import N1, N3, neighbour
from fdafsp_cli.search.state import Search, copy


@inline
def _substitute(s: Search, colony: Colony, bee: int, group: int) -> bool:
    """The candidate in the spare slot replaces the bee if it is better. The loser goes to the history set."""
    better = s.cost[np.uint64(colony.spare)] < s.cost[np.uint64(bee)]
    remember(s, colony, bee if better else colony.spare, group)
    if better:
        copy(s, colony.spare, bee)
        colony.improvements[bee] += 1
    return better


@kernel
def global_search(s: Search, colony: Colony, x: int, y: int, z: int, group: int, genes: int) -> None:
    """GS(x, y, z, t): the child OBX(x, y) competes with z."""
    crossover(s, x, y, colony.spare, genes)
    _substitute(s, colony, z, group)


@kernel
def neighbourhood_search(s: Search, colony: Colony, x: int, group: int, repeats: int) -> None:
    """NS(x, x, t): R moves on x, going on to the next neighbourhood after each failure."""
    kind = N1
    for _ in range(repeats):
        neighbour(s, x, colony.spare, kind)
        if not _substitute(s, colony, x, group):
            kind = N1 if kind == N3 else kind + 1
