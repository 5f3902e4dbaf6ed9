import json

import pytest
from experiments import crisp_rows, describe, write_runs
from support import fdafsp

from fdafsp_cli.commands.report import report
from fdafsp_cli.commands.ttest import ttest
from fdafsp_cli.errors import InputError
from fdafsp_cli.terminal.experiment_tables import print_summary


def test_a_folder_of_experiments_is_tested_one_by_one(tmp_path):
    write_runs(tmp_path / "ahead", crisp_rows({"EABC": [1, 2, 3], "vns": [2, 4, 7]}))
    write_runs(tmp_path / "same", crisp_rows({"eabc": [1, 2, 3], "vns": [1, 2, 3]}))
    write_runs(tmp_path / "foreign", crisp_rows({"x": [1], "y": [2]}))
    describe(write_runs(tmp_path / "study", crisp_rows({"eabc": [1], "y": [2]})), kind="tune")
    run = fdafsp("ttest", tmp_path, "--json", "--reference", "eabc")
    assert run.returncode == 0
    assert [
        (test["experiment"], test["metric"], test["wins"], test["t"] is None) for test in json.loads(run.stdout)
    ] == [
        (name, metric, wins, not wins) for name, wins in [("ahead", 3), ("same", 0)] for metric in ("min", "avg", "max")
    ]
    foreign, study = run.stderr.splitlines()
    assert "no runs of eabc to compare; give one of x, y" in foreign
    assert "Taguchi" in study


@pytest.mark.parametrize(
    ("makespans", "message"),
    [({"x": [1], "y": [1]}, "no runs of eabc"), ({"eabc": [1]}, "needs two algorithms"), ({}, "no finished run")],
)
def test_a_single_experiment_that_cannot_be_tested_is_refused(tmp_path, makespans, message):
    with pytest.raises(InputError, match=message):
        ttest(write_runs(tmp_path, crisp_rows(makespans)), "eabc")


def test_a_folder_without_runs_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"found no runs\.csv"):
        report(tmp_path)
    with pytest.raises(InputError, match="no such folder"):
        ttest(tmp_path / "missing")


def test_names_stay_text_in_the_terminal(tmp_path, capsys):
    write_runs(tmp_path, crisp_rows({"eabc": [1, 2], "[red]:smile:\x1b[2J": [2, 3]}))
    for command in (ttest, print_summary):
        command(tmp_path)
        output = capsys.readouterr().out
        assert r"[red]:smile:\x1b[2J" in output
        assert "\x1b" not in output


def test_the_summary_marks_the_best(tmp_path, capsys):
    print_summary(write_runs(tmp_path, crisp_rows({"a": [100, 200], "b": [110, 200]})))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["i1", "*100.00", "110.00"] in rows
    assert ["b", "5.000", "5.000", "5.000", "1", "1", "1"] in rows


def test_without_eabc_both_commands_test_the_first_algorithm(tmp_path, capsys):
    report(write_runs(tmp_path, crisp_rows({"x": [1, 2], "y": [2, 4]})))
    assert "report.html" in capsys.readouterr().out
    assert "Paired tests of x on Avg" in (tmp_path / "report" / "tables.md").read_text(encoding="utf-8")
    ttest(tmp_path)
    assert "Paired tests of x on Avg" in capsys.readouterr().out
