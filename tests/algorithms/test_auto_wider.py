"""The searching half of `auto` on sums and unequal factories, without the proofs that would hide its faults."""

import dataclasses
from itertools import islice

import numpy as np
import pytest
from support import all_schedules, brute_force_value, constrained_instance, wide_instance

from fdafsp_cli import Budget, generate, solve
from fdafsp_cli.algorithms.auto.blocks.annealer import Annealer
from fdafsp_cli.algorithms.auto.main import search
from fdafsp_cli.model.decoder import job_ends, makespan_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.run import Run


def start(instance, rule, objective):
    return Run(instance, rule, Budget(max_evaluations=10**9), 1, objective=objective)


@pytest.mark.parametrize("make", [wide_instance, constrained_instance])
@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("rule", MaxRule)
def test_the_search_finds_what_brute_force_does(rule, objective, make):
    for seed in range(36):
        run = start(instance := make(seed, most_jobs=5, most_factories=3), rule, objective)
        list(islice(search(run), 40 * run.running()))
        found = value_ticks(instance, run.best_schedule(), rule, objective)
        assert run.packing.key(found) == run.best_cost
        assert rank_key(found)[0] == rank_key(brute_force_value(instance, rule, objective))[0], seed


def assembly_alone(seed, *sizes):
    """Whole pieces of such a sequence are evaluated at once."""
    instance = constrained_instance(seed, *sizes)
    keep = (np.arange(instance.machines + 1) == instance.machines)[:, None]
    return dataclasses.replace(instance, setup=keep * instance.setup, time=keep * instance.time, unequal=None)


KINDS = [
    (wide_instance, Objective.TARDINESS),
    *((make, goal) for make in (constrained_instance, assembly_alone) for goal in Objective),
]


@pytest.mark.parametrize(("make", "objective"), KINDS)
@pytest.mark.parametrize("rule", MaxRule)
def test_the_running_cost_and_the_slopes_follow_the_moves(rule, make, objective):
    for seed in (seed for seed in range(42) if seed % 6 != 3):
        run = start(instance := make(seed, 30, 19, 5), rule, objective)
        annealer = Annealer(run)
        for temperature in (1e19, annealer.cost / 100, 0.0):
            best, _ = annealer.advance(temperature, 50_000, run.best_cost - run.packing.offset)
            true = run.packing.key(value_ticks(instance, annealer.schedule, rule, objective))
            assert (annealer.cost, best) == (true - run.packing.offset, run.best_cost - run.packing.offset)
            states = annealer.timetable.states.copy()
            annealer.refresh()
            assert (states == annealer.timetable.states).all(), seed


@pytest.mark.parametrize("rule", MaxRule)
def test_with_no_job_late_the_makespan_is_the_least_that_keeps_it_so(rule):
    binding = 0
    for seed in range(12):
        shop = generate(2, 5, 2, seed=100 + seed)
        schedules = list(all_schedules(shop))
        due = np.array(job_ends(shop, schedules[37 * seed], MaxRule.COMPONENTWISE))[:, 2] + 20
        instance = dataclasses.replace(shop, due=due)
        spans_of = {each: rank_key(makespan_ticks(instance, each, rule))[0] for each in schedules}
        least = min(
            span for each, span in spans_of.items() if not any(value_ticks(instance, each, rule, Objective.TARDINESS))
        )
        result = solve(instance, "auto", Budget(max_evaluations=200_000), objective="tardiness", max_rule=rule)
        assert (tuple(result.value), result.status, 4 * result.expected) == ((0, 0, 0), "optimal", least), seed
        binding += least > min(spans_of.values())
    assert binding > 3
