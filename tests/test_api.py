import gc
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import brute_force, worked_example

import fdafsp_cli
from fdafsp_cli import Budget, InputError, Instance, generate, makespan, solve, toolkit
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.planning.workers import _quick_switching
from fdafsp_cli.solver import no_full_collection


def test_every_public_name_is_itself_and_no_module_can_shadow_it():
    modules = {path.stem for path in Path(fdafsp_cli.__file__).parent.iterdir()}
    assert not modules & set(fdafsp_cli.__all__)
    for name in set(fdafsp_cli.__all__) - {"__version__"}:
        assert getattr(fdafsp_cli, name).__name__ == name
    assert not hasattr(fdafsp_cli, "nothing")


@pytest.mark.parametrize("rule", MaxRule)
def test_solve_finds_the_optimum_of_the_worked_example(rule):
    instance = worked_example()
    result = solve(instance, budget=Budget(max_evaluations=2000), max_rule=rule.value)
    assert result.makespan == instance.fuzzy(brute_force(instance, rule)) == makespan(instance, result.schedule, rule)
    assert result.lower_bound == instance.expected(quick_bound(instance)) <= result.expected


def test_progress_can_stop_the_search():
    seen = []

    def watch(progress):
        seen.append(progress)
        return len(seen) == 3

    result = solve(generate(3, 50, 4, seed=2), budget=Budget(time_limit=100), on_progress=watch)
    assert seen[0].expected > seen[2].expected >= result.expected >= seen[2].lower_bound
    assert seen[0].fraction < seen[2].fraction < 0.5


@pytest.mark.parametrize(
    "arguments",
    [
        {"algorithm": "bees"},
        {"algorithm": Budget()},
        {"budget": 5},
        {"max_rule": "min"},
        {"parameters": {"population": -1}},
    ],
    ids=str,
)
def test_bad_arguments_are_input_errors(arguments):
    with pytest.raises(InputError, match="expected"):
        solve(worked_example(), **arguments)


def test_numpys_numbers_serve_as_seeds_and_budgets():
    instance = generate(3, 30, 4, seed=2)
    plain, numpys = (
        solve(instance, None, Budget(max_evaluations=kind(500)), kind(3), workers=2) for kind in (int, np.int64)
    )
    assert plain.schedule == numpys.schedule
    assert repr(Budget(time_limit=np.float32(0.5))) == repr(Budget(time_limit=0.5))


@pytest.mark.parametrize("jobs", [[["0", "1"]], [["a", "b"]], [[0.5, 1]], [0, 1]], ids=str)
def test_names_and_fractions_are_not_taken_for_job_indices(jobs):
    times = np.ones((2, 2, 3))
    instance = Instance.from_times("two", 1, times, times)
    assert makespan(instance, np.array([[0.0, 1.0]])).expected == 5
    with pytest.raises(InputError, match="job indices"):
        makespan(instance, jobs)
    with pytest.raises(InputError, match="job indices"):
        Instance.from_times("two", 1, times, times, started=jobs)


@pytest.mark.parametrize(
    ("setting", "read"), [(no_full_collection, gc.get_threshold), (_quick_switching, sys.getswitchinterval)]
)
def test_runs_that_overlap_leave_the_interpreter_as_it_was(setting, read):
    before, runs = read(), [setting(), setting()]
    for run in runs:
        run.__enter__()
    for run in runs:
        run.__exit__(None, None, None)
    assert read() == before


def read_page(name):
    return (Path(__file__).parents[1] / "docs" / name).read_text(encoding="utf-8")


def plain_signature(function):
    """As the manual writes it: without types, and with double quotes."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return function.__name__ + str(inspect.Signature(bare)).replace("'", '"')


@pytest.mark.parametrize(("module", "page"), [(fdafsp_cli, "api.md"), (toolkit, "own-algorithm.md")])
def test_the_manual_has_every_public_name_and_the_real_signatures(module, page):
    text, names = " ".join(read_page(page).split()), set(module.__all__) - {"__version__"}
    functions = [*filter(inspect.isfunction, (getattr(module, name) for name in names))]
    functions += [fdafsp_cli.Instance.from_times] * (module is fdafsp_cli)
    assert [each for each in map(plain_signature, functions) if each not in text] == []
    assert [name for name in names if not re.search(rf"\b{name}\b", text)] == []


def test_the_documented_examples_run(tmp_path):
    page = read_page("api.md")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.splitlines()[-2:] == ["(8, 11, 16.5)", "(11, 13, 15.5)"]
