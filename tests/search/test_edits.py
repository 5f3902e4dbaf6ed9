"""The toolkit's steps for any move, against the same edit on Python lists and the plain decoder."""

import random
from pathlib import Path

import numba
import numpy as np
import pytest
from support import brute_force_value, constrained_instance, wide_instance

from fdafsp_cli import Budget, InputError, Instance, generate, solve
from fdafsp_cli import toolkit as tk
from fdafsp_cli.model.decoder import value_ticks
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import checked_schedule
from fdafsp_cli.search.state import PICKED

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")

EXAMPLE = f"{Path(__file__).parents[2] / 'examples' / 'reversal.py'}:reversal"


def move(s, target, lists, own, index, other, place):
    yield lambda: tk.move_job(s, 0, target, own, index, other, place)
    job = lists[own].pop(index)
    if place > len(lists[other]):
        raise IndexError
    lists[other].insert(place, job)


def swap(s, target, lists, own, index, other, place):
    yield lambda: tk.swap_jobs(s, 0, target, own, index, other, place)
    lists[own][index], lists[other][place] = lists[other][place], lists[own][index]


def reorder(s, target, lists, own, index, other, place):
    jobs = [*lists[own][:index], *reversed(lists[own][index:]), *lists[other][place : place + (own == other)]]
    yield lambda: tk.set_sequence(s, 0, target, own, jobs)
    lists[own] = jobs


@pytest.mark.parametrize(
    ("make", "objective"), [(wide_instance, Objective.MAKESPAN), (constrained_instance, Objective.TARDINESS)]
)
def test_a_step_is_made_counted_and_evaluated_or_else_refused(make, objective):
    draw, made, refused = random.Random(1), 0, 0
    for seed in range(42):
        instance = make(seed, 7, unequal=False) if make is wide_instance else make(seed, 7)
        run = tk.Run(instance, draw.choice(list(MaxRule)), Budget(max_evaluations=10**6), seed, objective=objective)
        s = run.pool(2)
        tk.randomise(s, 0)
        for _ in range(60 * run.running()):
            old, count, target = run.schedule(s, 0), run.evaluations, draw.randrange(2)
            lists, (own, other) = list(map(list, old)), draw.choices(range(s.factories), k=2)
            index, place = (draw.randrange(len(old[factory]) + 1) for factory in (own, other))
            edit = draw.choice([move, swap, reorder])(s, target, lists, own, index, other, place)
            step = next(edit)
            try:
                next(edit, None)
                expected = checked_schedule(instance, lists)
            except (IndexError, InputError):
                with pytest.raises((IndexError, ValueError)):
                    step()
                assert (run.schedule(s, 0), run.evaluations) == (old, count) and not s.marks[PICKED].any()
                refused += 1
                continue
            try:
                step()
            except ValueError as error:  # even moving a started job to its own place is refused
                assert expected == old and "started" in str(error)
                continue
            assert (run.schedule(s, target), run.evaluations) == (expected, count + 1)
            assert run.best_cost <= tk.cost(s, target)
            assert tk.cost(s, target) == run.packing.key(value_ticks(instance, expected, run.rule, objective))
            made += 1
    assert made > 500 and refused > 500


@pytest.fixture
def run():
    """Job 0 has started in factory 0, and only that factory can make job 1."""
    time, barred = generate(2, 5, 2).time, [[False] * 5, [False, True, False, False, False]]
    instance = Instance.from_times("", 2, time, time, barred=barred, started=[[0]], due=[0] * 5)
    return tk.Run(instance, MaxRule.RANK, Budget(max_evaluations=100), 1, objective=Objective.TARDINESS)


@pytest.fixture
def s(run):
    s = run.pool(3)
    for slot in range(3):
        run.submit([[0, 1, 2], [3, 4]], s, slot)
    tk.remove(s, 2, 1)
    return s


@numba.njit
def compiled(s, step, a, b, c, d, e, f, jobs):
    if step == 0:
        tk.move_job(s, a, b, c, d, e, f)
    elif step == 1:
        tk.swap_jobs(s, a, b, c, d, e, f)
    elif step == 2:
        tk.set_sequence(s, a, b, c, jobs)
    elif step == 3:
        tk.insert_at(s, a, b, c, d)
    else:
        tk.read_sequence(s, a, b, jobs)


