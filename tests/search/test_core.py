"""The compiled core against the plain decoder."""

import itertools

import numpy as np
import pytest
from support import awkward_instance, wide_instance

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import factory_ticks, tardiness_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.insertion import clear, insert_best, remove
from fdafsp_cli.search.moves import N1, N2, N3, neighbour, randomise
from fdafsp_cli.search.packing import choose_packing
from fdafsp_cli.search.rng import below, uniform
from fdafsp_cli.search.run import Run


def start(instance, rule=MaxRule.RANK, evaluations=10**9, seed=1, objective=Objective.MAKESPAN):
    run = Run(instance, rule, Budget(max_evaluations=evaluations), seed, objective=objective)
    s = run.pool(3)
    randomise(s, 0)
    randomise(s, 1)
    return run, s


def true_cost(run, schedule):
    return run.packing.key(value_ticks(run.instance, schedule, run.rule, run.objective))


def roomy_instance(seed, jobs, machines, factories):
    """Times near 10^9 come with weights near 10^6, and a sum of those has room for few jobs."""
    return wide_instance(seed, 6 if seed % 6 == 3 else jobs, machines, factories)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("rule", MaxRule)
def test_every_move_gives_the_plain_decoders_value(rule, objective):
    """The decoder also refuses any job in a factory that is barred from it."""
    for seed in range(144):
        run, s = start(roomy_instance(seed, 20, 19, 6), rule, seed=seed, objective=objective)
        least = min(run.best_cost, *s.cost[:2])
        for step in range(20):
            x, y = step % 2, 1 - step % 2
            if step % 5 < 3:
                neighbour(s, x, y if step % 3 else x, step % 5)
            elif step % 5 == 3:
                crossover(s, x, y, y if step < 10 else 2, 2 + step // 2)
            else:
                remove(s, x, job := below(s, s.jobs))
                insert_best(s, x, job)
            for slot in range(3 if step >= 13 else 2):
                assert s.cost[slot] == true_cost(run, run.schedule(s, slot)), (seed, step)
                least = min(least, s.cost[slot])
        assert run.best_cost == least == true_cost(run, run.best_schedule())


def factory_cost(run, factory, jobs):
    """What `insert_best` ranks a factory's sequence by, from the plain decoder."""
    instance, rule, packing = run.instance, run.rule, run.packing
    if not run.objective.is_sum:
        return packing.key(factory_ticks(instance, jobs, rule, factory))
    ends = [factory_ticks(instance, jobs[: at + 1], rule, factory) for at in range(len(jobs))]
    due, weight = instance.due_dates(run.objective).tolist(), instance.weights.tolist()
    late = [tardiness_ticks(end, due[job], rule) for job, end in zip(jobs, ends, strict=True)]
    return sum(weight[job] * (packing.key(ticks) - packing.offset) for job, ticks in zip(jobs, late, strict=True))


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("rule", MaxRule)
def test_insertion_finds_the_best_place(rule, objective):
    for seed in range(72):
        run, s = start(instance := roomy_instance(seed, 10, 11, 3), rule, seed=seed, objective=objective)
        clear(s, 0)
        for job in range(instance.jobs):
            before, counted, costs = run.schedule(s, 0)[: s.factories], run.evaluations, {}
            insert_best(s, 0, job)
            for factory in np.flatnonzero(instance.allowed[: s.factories, job]):
                jobs = before[factory]
                paid = factory_cost(run, factory, jobs) if objective.is_sum else 0
                for option in ((*jobs[:at], job, *jobs[at:]) for at in range(len(jobs) + 1)):
                    costs[factory, option] = factory_cost(run, factory, option) - paid
            assert costs[next(each for each in enumerate(run.schedule(s, 0)) if job in each[1])] == min(costs.values())
            assert run.evaluations == counted + len(costs)


@pytest.mark.parametrize("rule", MaxRule)
def test_a_sums_key_holds_its_score_and_ranks_as_its_triple(rule):
    for seed in range(48):
        run, s = start(wide_instance(seed), rule, seed=seed, objective=Objective.TARDINESS)
        kept, found = 3 - len(run.packing.dropped), set()
        for _ in range(20):
            randomise(s, 0)
            found.add((s.cost[0], rank_key(value_ticks(run.instance, run.schedule(s, 0), rule, run.objective))[:kept]))
        assert all(cost // run.packing.unit == rank[0] for cost, rank in found)
        assert sorted(found) == sorted(found, key=lambda each: each[1])


def test_a_sum_that_could_overflow_is_refused():
    times = np.full((4, 2, 3), 10**9)
    with pytest.raises(InputError, match="use smaller weights"):
        choose_packing(Instance.from_times("big", 1, times, times, weight=[10**9] * 4), Objective.COMPLETION)


def test_under_a_sum_moves_start_from_every_job():
    run, s = start(generate(3, 12, 2, seed=5), objective=Objective.COMPLETION)
    before, moved = run.schedule(s, 0), set()
    for _ in range(200):
        neighbour(s, 0, 1, N1)
        moved |= {job for old, new in zip(before, run.schedule(s, 1), strict=True) for job in set(old) - set(new)}
    assert moved == set(range(12))


def test_a_submitted_schedule_keeps_its_empty_factories_and_loses_its_barred_placements():
    base = generate(3, 4, 2, seed=5)
    run, s = start(Instance.from_times("", 3, base.setup, base.time, barred=[[0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 1]]))
    run.submit([[], [3], [2, 1, 0]], s, 0)
    assert run.schedule(s, 0) == ((), (3,), (2, 1, 0))
    run.submit([[0, 3, 1], [], [2]], s, 0)
    assert run.schedule(s, 0) == ((0, 1), (3,), (2,))


def test_keys_rank_as_triples_do():
    instance = awkward_instance(1)
    packing = choose_packing(instance)
    triples = [*(instance.setup + instance.time).reshape(-1, 3).tolist(), [2, 4, 6], [3, 4, 5], [3, 3, 7], [1, 5, 5]]
    for a, b in itertools.combinations(triples, 2):
        assert (packing.key(a) < packing.key(b)) == (rank_key(a) < rank_key(b))
        assert packing.key(a) // packing.unit == rank_key(a)[0]


@pytest.mark.parametrize(("size", "dropped"), [(10**3, 0), (10**7, 1), (10**10, 2)])
def test_tie_breaks_are_dropped_rather_than_overflow(size, dropped):
    times = np.tile([size, 2 * size, 3 * size], (4, 3, 1))
    assert len(choose_packing(Instance("big", 2, times, times)).dropped) == dropped


def test_the_neighbourhoods_start_from_the_critical_factory():
    run, s = start(generate(3, 30, 2, seed=5))
    before = run.schedule(s, 0)
    critical = max(range(3), key=lambda factory: rank_key(factory_ticks(run.instance, before[factory], run.rule)))
    assert min(map(len, before)) > 0
    for kind, shrinks, leaves, changed in [(N1, 1, 1, 2), (N2, 0, 1, 2), (N3, 0, 0, 1)] * 20:
        neighbour(s, 0, 1, kind)
        after = run.schedule(s, 1)
        assert len(before[critical]) - len(after[critical]) == shrinks
        assert len(set(before[critical]) - set(after[critical])) == leaves
        assert sum(a != b for a, b in zip(before, after, strict=True)) == changed


def test_crossover_reorders_a_few_elements_of_y_as_in_x():
    run, s = start(generate(3, 30, 2, seed=5))
    x, y = s.order[0, :32].tolist(), s.order[1, :32].tolist()
    sizes = set()
    for _ in range(50):
        crossover(s, 0, 1, 2, 8)
        moved = [new for new, old in zip(s.order[2, :32].tolist(), y, strict=True) if new != old]
        assert moved == sorted(moved, key=x.index)
        sizes.add(len(moved))
    assert max(sizes) == 8
    crossover(s, 0, 1, 2, 1000)
    assert s.order[2, :32].tolist() == x
    counted = run.evaluations
    crossover(s, 0, 2, 1, 8)
    assert run.evaluations == counted  # a child that equals its parent is no evaluation


def test_nothing_is_evaluated_past_the_budget():
    run, s = start(generate(2, 12, 2, seed=5), evaluations=5)
    remove(s, 0, 3)
    insert_best(s, 0, 3)
    best = run.best_cost
    for _ in range(30):
        neighbour(s, 0, 2, N1)
        assert run.schedule(s, 2) == run.schedule(s, 0)
        randomise(s, 1)
    assert (run.evaluations, run.best_cost, run.running()) == (5, best, False)


def test_random_numbers_are_uniform_and_seeded():
    def draws(seed):
        s = start(awkward_instance(0), seed=seed)[1]
        return [below(s, 6) for _ in range(6000)], [uniform(s) for _ in range(6000)]

    whole, real = draws(1)
    assert draws(1) == (whole, real) != draws(2)
    assert np.abs(np.bincount(whole) - 1000).max() < 120
    assert np.abs(np.histogram(real, 6, (0, 1))[0] - 1000).max() < 120
