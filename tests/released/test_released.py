"""What users stored with release 0.1.0 still opens, and resumes to the rows that that release gives.

Every other file here was written by that release (commit f9ba8c9), or for it, and must never be made anew. The folders
are `fdafsp bench --config config.toml` stopped half way, and NAME-finished.csv is the runs.csv that it ended with.
"""

import csv
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from benching import invoke

from fdafsp_cli import read_runs
from fdafsp_cli.catalogue.built_in import FIRST_VALUES

pytestmark = pytest.mark.filterwarnings("ignore:this experiment was begun with fdafsp 0.1.0")

HERE = Path(__file__).parent
CONFIG, PLAN, RESULT = HERE / "config.toml", HERE / "instances" / "plan.csv", HERE / "result.json"
VARYING = ("cpu_seconds", "machine", "cpu")


def rows(file):
    with file.open(newline="", encoding="utf-8") as text:
        return [{name: cell for name, cell in row.items() if name not in VARYING} for row in csv.DictReader(text)]


def resumed(name, tmp_path, *options):
    out = shutil.copytree(HERE / name, tmp_path / name)
    result = invoke("bench", "--config", CONFIG, "--workers", 1, "--out", out, *options)
    assert result.exit_code == 0, result.stderr
    assert (out / "runs.csv").read_bytes().startswith((HERE / name / "runs.csv").read_bytes())
    return out


def with_eabc(tmp_path, **values):
    """The stored config, with more lines under [eabc]."""
    lines = "".join(f"\n{name} = {json.dumps(value)}" for name, value in values.items())
    (config := tmp_path / "config.toml").write_text(CONFIG.read_text().replace("[eabc]", "[eabc]" + lines))
    return config


@pytest.mark.parametrize("rule", ["rank", "componentwise"])
def test_an_experiment_resumes_to_the_same_rows(rule, tmp_path):
    out = resumed(rule, tmp_path, "--max-rule", rule)
    assert rows(out / "runs.csv") == rows(HERE / f"{rule}-finished.csv")
    assert json.loads((out / "experiment.json").read_text())["format"] == 1
    if rule == "rank":
        assert (out / "avg.csv").read_bytes() == (HERE / "rank-avg.csv").read_bytes()


def test_an_experiment_of_auto_resumes_to_the_same_rows(tmp_path):
    assert rows(resumed("auto", tmp_path, "--algos", "auto") / "runs.csv") == rows(HERE / "auto-finished.csv")


def test_the_same_command_finds_its_default_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(HERE / "rank", tmp_path / "results" / "bench-2-instances-30000e-49f375")
    assert "18 are finished already" in invoke("bench", "--config", CONFIG, "--dry-run").stdout


def test_a_half_finished_experiment_is_analysed():
    tests = json.loads(invoke("ttest", HERE / "rank", "--json").stdout)
    assert {(test["wins"], test["ties"], test["losses"]) for test in tests if test["other"] == "ecica"} == {(0, 0, 2)}


def test_its_runs_open_as_a_data_frame():
    frame, stored = read_runs(HERE / "rank"), pd.read_csv(HERE / "rank" / "runs.csv")
    pd.testing.assert_frame_equal(frame, stored.assign(objective="makespan"))


def test_a_result_opens():
    stored, found = json.loads(RESULT.read_text()), json.loads(invoke("evaluate", PLAN, RESULT, "--json").stdout)
    for name in ("makespan", "expected", "schedule"):
        assert found[name] == stored[name]


def test_a_config_gives_the_same_result_with_that_releases_values(tmp_path):
    assert invoke("solve", PLAN, "--config", CONFIG).exit_code == 0
    config = with_eabc(tmp_path, **FIRST_VALUES["eabc"])
    stored, found = (
        json.loads(RESULT.read_text()),
        json.loads(invoke("solve", PLAN, "--config", config, "--json").stdout),
    )
    assert found["lower_bound"] >= stored["lower_bound"]
    for name in stored.keys() - {"cpu_seconds", "lower_bound", "gap"}:
        assert found[name] == stored[name]