STEPS = [tk.move_job, tk.swap_jobs, tk.set_sequence, tk.insert_at, tk.read_sequence]


@pytest.mark.parametrize(
    ("step", "numbers", "jobs", "message"),
    [
        (tk.move_job, (0, 3, 0, 2, 1, 0), None, "slot"),
        (tk.move_job, (-1, 1, 0, 2, 1, 0), None, "slot"),
        (tk.move_job, (0, 1, 0, 2, 2, 0), None, "factory out of range"),
        (tk.move_job, (0, 1, 0, 3, 1, 0), None, "index"),
        (tk.move_job, (0, 1, 0, 2, 0, 3), None, "index"),
        (tk.move_job, (0, 1, 1, 0, 0, -1), None, "index"),
        (tk.move_job, (0, 1, 0, 0, 0, 2), None, "started"),
        (tk.move_job, (0, 1, 1, 0, 0, 0), None, "started"),
        (tk.move_job, (0, 1, 0, 1, 1, 0), None, "not eligible"),
        (tk.swap_jobs, (0, 1, 1, 0, 0, 1), None, "not eligible"),
        (tk.swap_jobs, (0, 1, 0, 2, 1, 2), None, "index"),
        (tk.set_sequence, (0, 1, 0), [0, 1], "permutation"),
        (tk.set_sequence, (0, 0, 0), [0, 2, 2], "permutation"),
        (tk.set_sequence, (0, 1, 0), [0, 2, 3], "permutation"),
        (tk.set_sequence, (0, 1, 0), [0, -1, 2**32 + 1], "permutation"),
        (tk.set_sequence, (0, 1, 0), [1, 0, 2], "started"),
        (tk.insert_at, (2, 2, 0, 1), None, "lacks"),
        (tk.insert_at, (2, 9, 0, 1), None, "lacks"),
        (tk.insert_at, (2, 1, 1, 0), None, "not eligible"),
        (tk.insert_at, (2, 1, 0, 0), None, "started"),
        (tk.insert_at, (2, 1, 0, 3), None, "index"),
        (tk.read_sequence, (0, 0), [0, 0], "too short"),
    ],
)
def test_misuse_is_refused_in_compiled_code_too(run, s, step, numbers, jobs, message):
    before, array = (s.order.copy(), run.evaluations), np.array(jobs or [], np.int64)
    with pytest.raises((IndexError, ValueError), match=message):
        compiled(s, STEPS.index(step), *(*numbers, 0, 0, 0, 0)[:6], array)
    with pytest.raises((IndexError, ValueError)):
        step(s, *numbers, *[array] * bool(jobs))
    assert (s.order == before[0]).all() and run.evaluations == before[1]


def test_a_removed_job_goes_to_a_given_place(run, s):
    count, jobs = run.evaluations, np.zeros(5, int)
    tk.insert_at(s, 2, 1, 0, 2)
    assert jobs[: tk.read_sequence(s, 2, 0, jobs)].tolist() == [0, 2, 1] and run.evaluations == count + 1
    assert tk.cost(s, 2) == run.packing.key(value_ticks(run.instance, run.schedule(s, 2), run.rule, run.objective))
    assert [tk.started_count(s, 2, factory) for factory in range(2)] == [1, 0]
    assert [tk.eligible(s, 1, job) for job in range(3)] == [False, False, True]


def test_past_the_budget_steps_neither_count_nor_refuse_a_place(run, s):
    run.charge(100)
    best = run.best_cost
    tk.move_job(s, 0, 1, 0, 2, 1, 9)
    tk.set_sequence(s, 1, 1, 1, [2, 3, 4])
    tk.insert_at(s, 2, 1, 0, 9)
    assert (run.schedule(s, 1), run.schedule(s, 2)) == (((0, 1, 2), (3, 4)), ((0, 2, 1), (3, 4)))
    assert (run.evaluations, run.best_cost) == (100, best)


def test_the_example_finds_small_optima_under_all_constraints():
    for instance in map(constrained_instance, range(14)):
        found = solve(instance, EXAMPLE, Budget(max_evaluations=10**4), objective="tardiness")
        best = brute_force_value(instance, MaxRule.RANK, Objective.TARDINESS)
        assert found.expected_value == instance.fuzzy(best, Objective.TARDINESS).expected
