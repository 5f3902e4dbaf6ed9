"""The paper's two ablations of EABC."""

from typing import Any

from fdafsp_cli.algorithms.eabc.colony import Colony, all_employed, found_colony, gives_up
from fdafsp_cli.algorithms.eabc.division import divide, employ_better_half
from fdafsp_cli.algorithms.eabc.main import eabc
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.moves import NEIGHBOURHOODS, neighbour, randomise
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search, copy


def eabc1(run: Run, **parameters: Any) -> None:
    """EABC without subpopulations: the better half is employed, and there is one history set."""
    eabc(run, subpopulations=1, division=employ_better_half, **parameters)


def eabc2(run: Run, population: int, subpopulations: int, limit: int, critical_probability: float) -> None:
    """EABC's division, with the phases of plain ABC (Algorithm 1 of the paper), which has no history."""
    s, colony = found_colony(run, population, subpopulations, history=0)
    focus_moves(s, critical_probability)
    while run.running():
        divide(s, colony)
        plain_foraging(s, colony)
        plain_scouting(s, colony, limit)


@kernel
def plain_foraging(s: Search, colony: Colony) -> None:
    """One random move with greedy selection for each employed bee, then for each onlooker's choice among them."""
    employed, fittest = all_employed(colony), 0.0
    for bee in employed:
        fittest = max(fittest, _fitness(s, colony, bee))
    for turn in range(len(colony.bees)):
        if turn < len(employed):
            x = employed[turn]
        else:  # roulette, by stochastic acceptance
            x = employed[below(s, len(employed))]
            while uniform(s) * fittest > _fitness(s, colony, x):
                x = employed[below(s, len(employed))]
        neighbour(s, x, colony.spare, below(s, NEIGHBOURHOODS))
        if s.cost[colony.spare] < s.cost[x]:
            copy(s, colony.spare, x)
            colony.improvements[x] += 1


@kernel
def plain_scouting(s: Search, colony: Colony, limit: int) -> None:
    """An employed bee that has long failed starts again from a random solution."""
    for x in all_employed(colony):
        if gives_up(colony, x, limit):
            randomise(s, x)


@inline
def _fitness(s: Search, colony: Colony, bee: int) -> float:
    return 1 / (1 + s.cost[bee] / colony.score_unit)
