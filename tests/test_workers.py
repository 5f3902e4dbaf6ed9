import itertools
import sys
import threading
import time
from dataclasses import replace

import pytest
from support import brute_force_value, constrained_instance

from fdafsp_cli import Budget, InputError, generate, objective_value, solve
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.planning import choices
from fdafsp_cli.planning.progress import Reporter
from fdafsp_cli.planning.request import Request
from fdafsp_cli.planning.workers import Team, Worker

HARD, ENDLESS = generate(20, 200, 12, seed=4, hard=True), Budget(max_evaluations=10**12)


@pytest.fixture(autouse=True)
def nothing_is_left_behind():
    before = threading.active_count(), sys.getswitchinterval()
    yield
    assert (threading.active_count(), sys.getswitchinterval()) == before


def delay(monkeypatch, number):
    """Holds one worker up now and then, as a busy core would."""
    running, calls = Worker.running, itertools.count()

    def slowly(worker):
        if worker.number == number and next(calls) % 8 == 0:
            time.sleep(0.002)
        return running(worker)

    monkeypatch.setattr(Worker, "running", slowly)


def team(workers, budget=ENDLESS):
    return Team(Request(HARD, budget, 1, MaxRule.RANK, Objective.MAKESPAN, workers), Reporter(None))


def test_each_worker_has_the_whole_budget_and_the_best_of_all_is_kept():
    budget = Budget(max_evaluations=100_000)
    pairs = [(solve(HARD, "auto", budget, seed), solve(HARD, None, budget, seed, workers=3)) for seed in range(4)]
    for one, three in pairs:
        assert (three.evaluations, three.workers) == (300_000, 3)
        assert one.lower_bound <= three.expected and three.lower_bound <= one.expected
        assert three.trace[-1] == three.expected == objective_value(HARD, three.schedule, "makespan").expected
    assert sum(three.expected - one.expected for one, three in pairs) < 0


def test_cpu_seconds_add_up():
    assert solve(HARD, budget=Budget(time_limit=0.1), workers=2).cpu_seconds >= 0.2


@pytest.mark.parametrize(
    ("instance", "arguments", "status"),
    [
        (generate(3, 16, 4, seed=2), {"budget": ENDLESS}, "optimal"),
        (generate(3, 16, 4, seed=2), {"budget": Budget(max_evaluations=40_000), "confidence": 0.9}, "feasible"),
    ],
)
def test_a_seed_gives_one_result_whichever_worker_is_slow(monkeypatch, instance, arguments, status):
    results = []
    for number in range(3):
        with monkeypatch.context() as patch:
            delay(patch, number)
            results.append(replace(solve(instance, workers=3, **arguments), cpu_seconds=0))
    assert results[0] == results[1] == results[2]
    assert results[0].status == status


@pytest.mark.parametrize("budget", [ENDLESS, Budget(time_limit=1e6)])
def test_one_workers_bound_and_anothers_schedule_stop_all(budget):
    def task(worker):
        worker.aim = (90, 50, 70)[worker.number]
        worker.bound = 50 * (worker.number == 0)
        while worker.running() and worker.bound < worker.aim:
            worker.charge(1000 + worker.number)
        return worker.bound

    assert team(3, budget).run(task) == [50] * 3


@pytest.mark.filterwarnings("ignore:.*too large")
@pytest.mark.parametrize("seed", range(7))
def test_proofs_hold_with_constraints(seed):
    instance = constrained_instance(seed)
    result = solve(instance, budget=Budget(max_evaluations=50_000), workers=2)
    assert result.lower_bound <= result.expected
    assert result.expected == instance.fuzzy(brute_force_value(instance, MaxRule.RANK, Objective.MAKESPAN)).expected


@pytest.mark.parametrize("seed", range(6))
def test_workers_that_share_their_bounds_prove_the_optimum_that_one_proves(seed):
    instance = generate(4, 20, 6, seed=seed, hard=True)
    one, three = (solve(instance, "auto", ENDLESS, workers=workers) for workers in (1, 3))
    assert (three.status, three.expected) == ("optimal", one.expected)


@pytest.mark.parametrize("confidence", [None, 0.9])
def test_progress_comes_on_the_calling_thread_and_stops_all_with_the_best(confidence):
    seen = []

    def watch(progress):
        seen.append((threading.get_ident(), progress.expected))
        return len(seen) == 3

    result = solve(HARD, budget=ENDLESS, workers=3, confidence=confidence, on_progress=watch)
    assert [thread for thread, _ in seen] == [threading.get_ident()] * 3
    assert result.expected <= seen[-1][1] < seen[0][1]


@pytest.mark.parametrize(("number", "error"), [(0, KeyboardInterrupt), (1, ValueError)])
def test_an_exception_in_any_worker_stops_all_and_reaches_the_caller(number, error):
    def task(worker):
        while worker.running():
            worker.charge(1000)
            if worker.number == number and worker.evaluations > 100_000:
                raise error

    with pytest.raises(error):
        team(3).run(task)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"workers": bad}, "whole number from 1") for bad in (0, -1, 1.5, True, "2", 10**6)]
    + [({"workers": 2, "algorithm": "eabc"}, "only auto")],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(HARD, **arguments)


def test_the_default_is_lower_where_more_workers_would_wait_or_fill_the_memory(monkeypatch, tmp_path):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr(choices, "_CPU_QUOTA", tmp_path / "none")
    assert [choices.default_workers(each) for each in (HARD, generate(4, 5000, 19, uneven=True))] == [8, 2]


@pytest.mark.parametrize(("quota", "workers"), [("max 100000", 6), ("150000 100000", 2), (None, 6)])
def test_the_default_follows_affinity_and_a_containers_quota(monkeypatch, tmp_path, quota, workers):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(6)), raising=False)
    monkeypatch.setattr(choices, "_CPU_QUOTA", tmp_path / "cpu.max")
    if quota:
        (tmp_path / "cpu.max").write_text(quota, encoding="ascii")
    assert choices.default_workers(HARD) == workers
