"""Bounds and the exact method for every objective, max rule and kind of shop."""

import dataclasses
import functools
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from support import brute_force_value, wide_instance

from fdafsp_cli import Budget, Instance, generate, solve
from fdafsp_cli.algorithms.auto import proof
from fdafsp_cli.algorithms.exact import general
from fdafsp_cli.bounds.quick import main as quick
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.bounds.time_indexed import ascent
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.search import run as run_module
from fdafsp_cli.search.run import Run

AMPLE = Budget(max_evaluations=10**10)
CASES = pytest.mark.parametrize(("objective", "rule"), list(itertools.product(Objective, MaxRule)))

pytestmark = pytest.mark.filterwarnings("ignore:.*too large for the search")


@functools.cache
def solved(objective, rule):
    """Awkward instances with their best rank keys. Some jobs are overdue from the start."""
    instances = [wide_instance(seed, most_jobs=4 + (seed % 7 == 0)) for seed in range(30)]
    for crowded in (wide_instance(seed, most_factories=2) for seed in range(30, 60)):
        instances.append(dataclasses.replace(crowded, due=np.where(crowded.due == NO_DUE, NO_DUE, crowded.due // 3)))
    return [(each, rank_key(brute_force_value(each, rule, objective))) for each in instances]


def runs(objective, rule):
    """The same, less those whose sums are too large for the search."""
    for instance, best in solved(objective, rule):
        try:
            yield Run(instance, rule, AMPLE, 1, objective=objective), best
        except InputError:
            continue


def planned(factories, jobs, *, unequal, seed=2):
    """An ordinary instance with due dates and weights; if unequal, with eligibility too."""
    rng, kinds = np.random.default_rng(seed), [generate(1, jobs, 3, seed + each) for each in range(factories)]
    setup, time = (np.array([getattr(kind, name) for kind in kinds]) for name in ("setup", "time"))
    barred = (rng.random((factories, jobs)) < 0.2) & (np.arange(factories)[:, None] != np.arange(jobs) % factories)
    extras = {"due": rng.integers(50, 60 + 50 * jobs // factories, jobs), "weight": rng.integers(1, 10, jobs)}
    if unequal:
        return Instance.from_times("unequal", factories, setup, time, barred=barred, **extras)
    return Instance.from_times("equal", factories, setup[0], time[0], **extras)


def crisp(factories, lengths, **extras):
    """Parallel machines: `lengths` is [job] or [factory, job]."""
    time = np.zeros((*np.shape(lengths), 2, 3))
    time[..., 1, :] = np.array(lengths)[..., None]
    return Instance.from_times("parallel", factories, 0 * time, time, **extras)


@CASES
def test_no_quick_bound_is_above_brute_force(objective, rule):
    raised = 0
    for instance, best in solved(objective, rule):
        simple, better = simple_bound(instance, objective), quick_bound(instance, objective)
        assert 0 <= simple <= better <= best[0], instance.name
        raised += simple < better
    assert raised > 5


@CASES
def test_no_bound_of_auto_is_above_brute_force(objective, rule, monkeypatch):
    monkeypatch.setattr(proof, "MOST_GENERAL_JOBS", 0)
    monkeypatch.setattr(quick, "_ROUNDS", 1)
    monkeypatch.setattr(ascent, "EFFORTS", [(100, 10)])
    for run, best in runs(objective, rule):
        list(proof.prove(run))
        assert run.bound <= best[0], run.instance.name


@CASES
def test_the_fronts_match_brute_force_with_its_tie_breaks(objective, rule):
    count = 0
    for run, best in runs(objective, rule):
        list(general.settle(run))
        kept, found = 3 - len(run.packing.dropped), value_ticks(run.instance, run.best_schedule(), rule, objective)
        assert (run.bound, rank_key(found)[:kept]) == (best[0], best[:kept]), run.instance.name
        count += 1
    assert count > 45


@CASES
def test_the_fronts_match_brute_force_in_longer_factories(objective, rule):
    for instance in (planned(1, 6, unequal=False), planned(2, 5, unequal=True), planned(2, 5, unequal=False, seed=3)):
        result = solve(instance, "exact", AMPLE, objective=objective, max_rule=rule)
        assert result.status == "optimal"
        assert value_ticks(instance, result.schedule, rule, objective) == brute_force_value(instance, rule, objective)


@CASES
@pytest.mark.parametrize(("factories", "unequal"), [(1, False), (3, False), (3, True), (14, True)])
def test_auto_and_exact_agree_and_prove_twelve_jobs(objective, rule, factories, unequal):
    instance, budget = planned(factories, 12, unequal=unequal), Budget(max_evaluations=20_000_000)
    first, second = (solve(instance, name, budget, objective=objective, max_rule=rule) for name in ("auto", "exact"))
    assert (first.status, second.status, first.expected_value) == ("optimal", "optimal", second.expected_value)
    assert quick_bound(instance, objective) <= 4 * first.expected_value


def test_sixteen_jobs_on_one_machine_follow_smiths_rule():
    lengths, weights = np.random.default_rng(2).integers(1, 99, (2, 16))
    order, instance = np.argsort(lengths / weights), crisp(1, lengths, weight=weights)
    result = solve(instance, "exact", AMPLE, objective="completion")
    assert result.expected_value == lengths[order].cumsum() @ weights[order]
    assert quick_bound(instance, Objective.COMPLETION) == 4 * result.expected_value


def test_a_full_table_proves_nothing(monkeypatch):
    monkeypatch.setattr(general, "MOST_STATES", 200)
    result = solve(planned(2, 10, unequal=False), "exact", AMPLE, objective="tardiness")
    assert result.status == "feasible"


def test_balancing_comes_near_the_linear_relaxation_of_unequal_factories():
    lengths = np.random.default_rng(2).integers(10, 100, (4, 60)) * np.array([[1], [2], [3], [5]])
    loads = np.column_stack([np.kron(np.eye(4), np.ones(60)) * lengths.ravel(), -np.ones(4)])
    once = np.column_stack([np.tile(np.eye(60), 4), np.zeros(60)])
    relaxed = linprog(np.eye(241)[-1], loads, np.zeros(4), once, np.ones(60)).fun
    assert 0.995 * relaxed <= quick_bound(crisp(4, lengths)) / 4 <= np.ceil(relaxed)


@pytest.mark.parametrize("objective", [Objective.COMPLETION, Objective.TARDINESS])
@pytest.mark.parametrize("unequal", [False, True])
def test_a_bound_scales_with_huge_times_and_weights(objective, unequal):
    small = planned(3, 60, unequal=unequal)
    times = (ticks * 10**9 for ticks in small.distinct_times)
    huge = Instance.from_times("huge", 3, *(each if unequal else each[0] for each in times), barred=~small.allowed)
    huge = dataclasses.replace(huge, due=small.due * 10**9, weight=small.weight * 10**17)
    assert quick_bound(huge, objective) / 10**26 == pytest.approx(quick_bound(small, objective), rel=0.01)
    assert quick_bound(small, objective) > 1.2 * simple_bound(small, objective)


def test_a_coarse_clock_does_not_delay_a_proof(monkeypatch):
    def readings_to_prove(tick):
        """On a machine where the work between two readings of the clock takes 0.3 ms."""
        readings = itertools.count()
        monkeypatch.setattr(run_module, "cpu_seconds", lambda: next(readings) * 0.0003 // tick * tick)
        assert solve(generate(3, 9, 4, seed=2), "auto", Budget(time_limit=10)).status == "optimal"
        return next(readings)

    assert readings_to_prove(0.0156) <= 1.2 * readings_to_prove(1e-6)
