"""The searching half of `auto` on sums and unequal factories, without the proofs that would hide its faults."""

import dataclasses
from itertools import islice

import numpy as np
import pytest
from support import all_schedules, brute_force_value, constrained_instance, wide_instance

from fdafsp_cli import Budget, Instance, generate, solve
from fdafsp_cli.algorithms.auto.blocks.annealer import Annealer
from fdafsp_cli.algorithms.auto.main import search
from fdafsp_cli.model.decoder import job_ends, makespan_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import checked_schedule
from fdafsp_cli.operators.greedy import greedy_schedules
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


@pytest.mark.parametrize(("make", "objective"), KINDS)
def test_a_move_is_turned_down_only_if_it_costs_more_than_the_tolerance(make, objective):
    """A descent by bounds must end where no swap of two neighbours gains, by the plain decoder."""
    for seed in (seed for seed in range(42) if seed % 6 != 3):
        run = start(instance := make(seed, 7, 10, 1), MaxRule.RANK, objective)
        annealer = Annealer(run)
        costs = [annealer.cost]
        for _ in range(20):
            annealer.advance(0.0, 2000, 0)
            costs.append(annealer.cost)
        assert costs == sorted(costs, reverse=True)
        annealer.advance(0.0, 2_000_000, 0)
        (jobs,), first = annealer.schedule, sum(map(len, instance.started))
        for at in range(first, len(jobs) - 1):
            swapped = [*jobs[:at], jobs[at + 1], jobs[at], *jobs[at + 2 :]]
            cost = run.packing.key(value_ticks(instance, [swapped], run.rule, objective)) - run.packing.offset
            assert cost >= annealer.cost, seed


def test_a_first_schedule_keeps_each_family_together():
    instance = generate(3, 60, 4, seed=5, changeover=100, families=6, started=True)
    family, schedule = instance.changeovers.family, next(greedy_schedules(instance, Objective.MAKESPAN))
    changes = sum(np.count_nonzero(np.diff(family[list(jobs[1:])])) for jobs in checked_schedule(instance, schedule))
    assert changes <= 6


def test_a_tour_is_found_in_spite_of_a_huge_changeover():
    """The best order of points on a circle is round it. The last job is the return to the start."""
    angles = np.append(np.random.default_rng(1).permutation(np.arange(1, 40)), 0) * 2 * np.pi / 40
    points = 1000 * np.exp(1j * np.append(angles, 0))
    matrix = np.abs(points[:, None] - points[:-1]).round()
    matrix[-2] = matrix[-1, -1] = 10**8
    instance = Instance.from_times("", 1, *np.zeros((2, 40, 2, 3)), changeover=matrix)
    run = start(instance, MaxRule.RANK, Objective.COMPLETION)
    list(islice(search(run), 100))
    assert run.expected(run.best_score) == 157 * sum(range(41))


def test_evaluations_are_spent_even_if_relaxed_due_dates_leave_no_job_late():
    """In every schedule only the last job is late, and by so little that the relaxation forgives it."""
    times = np.full((20, 2, 3), 1000)
    instance = Instance.from_times("", 1, np.zeros_like(times), times, due=[20_999] * 20)
    run = Run(instance, MaxRule.RANK, Budget(max_evaluations=300_000), 1, objective=Objective.TARDINESS)
    list(islice(search(run), 3000))
    assert run.evaluations == 300_000
