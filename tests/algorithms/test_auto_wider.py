"""The searching half of `auto` on sums and unequal factories, without the proofs that would hide its faults."""

import dataclasses
from itertools import islice

import numpy as np
import pytest
from support import all_schedules, brute_force_value, wide_instance

from fdafsp_cli import Budget, generate, solve
from fdafsp_cli.algorithms.auto import search as spans
from fdafsp_cli.algorithms.auto.rounds import LUCK
from fdafsp_cli.algorithms.auto.sums import search as sums
from fdafsp_cli.algorithms.auto.sums.anneal import anneal
from fdafsp_cli.algorithms.auto.sums.board import board_schedule, new_board, total_cost
from fdafsp_cli.algorithms.auto.sums.settings import move_table
from fdafsp_cli.model.decoder import job_ends, makespan_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.run import Run


def start(instance, rule, objective):
    return Run(instance, rule, Budget(max_evaluations=10**9), 1, objective=objective)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("rule", MaxRule)
def test_the_search_finds_what_brute_force_does(rule, objective):
    for seed in range(36):
        run = start(instance := wide_instance(seed, most_jobs=5, most_factories=3), rule, objective)
        list(islice((sums if objective.is_sum else spans).search(run), 40))
        found = value_ticks(instance, run.best_schedule(), rule, objective)
        assert run.packing.key(found) == run.best_cost
        assert rank_key(found)[0] == rank_key(brute_force_value(instance, rule, objective))[0], seed


@pytest.mark.parametrize("rule", MaxRule)
def test_the_running_cost_stays_the_plain_decoders(rule):
    for seed in (seed for seed in range(60) if seed % 6 != 3):
        run = start(instance := wide_instance(seed, 30, 19, 5), rule, Objective.TARDINESS)
        s = run.pool(1)
        board = new_board(s, run.best_schedule())
        cost = total_cost(board)
        for temperature in (1e19, cost / 100, 0.0):
            cost, _ = anneal(board, move_table(s), LUCK, temperature, cost, 0, 0, 50_000)
            true = run.packing.key(value_ticks(instance, board_schedule(board), rule, run.objective))
            assert cost == total_cost(board) == true - run.packing.offset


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
