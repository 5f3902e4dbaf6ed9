"""No call from plain Python may crash the process: a wrong one gets an error that names its argument."""

import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from support import brute_force_value, wide_instance

from fdafsp_cli import Budget, solve
from fdafsp_cli import toolkit as tk
from fdafsp_cli.model.decoder import value_ticks
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.insertion import insert_best as unchecked_insert

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")

EXAMPLE = f"{Path(__file__).parents[1] / 'examples' / 'iterated_greedy.py'}:iterated_greedy"
FULL, PARTIAL, UNFILLED, SPOILT, OTHER = range(5)
MISSING = 4


def start(jobs=8):
    return tk.Run(generate(3, jobs, 2, seed=1), MaxRule.RANK, Budget(max_evaluations=10**6), 1)


@pytest.fixture
def run():
    return start()


@pytest.fixture
def s(run):
    s = run.pool(5)
    for slot in (FULL, PARTIAL, SPOILT, OTHER):
        tk.randomise(s, slot)
    tk.remove(s, PARTIAL, MISSING)
    tk.remove(s, SPOILT, MISSING)
    unchecked_insert(s, SPOILT, 0)
    return s


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("tk.crossover(s, FULL, UNFILLED, OTHER, 5)", "y = 2, a slot with 0 of the 8 jobs"),
        ("tk.crossover(s, PARTIAL, FULL, OTHER, 5)", "x = 1, a slot with 7 of the 8 jobs"),
        ("tk.crossover(s, FULL, OTHER, FULL, 5)", "target = x = 0"),
        ("tk.crossover(s, FULL, SPOILT, OTHER, 5)", "y = 3, a slot that holds no valid"),
        ("tk.crossover(s, FULL, OTHER, OTHER, -1)", "genes = -1"),
        ("tk.neighbour(s, SPOILT, OTHER, 0)", "source = 3"),
        ("tk.neighbour(s, FULL, OTHER, 3)", "kind = 3"),
        ("tk.insert_best(s, PARTIAL, 0)", "job = 0, which slot 1 already has"),
        ("tk.remove(s, FULL, 8)", "job = 8"),
        ("tk.job_at(s, UNFILLED, 0, 0)", "index = 0"),
        ("tk.job_at(s, index=0, factory=0, slot=10**9)", "slot = 1000000000"),
        ("tk.copy(s, -1, 0)", "source = -1"),
        ("tk.copy(s, 0, 0.5)", "target = 0.5; expected a whole number"),
        ("tk.cost(s, '0')", "slot = '0'"),
        ("tk.cost(s, np.nan)", "slot = nan"),
        ("tk.cost(s, np.arange(2))", "slot = array"),
        ("tk.cost(s)", "cost: missing .*'slot'"),
        ("tk.below(s, 2**70)", "count = 1180"),
        ("tk.uniform(run)", "s = <.*expected a pool"),
        ("tk.randomise(s._replace(jobs=10**6), 0)", "s with parts replaced"),
        ("run.submit(run.best_schedule(), s, -1)", "slot = -1"),
        ("run.submit(run.best_schedule(), slot=1)", "slot = 1"),
        ("run.submit(run.best_schedule(), start(3).pool(1))", "s from another run"),
        ("run.submit([np.arange(8) + 0.5])", "job = .*0.5"),
        ("run.schedule(s, 5)", "slot = 5"),
        ("run.schedule(start(30).pool(1), 0)", "s from a run on another instance"),
        ("run.prefer(s, UNFILLED)", "slot = 2, a slot with 0"),
        ("run.pool(-1)", "slots = -1"),
        ("run.pool(2.5)", "slots = 2.5"),
        ("run.charge(-1)", "count = -1"),
    ],
)
def test_a_wrong_call_names_its_argument_and_changes_nothing(run, s, call, message):
    before = s.order.copy(), s.counters.copy()
    with pytest.raises((IndexError, TypeError, ValueError), match=message):
        eval(call, globals() | {"np": np, "run": run, "s": s})
    assert (s.order == before[0]).all() and (s.counters == before[1]).all()


