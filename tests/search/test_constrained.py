"""The general recurrence against the plain decoder, which also refuses a schedule that moves a started job."""

import dataclasses

import numpy as np
import pytest
from support import constrained_instance

from fdafsp_cli import Budget, Instance, generate, solve
from fdafsp_cli.model.decoder import factory_ticks, tardiness_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.insertion import clear, insert_best, remove
from fdafsp_cli.search.moves import neighbour, randomise
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.run import Run


def start(instance, rule, objective, seed=1):
    run = Run(instance, rule, Budget(max_evaluations=10**9), seed, objective=objective)
    return run, run.pool(3)


def roomy_instance(seed, jobs, machines, factories):
    """Times near 10^9 come with weights near 10^6, and a sum of those has room for few jobs."""
    return constrained_instance(seed, 4 if seed % 6 == 3 else jobs, machines, factories)


def true_cost(run, schedule):
    return run.packing.key(value_ticks(run.instance, schedule, run.rule, run.objective))


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("rule", MaxRule)
def test_every_move_gives_the_plain_decoders_value(rule, objective):
    for seed in range(84):
        run, s = start(roomy_instance(seed, 14, 19, 4), rule, objective, seed)
        randomise(s, 0)
        randomise(s, 1)
        for step in range(10):
            x, y = step % 2, 1 - step % 2
            if step % 5 < 3:
                neighbour(s, x, y, step % 5)
            elif step % 5 == 3:
                crossover(s, x, y, y, 2 + step)
            else:
                remove(s, y, job := below(s, s.jobs))
                insert_best(s, y, job)
            assert s.cost[y] == true_cost(run, run.schedule(s, y)), (seed, step)
        assert run.best_cost == true_cost(run, run.best_schedule())


def factory_cost(run, factory, jobs):
    instance, rule, packing = run.instance, run.rule, run.packing
    if not run.objective.is_sum:
        return packing.key(factory_ticks(instance, jobs, rule, factory))
    due, weight = instance.due_dates(run.objective).tolist(), instance.weights.tolist()
    ends = [factory_ticks(instance, jobs[: at + 1], rule, factory) for at in range(len(jobs))]
    late = [tardiness_ticks(end, due[job], rule) for job, end in zip(jobs, ends, strict=True)]
    return sum(weight[job] * (packing.key(ticks) - packing.offset) for job, ticks in zip(jobs, late, strict=True))


@pytest.mark.parametrize("objective", [Objective.MAKESPAN, Objective.TARDINESS])
@pytest.mark.parametrize("rule", MaxRule)
def test_insertion_finds_the_best_place_after_the_started_jobs(rule, objective):
    for seed in range(42):
        run, s = start(instance := roomy_instance(seed, 7, 11, 3), rule, objective, seed)
        clear(s, 0)
        started = [job for jobs in instance.started for job in jobs]
        for job in reversed(started):
            insert_best(s, 0, job)
        for job in sorted(set(range(instance.jobs)) - set(started)):
            before, costs = run.schedule(s, 0), {}
            insert_best(s, 0, job)
            for factory in np.flatnonzero(instance.allowed[: s.factories, job]):
                jobs = before[factory]
                paid = factory_cost(run, factory, jobs) if objective.is_sum else 0
                for at in range(len(set(jobs) & set(started)), len(jobs) + 1):
                    option = (*jobs[:at], job, *jobs[at:])
                    costs[factory, option] = factory_cost(run, factory, option) - paid
            assert costs[next(each for each in enumerate(run.schedule(s, 0)) if job in each[1])] == min(costs.values())
        assert s.cost[0] == true_cost(run, run.schedule(s, 0))


@pytest.mark.filterwarnings("ignore:.*too large")
@pytest.mark.parametrize("algorithm", ["eabc", "ecica", "ga-rvns", "vns", "cma", "diwo"])
def test_the_six_run_unchanged(algorithm):
    """`solve` checks each result with the plain decoder, and each run must end, however few jobs can move."""
    for seed in range(28):
        solve(constrained_instance(seed), algorithm, Budget(max_evaluations=2000))
    fixed = dataclasses.replace(generate(3, 4, 2), started=((), (2, 0, 3), (1,)))
    result = solve(fixed, algorithm, Budget(time_limit=60))
    assert (result.schedule, result.status, result.evaluations) == (fixed.started, "optimal", 1)


def test_a_key_has_room_for_components_that_come_from_different_machines():
    time = np.array([[[0, 0, 1.250001], [0.3, 0.3, 0.3], [0, 0, 0]]] * 2)
    run, _ = start(Instance.from_times("", 1, 0 * time, time), MaxRule.COMPONENTWISE, Objective.MAKESPAN)
    assert run.best_cost == true_cost(run, [[0, 1]])
