"""No bound is above the optimum, and the exact method finds it."""

import itertools

import numpy as np
import pytest
from support import awkward_instance, brute_force

from fdafsp_cli.algorithms.auto.proof import prove, refute_by_ends
from fdafsp_cli.bounds.quick import quick_bound
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.bounds.simple import simple_bound
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import makespan_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.packing import choose_packing
from fdafsp_cli.search.run import Run
from fdafsp_cli.solver import solve

AMPLE = Budget(max_evaluations=10**10)


def exact_score(instance):
    result = solve(instance, "exact", AMPLE)
    assert result.status == "optimal"
    return rank_key(makespan_ticks(instance, result.schedule, MaxRule.RANK))[0]


@pytest.mark.filterwarnings("ignore:.*too large for the search")
def test_exact_matches_brute_force_with_its_tie_breaks():
    for seed in range(240):
        instance = awkward_instance(seed)
        result = solve(instance, "exact", AMPLE)
        kept = 3 - len(choose_packing(instance).dropped)
        found = rank_key(makespan_ticks(instance, result.schedule, MaxRule.RANK))
        assert found[:kept] == rank_key(brute_force(instance, MaxRule.RANK))[:kept], seed
        assert result.status == "optimal"


@pytest.mark.parametrize("factories", [2, 3, 4])
def test_exact_matches_every_assignment_of_parallel_machines(factories):
    assignments = np.array(list(itertools.product(range(factories), repeat=9)))
    for seed in range(10):
        lengths = np.random.default_rng(seed).integers(1, 200, 9)
        time = np.zeros((9, 2, 3), np.int64)
        time[:, 1] = lengths[:, None]
        best = np.max([(assignments == factory) @ lengths for factory in range(factories)], axis=0).min()
        assert exact_score(Instance("parallel", factories, 0 * time, time)) == 4 * best


def test_exact_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="auto"):
        solve(generate(2, 25, 2, seed=2), "exact")
    with pytest.raises(InputError, match="auto"):
        solve(generate(2, 5, 2, seed=2), "exact", max_rule="componentwise")


def test_exact_out_of_budget_is_feasible_and_better_than_its_random_start():
    instance = generate(4, 22, 6, seed=2)
    start, result = (solve(instance, "exact", Budget(max_evaluations=count)) for count in (1, 1000))
    assert (result.status, result.evaluations) == ("feasible", 1000)
    assert result.expected < start.expected


@pytest.mark.parametrize("rule", MaxRule)
def test_no_bound_is_above_brute_force(rule):
    raised = 0
    for seed in range(240):
        instance = awkward_instance(seed)
        optimum = rank_key(brute_force(instance, rule))[0]
        assert simple_bound(instance) <= quick_bound(instance) <= optimum, seed
        whole, ends = Run(instance, rule, AMPLE, seed), Run(instance, rule, AMPLE, seed)
        list(prove(whole))
        list(refute_by_ends(ends, Shop.of(instance)))
        assert max(whole.bound, ends.bound) <= optimum, seed
        assert rule is MaxRule.COMPONENTWISE or whole.bound == whole.best_score == optimum, seed
        raised += ends.bound > quick_bound(instance)
    assert raised > 20


@pytest.mark.filterwarnings("ignore:.*too large for the search")
def test_no_bound_is_above_the_exact_optimum_of_longer_factories():
    met = 0
    for seed in range(150):
        instance = awkward_instance(seed, most_jobs=13, most_machines=14 if seed % 5 == 0 else 3)
        run = Run(instance, MaxRule.RANK, AMPLE, seed)
        list(itertools.islice(refute_by_ends(run, Shop.of(instance)), 200))
        optimum = exact_score(instance)
        assert max(quick_bound(instance), run.bound) <= optimum, seed
        met += quick_bound(instance) < run.bound == optimum
    assert met > 10


def test_proving_is_repeatable_and_keeps_within_its_evaluations():
    def outcome():
        run = Run(generate(6, 50, 8, seed=2, hard=True), MaxRule.RANK, Budget(max_evaluations=100_000), 1)
        steps = prove(run)
        while run.running():
            next(steps)
        return run.bound, run.evaluations

    assert outcome() == outcome()
    assert outcome()[1] == 100_000
