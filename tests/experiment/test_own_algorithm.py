"""Users' algorithms: the toolkit and the example, and those that misbehave."""

import inspect
import random
import sys
import textwrap
from pathlib import Path

import pytest
from benching import invoke, rows, write_instances
from support import awkward_instance, brute_force

from fdafsp_cli import toolkit
from fdafsp_cli.catalogue import patience
from fdafsp_cli.errors import AlgorithmError, InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.planning.main import solve
from fdafsp_cli.search.budget import Budget

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")

ROOT = Path(__file__).parents[2]
EXAMPLE = f"{ROOT / 'examples' / 'iterated_greedy.py'}:iterated_greedy"
INSTANCE = generate(3, 30, 3, seed=2)
BUDGET = Budget(max_evaluations=2000)

WALK = """
from numba import njit
from fdafsp_cli import toolkit as tk

def step(s):
    tk.neighbour(s, 0, 1, tk.below(s, 3))
    if tk.uniform(s) < 0.1:
        tk.randomise(s, 2)
        tk.crossover(s, 2, 0, 1, 3)
    if tk.cost(s, 1) <= tk.cost(s, 0) and not tk.exhausted(s):
        tk.copy(s, 1, 0)

def walk(run, compiled=False):
    s, move = run.pool(3), njit(step) if compiled else step
    tk.randomise(s, 0)
    while run.running():
        move(s)
    assert tk.cost(s, 0) / tk.cost_unit(run) // 0.25 / 4 == run.submit(run.schedule(s, 0))
"""

MISBEHAVING = """
import os, threading, time
from numba import njit

def good(run):
    print("chatter")

def throws(run):
    1 / 0

def dies(run):
    os._exit(7)

def forges(run):
    from fdafsp_cli import solver
    solver.value_ticks = lambda *_: (1, 1, 1)
    solver.rank_key = lambda _: (10**9,)
    run.pool(1).counters[3] = run.packing.key((1, 1, 1))

def hires(run):
    def work():
        while time.thread_time() < 0.2:
            pass
    helper = threading.Thread(target=work)
    helper.start()
    helper.join()

@njit
def forever(x):
    while x > 0:
        x = x % 5 + 1
    return x

def hangs(run):
    forever(1)
"""


def own(tmp_path, body, signature="run"):
    (tmp_path / "own.py").write_text(f"import random, time\ndef own({signature}):\n{textwrap.indent(body, '    ')}\n")
    return f"{tmp_path / 'own.py'}:own"


@pytest.mark.parametrize("rule", MaxRule)
def test_the_example_finds_small_optima(rule):
    for instance in (awkward_instance(seed, most_jobs=5) for seed in range(6)):
        result = solve(instance, EXAMPLE, Budget(max_evaluations=20_000), max_rule=rule.value)
        assert result.expected == instance.fuzzy(brute_force(instance, rule)).expected


def test_the_example_comes_near_the_bound_and_repeats():
    first, second = (solve(INSTANCE, EXAMPLE, Budget(max_evaluations=200_000)) for _ in range(2))
    assert first.schedule == second.schedule
    assert first.evaluations == 200_000
    assert first.gap < 0.03


