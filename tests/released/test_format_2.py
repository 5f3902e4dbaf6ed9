"""What users stored with release 0.2.0 still opens, and resumes to the rows that that release gives.

The files in format-2/ were written by that release (commit 996f054), or for it, and must never be made anew.
tardiness/ is the first half of `fdafsp bench --config config.toml`, and tardiness-finished.csv is what that release
resumed it to. result.json, plan.xlsx and timetable.csv come from one `fdafsp solve`, with the options in SOLVE.
"""

import csv
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from benching import invoke

from fdafsp_cli import read_runs

pytestmark = pytest.mark.filterwarnings(
    "ignore:this experiment was begun with fdafsp 0.2.0", "ignore::fdafsp_cli.errors.InputNote"
)

HERE = Path(__file__).parent / "format-2"
CONFIG, PLAN = HERE / "config.toml", HERE / "instances" / "orders.csv"
SOLVE = ["--algo", "eabc", "--max-evaluations", 3000, "--seed", 3]
SETTINGS = ["--objective", "tardiness", "--max-rule", "componentwise"]
VARYING = ["cpu_seconds", "machine", "cpu", "best_seconds"]


def rows(file):
    with file.open(newline="", encoding="utf-8") as text:
        return [{name: cell for name, cell in row.items() if name not in VARYING} for row in csv.DictReader(text)]


def stored(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def printed(*arguments):
    result = invoke(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def kept(found, old):
    """What was found, without the keys that later releases added."""
    if isinstance(old, dict):
        return {key: kept(found[key], value) for key, value in old.items()}
    return [kept(*pair) for pair in zip(found, old, strict=True)] if isinstance(old, list) else found


def test_an_experiment_on_tardiness_resumes_to_the_same_rows(tmp_path):
    out = shutil.copytree(HERE / "tardiness", tmp_path / "tardiness")
    result = invoke("bench", "--config", CONFIG, "--workers", 1, "--out", out)
    assert result.exit_code == 0, result.stderr
    assert (out / "runs.csv").read_bytes().startswith((HERE / "tardiness" / "runs.csv").read_bytes())
    assert rows(out / "runs.csv") == rows(HERE / "tardiness-finished.csv")
    assert (out / "avg.csv").read_bytes() == (HERE / "tardiness-avg.csv").read_bytes()
    assert json.loads((out / "experiment.json").read_text(encoding="utf-8"))["format"] == 2


def test_the_same_command_finds_its_default_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(HERE / "tardiness", tmp_path / "results" / "bench-2-instances-tardiness-3000e-e88b00")
    assert "12 are finished already" in invoke("bench", "--config", CONFIG, "--dry-run").stdout


def test_its_runs_open_as_a_data_frame():
    frame, old = read_runs(HERE / "tardiness"), pd.read_csv(HERE / "tardiness" / "runs.csv")
    pd.testing.assert_frame_equal(frame[old.columns], old, check_dtype=False)


@pytest.mark.parametrize("schedule", [["result.json"], ["plan.xlsx"], ["timetable.csv", *SETTINGS]])
def test_a_result_and_a_plans_workbook_open_with_their_settings(schedule):
    found, old = printed("evaluate", PLAN, HERE / schedule[0], *schedule[1:]), stored("plan-evaluated.json")
    assert kept(found, old) == old
    assert not found.get("warnings")


def test_the_same_command_gives_the_same_result_and_timetable(tmp_path):
    found, old = printed("solve", PLAN, *SOLVE, *SETTINGS, "--output", tmp_path / "new.csv"), stored("result.json")
    for name in ("schedule", "makespan", "value", "expected_value", "evaluations"):
        assert found[name] == old[name]
    timetable = pd.read_csv(HERE / "timetable.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "new.csv").iloc[:, : timetable.shape[1]], timetable)
