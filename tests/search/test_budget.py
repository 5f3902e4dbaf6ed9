import math
import time

import numba
import pytest
from numba.core.compiler_lock import global_compiler_lock

from fdafsp_cli.compiler import clock
from fdafsp_cli.errors import InputError
from fdafsp_cli.search.budget import Budget


def test_each_kind_of_budget_as_seconds():
    budgets = Budget(), Budget(time_factor=0.5), Budget(time_limit=3), Budget(max_evaluations=9)
    assert [budget.seconds(50) for budget in budgets] == [10, 25, 3, math.inf]


@pytest.mark.parametrize(
    "arguments",
    [
        {"time_limit": 0},
        {"time_limit": math.nan},
        {"time_factor": math.inf},
        {"time_limit": "3"},
        {"max_evaluations": 2.5},
        {"max_evaluations": True},
        {"time_limit": 1, "time_factor": 1},
    ],
    ids=str,
)
def test_impossible_budgets_are_refused(arguments):
    with pytest.raises(InputError, match="expected"):
        Budget(**arguments)


def test_the_clock_counts_work_but_not_the_compiler(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(clock.time, "thread_time", lambda: now[0])
    monkeypatch.setattr(clock._pauses, "total", 0.0)
    now[0] += 1
    with global_compiler_lock:
        now[0] += 10
        with global_compiler_lock:
            now[0] += 20
    now[0] += 2
    assert clock.cpu_seconds() == 103


def test_compiling_is_announced_once_and_left_off_the_clock():
    functions, announced = [numba.njit(lambda x: x + 1), numba.njit(lambda x: sum(range(x)))], []
    spent, counted = time.thread_time(), clock.cpu_seconds()
    with clock.on_first_compile(lambda: announced.append("cold")):
        assert [function(4) for function in functions] == [5, 6]
    assert clock.cpu_seconds() - counted < (time.thread_time() - spent) / 2
    with clock.on_first_compile(lambda: announced.append("warm")):
        functions[0](4)
    assert announced == ["cold"]