def test_unusual_calls_that_are_sound_work(run, s):
    assert tk.cost(s, np.int32(FULL)) == tk.cost(s, 0.0) == tk.cost(slot=False, s=s) > tk.cost(s, UNFILLED) == 0
    assert run.schedule(s, -1) == run.schedule(s, OTHER) == start().schedule(s, OTHER)
    tk.crossover(s, FULL, FULL, FULL, 3)
    tk.crossover(s, FULL, OTHER, OTHER, 100)
    assert run.schedule(s, OTHER) == run.schedule(s, FULL)
    tk.remove(s, PARTIAL, MISSING)
    tk.neighbour(s, PARTIAL, PARTIAL, tk.N1)
    assert sorted(sum(run.schedule(s, PARTIAL), ())) == [0, 1, 2, 3, 5, 6, 7]
    tk.neighbour(s, UNFILLED, OTHER, tk.N2)
    assert run.schedule(s, OTHER) == ((), (), ())
    run.charge(10**6)
    tk.crossover(s, UNFILLED, FULL, OTHER, 3)
    assert run.schedule(s, OTHER) == run.schedule(s, FULL)


@pytest.mark.parametrize(("objective", "unequal"), [(Objective.MAKESPAN, False), (Objective.TARDINESS, True)])
def test_any_sequence_of_calls_leaves_true_costs(objective, unequal):
    calls = {
        tk.randomise: 1,
        tk.clear: 1,
        tk.copy: 2,
        tk.remove: 2,
        tk.insert_best: 2,
        tk.neighbour: 3,
        tk.crossover: 4,
    }
    draw, complete = random.Random(1), 0
    for instance in (wide_instance(seed, unequal=unequal) for seed in range(12)):
        run = tk.Run(instance, draw.choice(list(MaxRule)), Budget(max_evaluations=500), 1, objective=objective)
        s = run.pool(4)
        for function in draw.choices(list(calls), k=400):
            with suppress(IndexError, ValueError):
                function(s, *draw.choices(range(-1, 5), k=calls[function]))
            schedule = run.schedule(s, slot := draw.randrange(4))
            jobs = sum(schedule, ())
            assert len(set(jobs)) == len(jobs)
            if len(jobs) == instance.jobs:
                complete += 1
                assert tk.cost(s, slot) == run.packing.key(value_ticks(instance, schedule, run.rule, objective))
    assert complete > 1000


def test_the_example_finds_small_optima_of_sums_on_unequal_factories():
    for seed in range(8):
        instance, objective = (
            wide_instance(seed, 4, unequal=True),
            (Objective.COMPLETION, Objective.TARDINESS)[seed % 2],
        )
        result = solve(instance, EXAMPLE, Budget(max_evaluations=20_000), objective=objective.value)
        best = brute_force_value(instance, MaxRule.RANK, objective)
        assert result.expected_value == instance.fuzzy(best, objective).expected


@pytest.mark.parametrize(("chance", "always_critical"), [(1, True), (0, False)])
def test_moves_can_start_outside_the_critical_factory(chance, always_critical):
    run = start(jobs=30)
    s = run.pool(2)
    run.submit([range(factory, 30, 3) for factory in range(3)], s, 0)
    tk.focus_moves(s, chance)
    critical, changed = tk.critical_factory(s, 0), []
    for _ in range(40):
        tk.neighbour(s, 0, 1, tk.N3)
        changed.append(run.schedule(s, 0)[critical] != run.schedule(s, 1)[critical])
    assert any(changed) and all(changed) == always_critical


@pytest.mark.parametrize("chance", [-0.1, 2, float("nan"), "0.5", None])
def test_that_chance_is_checked(s, chance):
    with pytest.raises(ValueError, match="critical_probability"):
        tk.focus_moves(s, chance)
