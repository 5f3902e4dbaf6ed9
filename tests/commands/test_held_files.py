"""Nothing is lost to a file that another program has open."""

import json
import shutil
from pathlib import Path

import pytest
from benching import invoke, repeatable, rows
from experiments import crisp_rows, write_runs
from holding import held_open

from fdafsp_cli.errors import InputWarning

RELEASED = Path(__file__).parents[1] / "released"


def test_solve_and_evaluate_save_under_another_name(tmp_path):
    result, table, taken = (tmp_path / name for name in ("best.json", "table.csv", "table-2.csv"))
    for path in (result, table, taken):
        path.write_text("theirs")
    with held_open(result, table), pytest.warns(InputWarning, match="open in another program"):
        solved = invoke("solve", "example", "--max-evaluations", 100, "--json", "--output", result)
        shown = invoke("evaluate", "example", tmp_path / "best-2.json", "--output", table)
    assert json.loads((tmp_path / "best-2.json").read_text()) == json.loads(solved.stdout)
    assert f"Wrote {tmp_path / 'table-3.csv'}" in shown.stderr
    assert {path.read_text() for path in (result, table, taken)} == {"theirs"}
    assert len(list(tmp_path.iterdir())) == 5


def test_bench_goes_on_and_its_rows_move_over_later(tmp_path):
    out = shutil.copytree(RELEASED / "rank", tmp_path / "out")
    (out / "avg.csv").write_text("theirs")
    command = ["bench", "--config", RELEASED / "config.toml", "--algos", "eabc", "--workers", 1, "--out", out]
    with held_open(out / "runs.csv", out / "avg.csv"), pytest.warns(InputWarning) as caught:
        assert "avg-2.csv" in invoke(*command).stdout
        assert "4 are finished already, and 0 remain" in invoke(*command).stderr
    assert any("New rows wait in runs.csv.waiting" in str(warning.message) for warning in caught)
    assert len(rows(out)) == 18
    waiting = (out / "runs.csv.waiting").read_bytes()
    assert "0 remain" in invoke(*command).stderr
    moved = repeatable(out)
    assert (len(moved), (out / "runs.csv.waiting").exists()) == (20, False)
    (out / "runs.csv.waiting").write_bytes(waiting)  # as after a crash in the middle of the move
    invoke(*command)
    assert repeatable(out) == moved


def test_a_report_is_written_around_an_open_figure(tmp_path):
    figure = write_runs(tmp_path, crisp_rows({"x": [1, 2]})) / "report" / "box-min.pdf"
    figure.parent.mkdir()
    figure.write_text("theirs")
    with held_open(figure), pytest.warns(InputWarning, match=r"saved as box-min-2\.pdf"):
        assert "report.html" in invoke("report", tmp_path).stdout
    assert figure.with_stem("box-min-2").read_bytes().startswith(b"%PDF")
