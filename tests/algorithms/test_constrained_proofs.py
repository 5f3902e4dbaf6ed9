"""Bounds and proofs with changeovers, release dates and started jobs; and the time-indexed bound."""

import dataclasses
import itertools
from collections import Counter

import numpy as np
import pytest
from proofs import AMPLE, case, check
from scipy.optimize import linprog

from fdafsp_cli import Budget, Instance, generate, solve
from fdafsp_cli.algorithms.auto.proof import bound_by_periods
from fdafsp_cli.algorithms.exact import general
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.bounds.time_indexed import ascent
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.run import Run

pytestmark = pytest.mark.filterwarnings("ignore:.*too large for the search")


def parallel(factories, lengths, **extras):
    time = np.zeros((*np.shape(lengths), 2, 3))
    time[..., 1, :] = np.array(lengths)[..., None]
    return Instance.from_times("parallel", factories, 0 * time, time, **extras)


def time_indexed(instance, objective):
    """The bound by itself, as an expected value, after a short search."""
    run = Run(instance, MaxRule.RANK, Budget(max_evaluations=10**8), 1, objective=objective)
    run.submit(solve(instance, "auto", Budget(max_evaluations=50_000), objective=objective).schedule)
    list(bound_by_periods(run))
    return run.expected(run.bound)


def test_bounds_and_proofs_agree_with_brute_force():
    counts = sum((check(*case(seed, most_jobs=4 + (seed % 5 == 0)), seed) for seed in range(150)), Counter())
    assert counts["proven"] > 130
    assert counts["quick_met"] > 30
    assert counts["raised"] > 5


@pytest.mark.parametrize(("objective", "rule"), list(itertools.product(Objective, MaxRule)))
@pytest.mark.parametrize("factories", [1, 3])
def test_auto_and_exact_agree_and_prove_nine_jobs(objective, rule, factories):
    instance = generate(factories, 9, 3, 2, due=60, uneven=factories > 1, changeover=50, release=True)
    first, second = (solve(instance, name, AMPLE, objective=objective, max_rule=rule) for name in ("auto", "exact"))
    assert (first.status, second.status, first.expected_value) == ("optimal", "optimal", second.expected_value)


def test_a_detour_and_an_empty_factory_can_be_best():
    changes = np.full((4, 3), 100)
    changes[-1, 0] = changes[0, 1] = changes[1, 2] = 0
    result = solve(parallel(2, [1, 1, 1], changeover=changes), "exact", AMPLE)
    assert (result.status, result.expected, sorted(result.schedule)) == ("optimal", 3, [(), (0, 1, 2)])


def test_only_the_jobs_that_have_not_started_count_towards_the_limit():
    instance = generate(2, 30, 2, 2)
    assert solve(dataclasses.replace(instance, started=(range(12), range(12, 22))), "exact").status == "optimal"
    with pytest.raises(InputError, match=r"found 17 jobs that have not started.*auto"):
        solve(dataclasses.replace(instance, started=(range(13),)), "exact")


def test_a_full_table_of_prefixes_proves_nothing(monkeypatch):
    monkeypatch.setattr(general, "MOST_PREFIX_FIELDS", 2000)
    assert solve(generate(1, 9, 3, 2, changeover=50), "exact", AMPLE, objective="completion").status == "feasible"


def test_the_quick_bound_counts_a_changeover_into_each_family_but_the_first():
    instance = parallel(1, [2] * 40, changeover=30 * (1 - np.eye(5)), family=np.arange(40) % 5)
    assert quick_bound(instance) == 4 * (80 + 4 * 30)


def test_the_quick_bound_lets_no_job_be_followed_twice():
    changes = np.full((20, 20), 10)
    changes[0] = 0
    assert quick_bound(parallel(1, [1] * 20, changeover=changes)) == 4 * (20 + 18 * 10)


def test_the_quick_bound_counts_late_releases_and_started_jobs():
    assert quick_bound(parallel(2, [5] * 20, release=[0] * 10 + [100] * 10)) == 4 * 125
    assert quick_bound(parallel(2, [5] * 20, started=[range(15)])) == 4 * 75


@pytest.mark.parametrize("unequal", [False, True])
def test_the_time_indexed_bound_reaches_the_linear_relaxation(unequal):
    rng, horizon = np.random.default_rng(2), 70
    lengths, (release, due, weight) = rng.integers(2, 9, (2, 20)), rng.integers(1, 20, (3, 20))
    lengths = lengths if unequal else lengths[[0, 0]]
    places = [(f, j, t) for f in (0, 1) for j in range(20) for t in range(release[j] + lengths[f, j], horizon)]
    factory, job, end = np.array(places).T
    busy = (end - lengths[factory, job] <= np.arange(horizon)[:, None]) & (np.arange(horizon)[:, None] < end)
    capacity, once = np.vstack([busy & (factory == f) for f in (0, 1)]), job == np.arange(20)[:, None]
    relaxed = linprog(weight[job] * np.maximum(0, end - due[job]), capacity, [1] * 2 * horizon, once, [1] * 20).fun
    instance = parallel(2, lengths, release=release, due=due, weight=weight)
    assert 0.995 * relaxed <= time_indexed(instance, Objective.TARDINESS) <= np.ceil(relaxed)


def test_good_prices_on_any_grid_stay_below_the_optimum(monkeypatch):
    close = 0
    for seed in range(60):
        (instance, rule, _), objective = case(seed, most_jobs=9), list(Objective)[1 + seed % 2]
        best = solve(instance, "exact", AMPLE, objective=objective, max_rule=rule)
        run = Run(instance, rule, AMPLE, 1, objective=objective)
        run.submit(best.schedule)
        run.bound = 0
        monkeypatch.setattr(ascent, "EFFORTS", [((7, 20, 60, 200, 1000)[seed % 5], 60)])
        list(bound_by_periods(run))
        assert run.bound <= run.best_score, instance.name
        close += simple_bound(instance, objective) < run.bound > 0.95 * run.best_score
    assert close > 5


def test_a_coarse_grid_loses_little_of_the_time_indexed_bound(monkeypatch):
    lengths, weights = np.random.default_rng(2).integers(1, 10**6, (2, 30))
    order, instance = np.argsort(lengths / weights), parallel(1, lengths, weight=weights)
    monkeypatch.setattr(ascent, "EFFORTS", [(256, 150)])
    assert 0.96 < time_indexed(instance, Objective.COMPLETION) / (lengths[order].cumsum() @ weights[order]) <= 1


def test_auto_repeats_its_time_indexed_bound_under_a_limit_of_evaluations():
    instance, budget = generate(2, 20, 4, 2, due=40), Budget(max_evaluations=8_000_000)
    first, second = (solve(instance, "auto", budget, objective="tardiness") for _ in range(2))
    assert (first.lower_bound, first.schedule) == (second.lower_bound, second.schedule)
    assert 4 * first.lower_bound > 2 * quick_bound(instance, Objective.TARDINESS)
