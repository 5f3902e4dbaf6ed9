"""What is auto's own: the annealer's results, its stop at a proof, and the table of best known values."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest
from support import awkward_instance, brute_force

from fdafsp_cli import Budget, Instance, generate, read_instance, read_runs, solve
from fdafsp_cli.algorithms.auto.main import search
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.formats.plans.instances import find_instances
from fdafsp_cli.formats.runs.best_known import BEST_KNOWN
from fdafsp_cli.model.decoder import makespan_ticks, objective_value
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import parse_schedule_text
from fdafsp_cli.resources import SUITES
from fdafsp_cli.search.run import Run


def annealed(instance, rule=MaxRule.RANK, evaluations=20_000):
    """The annealer alone, without the exact method."""
    run = Run(instance, rule, Budget(max_evaluations=evaluations), 1)
    steps = search(run)
    while run.running():
        next(steps)
    assert run.packing.key(makespan_ticks(instance, run.best_schedule(), rule)) == run.best_cost
    return run


@pytest.mark.parametrize("rule", MaxRule)
def test_the_annealer_nearly_always_finds_the_optimum_of_tiny_awkward_instances(rule):
    found = 0
    for seed in range(60):
        instance = awkward_instance(seed)
        found += annealed(instance, rule, 3000).best_score == rank_key(brute_force(instance, rule))[0]
    assert found >= 57


def test_the_annealer_finds_a_planted_perfect_balance():
    cuts = np.sort(np.random.default_rng(2).integers(1, 50_000, (8, 9)))
    time = np.zeros((80, 2, 3), np.int64)
    time[:, 1] = np.diff(cuts, prepend=0, append=50_000).reshape(-1, 1)
    assert annealed(Instance("planted", 8, 0 * time, time), evaluations=1_500_000).best_score == 4 * 50_000


def test_repartitioning_keeps_true_makespans_and_beats_exchanges_alone(monkeypatch):
    shops = [generate(6, 48, 4, seed=2, hard=True), generate(10, 80, 12, seed=2, hard=True), generate(6, 50, 8, seed=2)]
    with_it = sum(annealed(instance, evaluations=200_000).best_score for instance in shops)
    for seed in range(12):
        annealed(awkward_instance(seed, most_jobs=90, most_machines=10, most_factories=40), evaluations=60_000)
    monkeypatch.setattr("fdafsp_cli.algorithms.auto.exchanges.search._LONGEST", 0)
    assert with_it < sum(annealed(instance, evaluations=200_000).best_score for instance in shops)


def test_hours_and_seconds_solve_alike():
    hours = generate(4, 40, 10, seed=2, hard=True)
    seconds = Instance("seconds", 4, hours.setup * 3600, hours.time * 3600)
    bound = quick_bound(hours)
    coarse, fine = annealed(hours, evaluations=100_000), annealed(seconds, evaluations=100_000)
    assert abs(fine.best_score / 3600 - coarse.best_score) < 0.005 * bound
    assert annealed(hours, evaluations=2).best_score > 1.05 * coarse.best_score


@pytest.mark.parametrize(("factories", "jobs"), [(3, 14), (2, 100)])
def test_auto_stops_at_a_proof(factories, jobs):
    result = solve(generate(factories, jobs, 4, seed=2), "auto", Budget(max_evaluations=10**8))
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.evaluations < 10**7


def test_every_best_known_schedule_has_its_stated_value():
    rows = list(csv.DictReader(BEST_KNOWN.read_text().splitlines()))
    instances = {path.stem: read_instance(path) for path in find_instances(list(SUITES))}
    assert sorted(row["instance"] for row in rows) == sorted(instances)
    for row in rows:
        instance, schedule = instances[row["instance"]], parse_schedule_text(row["schedule"])
        assert sorted(itertools.chain(*schedule)) == list(range(instance.jobs))
        end = objective_value(instance, schedule, objective := Objective(row["objective"]), row["max_rule"])
        assert row["hash"] == instance.fingerprint_for(objective)
        assert [*end, end.expected] == [float(row[name]) for name in ("low", "likely", "high", "expected")]
        assert (
            instance.expected(quick_bound(instance, objective), objective) <= float(row["lower_bound"]) <= end.expected
        )
        assert (row["proven"] == "yes") == (float(row["lower_bound"]) == end.expected)


@pytest.mark.parametrize("suite", SUITES)
def test_no_published_run_beats_the_best_known_value(suite):
    known = {row["instance"]: float(row["expected"]) for row in csv.DictReader(BEST_KNOWN.read_text().splitlines())}
    runs = read_runs(Path(__file__).parents[2] / "results" / suite)
    assert (runs.expected >= runs.instance.map(known)).all()
