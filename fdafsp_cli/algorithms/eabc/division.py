"""The adaptive division of the population into employed and onlooker subpopulations."""

from fdafsp_cli.algorithms.eabc.colony import Colony, members
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.population import sort_by_cost
from fdafsp_cli.search.state import Search


@inline
def _quality(s: Search, colony: Colony, group: int, best: int, worst: int) -> int:
    """M: over the members, how far each is from the worst Z1 towards the best, plus its improvements (Num).

    It is counted in millionths, so that comparing it with the mean is exact.
    """
    quality = 0
    for bee in members(colony, group):
        standing = (worst - s.cost[bee] // colony.score_unit) / (worst - best) if worst > best else 1.0
        quality += int(1e6 * standing) + 10**6 * colony.improvements[bee]
    return quality


@kernel
def divide(s: Search, colony: Colony) -> None:
    """Splits the sorted bees round-robin. Subpopulations of at least the mean quality are employed, but never all."""
    bees, groups, scratch = colony.bees, len(colony.employed), colony.scratch
    for at in range(len(bees)):
        scratch[at] = bees[at]
    sort_by_cost(s, scratch)
    best, worst = s.cost[scratch[0]] // colony.score_unit, s.cost[scratch[-1]] // colony.score_unit
    for group in range(groups):
        for at in range(colony.first[group + 1] - colony.first[group]):
            bees[colony.first[group] + at] = scratch[at * groups + group]

    quality, total, weakest = scratch, 0, 0
    for group in range(groups):
        quality[group] = _quality(s, colony, group, best, worst)
        total += quality[group]
        weakest = group if quality[group] <= quality[weakest] else weakest
    for group in range(groups):
        employed = quality[group] * groups >= total and group != weakest
        colony.employed[group] = len(members(colony, group)) if employed else 0
    for bee in bees:
        colony.improvements[bee] = 0


@kernel
def employ_better_half(s: Search, colony: Colony) -> None:
    """EABC1's stand-in for the division, on a single population."""
    sort_by_cost(s, colony.bees)
    colony.employed[0] = len(colony.bees) // 2
    for bee in colony.bees:
        colony.improvements[bee] = 0
