"""Discrete invasive weed optimisation: a reconstruction of Sang et al. (2019)."""

import math

import numpy as np

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.construction import construct, longest_first
from fdafsp_cli.operators.descent import descend
from fdafsp_cli.operators.local_search import mutate
from fdafsp_cli.operators.pacing import batch_size, batches
from fdafsp_cli.operators.population import admit, best_of, sort_by_cost
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.insertion import insert_best, remove
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search, copy, exhausted

_MOVES_IN_A_REINSERTION = 4  # roughly, in time


def diwo(
    run: Run,
    *,
    population: int,
    seeds: int,
    spread: float,
    final_spread: float,
    greedy_probability: float,
    partners: int,
    critical_probability: float,
) -> None:
    spare = population * (1 + seeds)
    s = run.pool(spare + 1)
    focus_moves(s, critical_probability)
    weeds, ground = np.arange(population), np.arange(population, spare)
    parents, jobs = np.empty_like(ground), np.array(longest_first(run.instance))
    for weed in range(population):
        construct(run, s, weed, jobs.tolist())
        if not run.running():
            return
        draw_jobs(s, jobs, s.jobs)
    sort_by_cost(s, weeds)
    size = batch_size(s, _MOVES_IN_A_REINSERTION * (1 + spread))
    while run.running():
        deviation = final_spread + (spread - final_spread) * (1 - run.progress)
        count = reproduce(s, weeds, seeds, parents)
        for first, end in batches(run, count, size):
            disperse(s, parents[first:end], ground[first:end], jobs, deviation, greedy_probability)
        sown = ground[:end]
        descend(run, s, best_of(s, sown), spare, partners)
        exclude(s, weeds, sown)


@kernel
def draw_jobs(s: Search, jobs: Longs, count: int) -> None:
    """Shuffles `count` random jobs to the front of the list."""
    for at in range(count):
        other = at + below(s, len(jobs) - at)
        jobs[at], jobs[other] = jobs[other], jobs[at]


@kernel
def reproduce(s: Search, weeds: Longs, seeds: int, parents: Longs) -> int:
    """Lists each seed's parent, and returns their number: `seeds` for the best weed, down to one for the worst."""
    best, worst, count = s.cost[weeds[0]], s.cost[weeds[-1]], 0
    for weed in weeds:
        fitness = (worst - s.cost[weed]) / (worst - best) if worst > best else 1.0
        for _ in range(1 + int(fitness * (seeds - 1))):
            parents[count] = weed
            count += 1
    return count


@inline
def distance(s: Search, deviation: float) -> int:
    """One more than the whole part of |N(0, deviation)|, drawn as Box and Muller do, and at most the jobs."""
    normal = math.sqrt(-2 * math.log(1 - uniform(s))) * math.cos(2 * math.pi * uniform(s))
    return min(1 + int(abs(normal) * deviation), s.jobs)


@kernel
def disperse(s: Search, parents: Longs, ground: Longs, jobs: Longs, deviation: float, greedy: float) -> None:
    """A seed is its parent after some random moves, or with as many jobs taken out and put back at their best."""
    for at, seed in enumerate(ground):
        copy(s, parents[at], seed)
        if exhausted(s):
            continue
        steps = distance(s, deviation)
        if uniform(s) < greedy:
            draw_jobs(s, jobs, steps)
            for step in range(steps):
                remove(s, seed, jobs[step])
            for step in range(steps):
                insert_best(s, seed, jobs[step])
        else:
            mutate(s, seed, steps)


@kernel
def exclude(s: Search, weeds: Longs, sown: Longs) -> None:
    """The best of weeds and seeds survive, sorted. A seed displaces a weed of the same makespan."""
    for at, seed in enumerate(sown):
        sown[at] = admit(s, weeds, seed)
