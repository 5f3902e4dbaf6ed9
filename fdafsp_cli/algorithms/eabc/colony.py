"""The colony's state. Bee b lives in slot b of the pool; the history sets and a spare slot follow."""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.compiler.jit import inline, view
from fdafsp_cli.operators.population import fill_random
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search


class Colony(NamedTuple):
    bees: Longs  # the population P, one subpopulation after another, each best first when it was divided
    first: Longs  # [subpopulation]: where it starts in `bees`
    employed: Longs  # [subpopulation]: how many of its leading bees are employed; the rest are onlookers
    trials: Longs  # [bee]: generations since it last improved
    improvements: Longs  # [bee]: how often it improved in this generation (Num)
    history: Longs  # [subpopulation, entry]: the slots of its history set (Omega)
    remembered: Longs  # [subpopulation]: how many of those are filled
    worst_remembered: Longs  # [subpopulation]: the slot that the next solution would take, once they all are
    scratch: Longs  # [bee]
    newer_wins: bool  # a tie for a place in a history set, or in the exchange
    spare: int  # the slot of each new candidate
    score_unit: int  # a cost divided by this is four times Z1


def found_colony(
    run: Run, population: int, subpopulations: int, history: int, newer_wins: bool = False
) -> tuple[Search, Colony]:
    """A random population, not yet divided."""
    spare = population + subpopulations * history
    s = run.pool(spare + 1)
    trials, improvements, scratch = np.zeros((3, population), np.int64)
    employed, remembered, worst = np.zeros((3, subpopulations), np.int64)
    sizes = [len(range(group, population, subpopulations)) for group in range(subpopulations)]
    colony = Colony(
        bees=np.arange(population, dtype=np.int64),
        first=np.cumsum([0, *sizes], dtype=np.int64),
        employed=employed,
        trials=trials,
        improvements=improvements,
        history=np.arange(population, spare, dtype=np.int64).reshape(subpopulations, history),
        remembered=remembered,
        worst_remembered=worst,
        scratch=scratch,
        newer_wins=newer_wins,
        spare=spare,
        score_unit=run.packing.unit,
    )
    fill_random(s, colony.bees)
    return s, colony


@view
def members(colony: Colony, group: int) -> Longs:
    """The bees of one subpopulation."""
    return colony.bees[colony.first[group] : colony.first[group + 1]]


@view
def employed_bees(colony: Colony, group: int) -> Longs:
    return members(colony, group)[: colony.employed[group]]


@view
def onlookers(colony: Colony, group: int) -> Longs:
    return members(colony, group)[colony.employed[group] :]


@view
def all_employed(colony: Colony) -> Longs:
    """The employed bees of every subpopulation, gathered in the scratch array."""
    count = 0
    for group in range(len(colony.employed)):
        for bee in employed_bees(colony, group):
            colony.scratch[count] = bee
            count += 1
    return colony.scratch[:count]


@inline
def gives_up(colony: Colony, bee: int, limit: int) -> bool:
    """Counts this generation in the bee's trials. Past the limit they restart, and the bee is to scout."""
    trials = 0 if colony.improvements[bee] else colony.trials[bee] + 1
    colony.trials[bee] = 0 if trials > limit else trials
    return trials > limit
