"""An experiment that release 0.1.0 began keeps that release's parameter values, and no other experiment does."""

import json
import tomllib

import pytest
from benching import invoke, repeatable, write_instances

from fdafsp_cli.catalogue.built_in import ALGORITHMS, DEFAULTS, FIRST_VALUES
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.resources import CONFIGS

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")

COMMON = ["instances", "--max-evaluations", 3000, "--workers", 1]
EABC = ["bench", *COMMON, "--algos", "eabc"]
OLD = ["--config", "release-0.1"]


@pytest.fixture(autouse=True)
def inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instances(tmp_path / "instances")


def parameters(folder, name):
    return json.loads((folder / "experiment.json").read_text())["algorithms"][name]["parameters"]


def backdate(folder):
    """Makes the record one of release 0.1.0, which knew neither of the two readings."""
    record = json.loads((folder / "experiment.json").read_text())
    record["software"]["fdafsp"] = "0.1.0"
    for entry in record["algorithms"].values():
        for name in ("critical_probability", "newer_wins"):
            entry["parameters"].pop(name, None)
    (folder / "experiment.json").write_text(json.dumps(record))


def test_it_goes_on_with_them_each_time_and_says_so(tmp_path):
    invoke(*EABC, *OLD, "--runs", 1, "--out", "old")
    backdate(tmp_path / "old")
    for runs in (2, 3):
        assert "keeps release 0.1.0's parameters for eabc" in invoke(*EABC, "--runs", runs, "--out", "old").stderr
    invoke(*EABC, *OLD, "--runs", 3, "--out", "whole")
    invoke(*EABC, "--runs", 3, "--out", "new")
    assert repeatable(tmp_path / "old") == repeatable(tmp_path / "whole") != repeatable(tmp_path / "new")


def test_an_algorithm_that_joins_later_has_todays_defaults(tmp_path):
    invoke(*EABC, *OLD, "--runs", 1, "--out", "old")
    backdate(tmp_path / "old")
    for runs in (1, 2):
        invoke("bench", *COMMON, "--algos", "eabc1", "--runs", runs, "--out", "old")
        assert parameters(tmp_path / "old", "eabc1") == DEFAULTS.parameters["eabc1"]


def test_other_values_are_still_refused(tmp_path):
    invoke(*EABC, *OLD, "--runs", 1, "--out", "old")
    with pytest.raises(InputError, match=r"critical_probability = 1\.0, and now 0\.0"):
        invoke(*EABC, "--out", "old")
    backdate(tmp_path / "old")
    with pytest.raises(InputError, match=r"critical_probability = 1\.0, and now 0\.0"):
        invoke(*EABC, "--config", CONFIGS / "defaults.toml", "--out", "old")


def test_a_study_keeps_them_in_trials_not_yet_begun_and_in_its_winner(tmp_path):
    for name in ("old", "whole"):
        invoke("tune", *COMMON, *OLD, "--runs", 1, "--out", name)
    backdate(old := tmp_path / "old")
    (old / "runs.csv").write_bytes(b"".join((old / "runs.csv").read_bytes().splitlines(keepends=True)[:4]))
    invoke("tune", *COMMON, "--runs", 1, "--out", "old")
    assert repeatable(old) == repeatable(tmp_path / "whole")
    assert FIRST_VALUES["eabc"].items() <= tomllib.loads((old / "best.toml").read_text())["eabc"].items()


def configured(folder, name, line):
    (path := folder / "own.toml").write_text(f"[{name}]\n{line}\n")
    return ALGORITHMS[name].configure(read_config(path))


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("ecica", "population = 10", {"population": 10, "empires": 8}),
        ("ecica", "empires = 100", {"population": 120, "empires": 100}),
        ("diwo", "final_spread = 5.5", {"spread": 6, "final_spread": 5.5}),
    ],
)
def test_a_config_that_fitted_that_releases_defaults_still_opens(tmp_path, name, line, expected):
    assert configured(tmp_path, name, line) == DEFAULTS.parameters[name] | expected


@pytest.mark.parametrize("line", ["population = 7", "empires = 121", "population = 10\nempires = 12"])
def test_one_that_did_not_is_refused(tmp_path, line):
    with pytest.raises(InputError, match="expected at most its population"):
        configured(tmp_path, "ecica", line)
