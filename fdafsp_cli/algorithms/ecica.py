"""Imperialist competition with empire cooperation: a reconstruction of Li, Su and Lei (2021), doi:10.3233/JIFS-201391.

The countries are kept sorted by cost, so an empire's imperialist is simply its first country.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.learning import learn
from fdafsp_cli.operators.local_search import reduced_vns
from fdafsp_cli.operators.pacing import batch_size, batches
from fdafsp_cli.operators.population import admit, fill_random, sort_by_cost
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search, exhausted

_COLONY_WEIGHT = 0.1  # of the colonies' mean cost, in an empire's total cost


class World(NamedTuple):
    countries: Longs  # [rank]: the slot
    empire: Longs  # [slot]
    searches: Longs  # [rank]: its turns to search in this generation
    guide: Longs  # [rank]: the rank of the country that it assimilates to
    imperialist: Longs  # [empire]: the rank
    colonies: Longs  # [empire]: how many
    total: NDArray[np.float64]  # [empire]: the total cost; lower is stronger
    history: Longs  # the slots of the best solutions that were replaced, sorted


def new_world(s: Search, population: int, empires: int, history: int) -> World:
    """Random countries and history in the first slots of a pool, with the empires founded."""
    countries, archive = np.arange(population), np.arange(population, population + history)
    for slots in (countries, archive):
        fill_random(s, slots)
        sort_by_cost(s, slots)
    searches, guide = np.zeros((2, population), np.int64)
    imperialist, colonies = np.zeros((2, empires), np.int64)
    world = World(countries, np.zeros_like(s.cost), searches, guide, imperialist, colonies, np.zeros(empires), archive)
    found_empires(s, world)
    return world


def ecica(
    run: Run,
    *,
    population: int,
    empires: int,
    cooperation: float,
    revolution_probability: float,
    repeats: int,
    history: int,
    history_probability: float,
    adoption: float,
    genes: int,
    critical_probability: float,
) -> None:
    spare = population + history
    s = run.pool(spare + 1)
    focus_moves(s, critical_probability)
    world = new_world(s, population, empires, history)
    size = batch_size(s, repeats + 2)
    while run.running():
        cooperate(s, world, cooperation)
        for first, end in batches(run, population, size):
            spare = assimilate(s, world, first, end, spare, history_probability, genes, adoption)
            spare = revolt(s, world, first, end, spare, revolution_probability, repeats)
        if not compete(s, world):
            found_empires(s, world)


@kernel
def rank_empires(s: Search, world: World) -> None:
    """Sorts the countries, by which a colony that beats its imperialist takes over, and adds up each empire."""
    sort_by_cost(s, world.countries)
    for empire in range(len(world.total)):
        world.imperialist[empire], world.colonies[empire], world.total[empire] = -1, 0, 0
    for rank, slot in enumerate(world.countries):
        empire = world.empire[slot]
        if world.imperialist[empire] < 0:
            world.imperialist[empire] = rank
        else:
            world.colonies[empire] += 1
            world.total[empire] += s.cost[slot]
    for empire, colonies in enumerate(world.colonies):
        own = s.cost[world.countries[world.imperialist[empire]]]
        world.total[empire] = own + _COLONY_WEIGHT * (world.total[empire] / colonies if colonies else own)


@inline
def _extremes(world: World) -> tuple[int, int]:
    """The strongest empire and the weakest."""
    strongest = weakest = 0
    for empire, total in enumerate(world.total):
        strongest = empire if total < world.total[strongest] else strongest
        weakest = empire if total >= world.total[weakest] else weakest
    return strongest, weakest


@inline
def _draw_empire(s: Search, world: World, ceiling: float) -> int:
    """A roulette, in which an empire's share is how far its total cost is below `ceiling`."""
    power = 0.0
    for total in world.total:
        power += ceiling - total
    mark = power * uniform(s)
    for empire, total in enumerate(world.total):
        mark -= ceiling - total
        if mark < 0:
            return empire
    return below(s, len(world.total))


@kernel
def found_empires(s: Search, world: World) -> None:
    """The best of the sorted countries become imperialists, and draw colonies by their normalised cost."""
    empires = len(world.total)
    for rank, slot in enumerate(world.countries):
        if rank < empires:
            world.empire[slot], world.total[rank] = rank, s.cost[slot]
        else:
            world.empire[slot] = _draw_empire(s, world, float(s.cost[world.countries[empires]]))
    rank_empires(s, world)


@kernel
def cooperate(s: Search, world: World, cooperation: float) -> None:
    """The weakest empire's worst colonies give their turns to the strongest's best, which guide them in return.

    The further apart the two empires are, the more colonies pair up.
    """
    countries = world.countries
    for rank, slot in enumerate(countries):
        world.searches[rank], world.guide[rank] = 1, world.imperialist[world.empire[slot]]
    strongest, weakest = _extremes(world)
    gap = (world.total[weakest] - world.total[strongest]) / max(1, s.cost[countries[-1]] - s.cost[countries[0]])
    pairs = math.ceil(cooperation * min(gap, 1.0) * min(world.colonies[strongest], world.colonies[weakest]))
    taker, giver = world.imperialist[strongest], len(countries)
    for _ in range(pairs):
        taker, giver = taker + 1, giver - 1
        while world.empire[countries[taker]] != strongest:
            taker += 1
        while world.empire[countries[giver]] != weakest:
            giver -= 1
        world.searches[taker], world.searches[giver], world.guide[giver] = 2, 0, taker


@kernel
def assimilate(
    s: Search, world: World, first: int, end: int, spare: int, recall: float, genes: int, adoption: float
) -> int:
    """Each colony crosses with its guide, or by the chance `recall` with the history. Returns the spare slot."""
    for rank in range(first, end):
        if world.guide[rank] != rank and not exhausted(s):
            colony, guide = world.countries[rank], world.countries[world.guide[rank]]
            if world.searches[rank] and uniform(s) < recall:
                guide = world.history[below(s, len(world.history))]
            learn(s, colony, guide, spare, genes, adoption)
            if s.cost[spare] <= s.cost[colony]:
                world.countries[rank], world.empire[spare] = spare, world.empire[colony]
                spare = admit(s, world.history, colony)
    return spare


@kernel
def revolt(s: Search, world: World, first: int, end: int, spare: int, probability: float, repeats: int) -> int:
    """An imperialist searches N1 to N3, and so, by chance, does a colony in each turn. Returns the spare slot."""
    for rank in range(first, end):
        for _ in range(world.searches[rank]):
            if world.guide[rank] == rank or uniform(s) < probability:
                empire = world.empire[world.countries[rank]]
                world.countries[rank], spare = reduced_vns(s, world.countries[rank], spare, repeats)
                world.empire[world.countries[rank]] = empire
    return spare


@kernel
def compete(s: Search, world: World) -> bool:
    """An empire, drawn by its power, takes the weakest empire's worst colony. False if there is none to take."""
    rank_empires(s, world)
    weakest = _extremes(world)[1]
    if world.colonies[weakest] == 0:
        return False
    rank = len(world.countries) - 1
    while world.empire[world.countries[rank]] != weakest:
        rank -= 1
    world.empire[world.countries[rank]] = _draw_empire(s, world, world.total[weakest])
    rank_empires(s, world)
    return True
