"""Each rival's own mechanism, and the steps that they share."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import halfnorm

from fdafsp_cli.algorithms import cma, diwo, ecica, ga_rvns, vns
from fdafsp_cli.model.decoder import makespan_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.generator import generate
from fdafsp_cli.operators.construction import construct, longest_first
from fdafsp_cli.operators.descent import descend
from fdafsp_cli.operators.learning import learn
from fdafsp_cli.operators.local_search import reduced_vns
from fdafsp_cli.operators.pacing import batches
from fdafsp_cli.operators.population import fill_random
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.moves import N1, N2, N3
from fdafsp_cli.search.run import Run

INSTANCE = generate(3, 15, 4, seed=2)


def random_pool(slots, seed=1, evaluations=10**9, instance=INSTANCE):
    run = Run(instance, MaxRule.RANK, Budget(max_evaluations=evaluations), seed)
    s = run.pool(slots)
    fill_random(s, np.arange(slots))
    return run, s


def pool_with_costs(costs):
    _, s = random_pool(len(costs))
    s.cost[:] = costs
    return s


def key(schedule):
    return rank_key(makespan_ticks(INSTANCE, schedule, MaxRule.RANK))


def reinsertions(schedule, job):
    rest = [[other for other in jobs if other != job] for jobs in schedule]
    for factory, jobs in enumerate(rest):
        for place in range(len(jobs) + 1):
            yield [*rest[:factory], [*jobs[:place], job, *jobs[place:]], *rest[factory + 1 :]]


def swaps(schedule, job):
    for other in range(INSTANCE.jobs):
        yield [[{job: other, other: job}.get(each, each) for each in jobs] for jobs in schedule]


def test_batches_cover_everything_until_the_run_stops():
    run, _ = random_pool(1)
    assert list(batches(run, 7, 3)) == [(0, 3), (3, 6), (6, 7)]
    run.stopped = True
    assert list(batches(run, 7, 3)) == [(0, 3)]


def test_construction_beats_chance_even_on_a_budget_too_small_to_finish():
    instance = generate(4, 200, 4, seed=2)
    costs = []
    for evaluations in (2000, 10**9):
        run, s = random_pool(20, evaluations=evaluations, instance=instance)
        construct(run, s, 0, longest_first(instance))
        assert sorted(itertools.chain(*run.schedule(s, 0))) == list(range(200))
        assert run.evaluations < evaluations / 2
        costs.append(s.cost[0])
    assert costs[1] < costs[0] < s.cost[1:].min()


@pytest.mark.parametrize("seed", range(8))
def test_no_swap_improves_on_a_descent(seed):
    run, s = random_pool(2, seed)
    start = key(run.schedule(s, 0))
    descend(run, s, 0, 1, INSTANCE.jobs)
    schedule = run.schedule(s, 0)
    assert min(key(other) for job in schedule[s.critical[0]] for other in swaps(schedule, job)) == key(schedule) < start


def test_reduced_vns_spends_its_shakes_and_never_loses():
    run, s = random_pool(2)
    slot, spare, keys = 0, 1, []
    for _ in range(20):
        before = run.evaluations
        slot, spare = reduced_vns(s, slot, spare, 9)
        assert (run.evaluations - before, slot + spare) == (9, 1)
        keys.append(key(run.schedule(s, slot)))
    assert keys == sorted(keys, reverse=True) and keys[-1] < keys[0]


@pytest.mark.parametrize("probability", [0.0, 0.6, 1.0])
def test_a_move_starts_in_the_critical_factory_by_its_chance_and_else_at_any_job(probability):
    run, s = random_pool(2)
    run.submit(source := (tuple(range(8)), tuple(range(8, 13)), (13, 14)), s, 0)
    focus_moves(s, probability)
    shares = np.zeros(3)
    for _ in range(2000):
        vns.shake(s, 0, 1, N3, 1)
        shares += [(new != old) / 2000 for new, old in zip(run.schedule(s, 1), source, strict=True)]
    assert s.critical[0] == 0
    assert shares == pytest.approx([probability, 0, 0] + (1 - probability) * np.array([8, 5, 2]) / 15, abs=0.04)


@pytest.mark.parametrize("adoption", [0.0, 1.0])
def test_adoption_chooses_the_parent_that_a_child_resembles(adoption):
    _, s = random_pool(3, instance=generate(3, 200, 2, seed=2))
    likeness = np.zeros(2)
    for _ in range(30):
        learn(s, 0, 1, 2, 4, adoption)
        likeness += (s.order[:2, :200] == s.order[2, :200]).mean(axis=1) / 30
    assert likeness[int(adoption)] > 0.6 > 0.1 > likeness[1 - int(adoption)]


@pytest.mark.parametrize("kind", [N1, N2, N3, vns.INSERT_WITHIN])
def test_vns_shakes_in_four_neighbourhoods(kind):
    run, s = random_pool(2)
    source = tuple(tuple(range(first, 15, 3)) for first in range(3))
    run.submit(source, s, 0)
    moves = reinsertions if kind in (N1, vns.INSERT_WITHIN) else swaps
    allowed = [other for job in source[s.critical[0]] for other in moves(source, job)]
    for _ in range(30):
        vns.shake(s, 0, 1, kind, 1)
        shaken = run.schedule(s, 1)
        assert list(map(list, shaken)) in allowed
        assert sum(old != new for old, new in zip(source, shaken, strict=True)) == (2 if kind in (N1, N2) else 1)


def test_ga_tournaments_favour_the_better_parent():
    _, s = random_pool(4004)
    parents, offspring = np.arange(4), np.arange(4, 4004)
    ga_rvns.breed(s, parents, offspring, 2, 0.0, 0.0, 4)
    shares = [np.mean(s.cost[offspring] == cost) for cost in np.sort(s.cost[parents])]
    assert shares == pytest.approx(np.array([7, 5, 3, 1]) / 16, abs=0.03)


def test_ga_improves_only_its_best_child():
    _, s = random_pool(6)
    offspring, before = np.arange(5), s.cost[:5].copy()
    spare = ga_rvns.improve_best(s, offspring, 5, 200)
    assert sorted([*offspring, spare]) == list(range(6))
    assert np.sign(before - s.cost[offspring]).tolist() == (before == before.min()).tolist()


@pytest.mark.parametrize(("elite", "children"), [(1, [5, 1, 7]), (5, [5, 9, 7])])
def test_ga_keeps_an_elite_that_no_child_matches(elite, children):
    s = pool_with_costs([8, elite, 6, 5, 9, 7])
    ga_rvns.keep_elite(s, np.arange(3), np.arange(3, 6))
    assert s.cost[3:].tolist() == children


def test_cma_members_compete_with_their_neighbours_on_a_ring():
    s, beaten_by = pool_with_costs([5, 7, 3, 3, 9, 4]), np.zeros(6, np.int64)
    cma.compete(s, np.arange(6), beaten_by)
    assert beaten_by.tolist() == [5, 2, cma.WINNER, 2, 3, cma.WINNER]


def test_cma_losers_cross_and_winners_search():
    _, s = random_pool(31)
    ring, beaten_by, start = np.arange(30), np.zeros(30, np.int64), s.cost[:30].copy()
    cma.compete(s, ring, beaten_by)
    won = beaten_by == cma.WINNER
    spare = cma.share(s, ring, beaten_by, 0, 30, 30, 4, 0.5)
    shared = s.cost[ring]
    assert (shared[won] == start[won]).all() and shared[~won].sum() < start[~won].sum()
    spare = cma.intensify(s, ring, beaten_by, 0, 30, spare, 100)
    assert ((s.cost[ring] < shared) == won).all()
    assert sorted([*ring, spare]) == list(range(31))


def test_diwo_seeds_are_linear_in_fitness():
    s, parents = pool_with_costs([100, 125, 150, 200]), np.zeros(20, np.int64)
    count = diwo.reproduce(s, np.arange(4), 5, parents)
    assert Counter(parents[:count].tolist()) == {0: 5, 1: 4, 2: 3, 3: 1}


@pytest.mark.parametrize("deviation", [0.0, 1.0, 3.0])
def test_diwo_seeds_land_at_a_normal_distance(deviation):
    run, s = random_pool(3001)
    before = run.evaluations
    diwo.disperse(s, np.zeros(3000, np.int64), np.arange(1, 3001), np.arange(15), deviation, 0.0)
    mean = 1 + (halfnorm.sf(np.arange(1, 15) / deviation).sum() if deviation else 0)
    assert (run.evaluations - before) / 3000 == pytest.approx(mean, rel=0.04)


def test_diwo_greedy_seeds_take_the_best_reinsertion():
    run, s = random_pool(2)
    jobs = np.arange(15)
    for _ in range(20):
        diwo.disperse(s, np.array([0]), np.array([1]), jobs, 0.0, 1.0)
        assert key(run.schedule(s, 1)) == min(map(key, reinsertions(run.schedule(s, 0), int(jobs[0]))))


def test_diwo_exclusion_keeps_the_best_distinct_makespans():
    s = pool_with_costs([2, 5, 8, 9, 5, 1, 7])
    weeds, sown = np.arange(3), np.arange(3, 7)
    diwo.exclude(s, weeds, sown)
    assert weeds.tolist() == [5, 0, 4]
    assert sorted(sown) == [1, 2, 3, 6]


def two_empires():
    """Countries that cost 10, 20, ... 80, in a strong empire of the first four and a weak one of the rest."""
    _, s = random_pool(10)
    world = ecica.new_world(s, 8, 2, 1)
    world.countries[:], world.empire[:8], s.cost[:8] = range(8), [0] * 4 + [1] * 4, range(10, 90, 10)
    ecica.rank_empires(s, world)
    return s, world


def test_ecica_shares_out_colonies_by_normalised_cost():
    _, s = random_pool(4001)
    world = ecica.new_world(s, 4000, 2, 1)
    s.cost[world.countries] = [10, 30] + [40] * 3998
    ecica.found_empires(s, world)
    assert world.imperialist.tolist() == [0, 1]
    assert world.colonies / 3998 == pytest.approx([0.75, 0.25], abs=0.03)


def test_ecica_a_better_colony_takes_over():
    s, world = two_empires()
    assert world.total.tolist() == pytest.approx([13, 57])
    s.cost[7] = 45
    ecica.rank_empires(s, world)
    assert world.countries[world.imperialist].tolist() == [0, 7]


def test_ecica_the_weakest_trades_searches_for_guidance():
    s, world = two_empires()
    ecica.cooperate(s, world, 1.0)
    assert world.searches.tolist() == [1, 2, 2, 1, 1, 1, 0, 0]
    assert world.guide.tolist() == [0, 0, 0, 0, 4, 4, 2, 1]
    ecica.cooperate(s, world, 0.0)
    assert world.searches.tolist() == [1] * 8


def test_ecica_the_weakest_loses_its_worst_colony_until_it_has_none():
    s, world = two_empires()
    for taken in (7, 6, 5):
        assert ecica.compete(s, world)
        assert np.flatnonzero(world.empire).tolist() == list(range(4, taken))
    assert not ecica.compete(s, world)


def test_ecica_remembers_the_colonies_that_it_replaces():
    _, s = random_pool(26)
    world, spare = ecica.new_world(s, 20, 3, 5), 25
    remembered, sizes = s.cost[world.history].sum(), Counter(world.empire[world.countries].tolist())
    for _ in range(10):
        ecica.cooperate(s, world, 0.5)
        spare = ecica.assimilate(s, world, 0, 20, spare, 0.3, 4, 0.3)
        spare = ecica.revolt(s, world, 0, 20, spare, 0.5, 5)
        ecica.rank_empires(s, world)
    assert s.cost[world.history].sum() < remembered
    assert Counter(world.empire[world.countries].tolist()) == sizes
    assert sorted([*world.countries, *world.history, spare]) == list(range(26))
