"""A genetic algorithm with reduced VNS: a reconstruction of Xiong and Xing (2014), doi:10.1080/00207543.2014.884290."""

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.local_search import mutate, reduced_vns
from fdafsp_cli.operators.pacing import batch_size, batches
from fdafsp_cli.operators.population import best_of, fill_random, worst_of
from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search, copy


def ga_rvns(
    run: Run,
    *,
    population: int,
    tournament: int,
    crossover_probability: float,
    mutation_probability: float,
    shakes: int,
    genes: int,
    critical_probability: float,
) -> None:
    s = run.pool(2 * population + 1)
    focus_moves(s, critical_probability)
    parents, offspring = np.arange(2 * population).reshape(2, population)
    spare = 2 * population
    fill_random(s, parents)
    children, moves = batch_size(s, 2), batch_size(s)
    while run.running():
        for first, end in batches(run, population, children):
            breed(s, parents, offspring[first:end], tournament, crossover_probability, mutation_probability, genes)
        if end < population:
            return
        for first, end in batches(run, shakes, moves):
            spare = improve_best(s, offspring, spare, end - first)
        keep_elite(s, parents, offspring)
        parents, offspring = offspring, parents


@inline
def select(s: Search, parents: Longs, tournament: int) -> int:
    """The best of `tournament` parents, drawn with replacement."""
    winner = parents[below(s, len(parents))]
    for _ in range(tournament - 1):
        rival = parents[below(s, len(parents))]
        winner = rival if s.cost[rival] < s.cost[winner] else winner
    return winner


@kernel
def breed(
    s: Search, parents: Longs, offspring: Longs, tournament: int, crossing: float, mutation: float, genes: int
) -> None:
    """Fills each slot with a child of two tournament winners, or with a copy of one, and perhaps mutates it."""
    for child in offspring:
        base = select(s, parents, tournament)
        donor = select(s, parents, tournament) if uniform(s) < crossing else base
        crossover(s, donor, base, child, genes)
        mutate(s, child, int(uniform(s) < mutation))


@kernel
def improve_best(s: Search, offspring: Longs, spare: int, shakes: int) -> int:
    """Gives the best child a reduced VNS. Returns the spare slot."""
    best = 0
    for at in range(len(offspring)):
        best = at if s.cost[offspring[at]] < s.cost[offspring[best]] else best
    offspring[best], spare = reduced_vns(s, offspring[best], spare, shakes)
    return spare


@kernel
def keep_elite(s: Search, parents: Longs, offspring: Longs) -> None:
    """The best parent replaces the worst child, if it is better than every child."""
    elite = best_of(s, parents)
    if s.cost[elite] < s.cost[best_of(s, offspring)]:
        copy(s, elite, worst_of(s, offspring))