def test_the_toolkit_does_the_same_from_python_and_from_numba(tmp_path):
    (tmp_path / "walk.py").write_text(WALK)
    plain, compiled = (
        solve(INSTANCE, f"{tmp_path / 'walk.py'}:walk", BUDGET, parameters={"compiled": each}) for each in (False, True)
    )
    assert (plain.schedule, plain.evaluations) == (compiled.schedule, 2000)
    assert plain.expected < plain.trace[0]


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "own-algorithm.md").read_text(encoding="utf-8")
    for name in toolkit.__all__:
        function = getattr(toolkit, name)
        call = f"({', '.join(inspect.signature(function).parameters)})" if inspect.isfunction(function) else ""
        assert f"`{name}{call}`" in page


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("pass\n{}['x']", r"own raised KeyError at .*own\.py, line 4: 'x'"),
        ("raise SystemExit", "raised SystemExit"),
        ("run.submit([[0, 0]])", "repeats job"),
        ("run.pool(1).counters[3] = 1", "claimed 0"),
        ("run.pool(1).best[:] = 0", "invalid solution"),
        ("run.bound = run.best_score", "changed its run's"),
        ("run.pool(1).counters[0] = 9999", "overran its budget of 2,000 evaluations"),
        ("return [[1]]", r"returned \[\[1\]\]; expected nothing"),
        ("from fdafsp_cli import toolkit\ntoolkit.randomise(run.pool(2), 2)", "found slot = 2"),
    ],
)
def test_a_fault_is_an_error_with_its_cause(tmp_path, body, message):
    with pytest.raises(AlgorithmError, match=message):
        solve(INSTANCE, own(tmp_path, body), BUDGET)


@posix
def test_an_overrun_and_a_hang_are_stopped(tmp_path, monkeypatch):
    spin = "while True:\n    try:\n        sum(range(999))\n    except Exception:\n        pass"
    with pytest.raises(AlgorithmError, match=r"overran its budget of 0\.01 CPU s.*stopped at"):
        solve(INSTANCE, own(tmp_path, spin), Budget(time_limit=0.01))
    monkeypatch.setattr(patience, "_STALL_SECONDS", 0.2)
    with pytest.raises(AlgorithmError, match=r"hung.*line 3"):
        solve(INSTANCE, own(tmp_path, "time.sleep(60)"), BUDGET)


def test_pythons_random_numbers_follow_the_seed_and_are_put_back(tmp_path):
    algorithm, before = own(tmp_path, "raise ValueError(random.random())"), random.getstate()
    drawn = []
    for seed in (1, 1, 2):
        with pytest.raises(AlgorithmError) as caught:
            solve(INSTANCE, algorithm, BUDGET, seed)
        drawn.append(str(caught.value))
    assert drawn[0] == drawn[1] != drawn[2]
    assert random.getstate() == before


@pytest.mark.parametrize(
    ("body", "signature", "name", "message"),
    [
        ("(", "run", "own", "line 3: not valid Python"),
        ("pass", "run", "vns", "rename the function"),
        ("pass", "run", "other", "no function 'other'; the file has own"),
        ("pass", "run, size", "own", "a default for any other parameter"),
        ("pass", "run, size=nope", "own", "importing it raised NameError at .*line 2"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, body, signature, name, message):
    with pytest.raises(InputError, match=message):
        solve(INSTANCE, own(tmp_path, body, signature).removesuffix("own") + name, BUDGET)


@posix
def test_failed_runs_spoil_no_others_and_an_edit_is_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(patience, "_GRACE_SECONDS", 0.0)
    (file := tmp_path / "own.py").write_text(MISBEHAVING)
    causes = {
        "throws": "ZeroDivisionError at",
        "dies": "died twice (exit code 7)",
        "forges": "it claimed 1 for",
        "hires": "in other threads or processes",
        "hangs": "hung",
    }
    algorithms = ",".join(f"{file}:{name}" for name in [*causes, "good"])
    command = ["bench", write_instances(tmp_path / "in") / "a.txt", "--algos", algorithms, "--runs", 1]
    command += ["--time-limit", 0.05, "--workers", 1, "--out", tmp_path / "out"]
    result = invoke(*command)
    assert (result.exit_code, "5 of 6 runs failed" in result.stderr) == (1, True), result.stderr
    for name, cause in causes.items():
        assert any(line.startswith(f"Failed: {name} on a") and cause in line for line in result.stderr.splitlines())
    assert [row["algorithm"] for row in rows(tmp_path / "out")] == ["good"]
    assert "chatter" not in result.stdout
    assert "1 are finished already, and 5 remain" in invoke(*command, "--dry-run").stdout
    file.write_text(MISBEHAVING + "# edited\n")
    with pytest.raises(InputError, match=r"own\.py has changed since the runs of good"):
        invoke(*command)
