"""Experiments on a sum: their scale, their wording, and that they are never pooled with others."""

import json

import pytest
from benching import invoke
from experiments import crisp_rows, describe, write_runs

from fdafsp_cli.analysis.gaps import Gaps, gap_table
from fdafsp_cli.analysis.overview import overview_table
from fdafsp_cli.analysis.report.content import build_report
from fdafsp_cli.analysis.report.markdown import markdown_tables
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.significance import compare
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.best_known import BestKnown

VALUES = {"a": [0, 0, 0, 100], "b": [0, 10, 3, 110], "c": [0, 40, 6, 200]}


def experiment(folder, objective, values=VALUES):
    return write_runs(folder, [[*row, objective] for row in crisp_rows(values)], ["objective"])


def test_tardiness_is_judged_by_the_index_and_keeps_instances_whose_best_is_0(tmp_path):
    results = load_results(experiment(tmp_path, "tardiness"))
    table = overview_table(results)
    assert table.header[2] == "Avg RDI"
    assert [float(row[2]) for row in table.rows] == pytest.approx([0, (0.25 + 0.5 + 0.1) / 4, 0.75], abs=1e-3)
    assert (compare(results, "a")[0].wilcoxon_p, results.notes) == (0.25, [])


def test_the_gap_to_a_best_known_tardiness_of_0(tmp_path):
    describe(experiment(tmp_path, "tardiness", {"a": [0, 30], "b": [8, 50]}), {"i1": "x", "i2": "y"})
    known = {("x", "rank"): BestKnown(0, 0, True), ("y", "rank"): BestKnown(0, 10, False)}
    table = gap_table(Gaps(load_results(tmp_path), known))
    assert [row[3:] for row in table.rows] == [["100.000", "1", "0.250"], ["250.000", "0", "1.000"]]
    assert "misses it counts as 100%" in table.caption


@pytest.mark.parametrize("objective", ["completion", "tardiness"])
def test_a_report_speaks_of_its_objective(tmp_path, objective):
    report = build_report(load_results(experiment(tmp_path, objective)), "a")
    labels = " ".join(f"{chart.caption} {ax.get_xlabel()}" for chart in report.charts for ax in chart.figure.axes)
    for text in (markdown_tables(report), labels):
        assert f"weighted {objective}" in text
        assert "makespan" not in text


def test_objectives_are_never_pooled(tmp_path):
    for objective in ("completion", "tardiness"):
        experiment(tmp_path / objective, objective)
    tests = json.loads(invoke("ttest", tmp_path, "--reference", "a", "--json").stdout)
    assert {(test["objective"], test["instances"]) for test in tests} == {("completion", 4), ("tardiness", 4)}
    describe(tmp_path / "completion", settings={"objective": "tardiness"})
    with pytest.raises(InputError, match="found the objective completion in an experiment on tardiness"):
        load_results(tmp_path / "completion")
