"""Helpers are kept as LLVM IR, for entry points and for users' own functions to link in."""

from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core import event

from fdafsp_cli import Budget
from fdafsp_cli import toolkit as tk
from fdafsp_cli.compiler import jit
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate


@pytest.fixture
def kernels(monkeypatch, tmp_path):
    monkeypatch.setattr("fdafsp_cli.compiler.cache._folders", lambda: [tmp_path])  # so that they are really compiled

    @jit.kernel
    def helper(number):
        if number < 0:
            raise ValueError("negative")
        return number + 1

    @jit.kernel
    def entry(number):
        return helper(1) * helper(2) * helper(number)

    return helper, entry


def test_a_helper_is_built_once_and_gets_no_machine_code(kernels):
    helper, entry = kernels
    with event.install_recorder("numba:compile") as recorder:
        assert entry(4) == 30
    assert [each.data["dispatcher"].__name__ for _, each in recorder.buffer if each.is_start] == ["entry", "helper"]
    (build,) = numba.typeof(helper).dispatcher.overloads.values()
    assert not build.library.get_pointer_to_function(build.fndesc.llvm_func_name)


def test_a_helpers_error_reaches_python_through_any_caller(kernels):
    helper, entry = kernels
    for caller in (helper, entry, numba.njit(lambda number: entry(number))):
        with pytest.raises(ValueError, match="negative"):
            caller(-1)


class Own(NamedTuple):
    s: tk.Search
    slots: np.ndarray


def test_users_can_nest_return_and_share_a_pool_between_threads():
    @numba.njit(parallel=True)
    def costs(s):
        found = np.zeros(3, np.int64)
        for slot in numba.prange(3):
            found[slot] = tk.cost(s, slot)
        return found

    @numba.njit
    def fill(own, move):
        for slot in own.slots:
            move(own.s, slot)
        return own.s

    run = tk.Run(generate(2, 6, 2, seed=1), MaxRule.RANK, Budget(max_evaluations=10), 1)
    s = fill(Own(run.pool(3), np.arange(3)), tk.randomise)
    assert costs(s).tolist() == s.cost.tolist() and s.cost.all()
