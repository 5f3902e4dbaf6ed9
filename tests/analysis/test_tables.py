import csv

import pytest
from experiments import crisp_rows, describe, write_runs

from fdafsp_cli.analysis.gaps import Gaps, gap_table
from fdafsp_cli.analysis.instance_tables import expected_table, fuzzy_table, write_tables
from fdafsp_cli.analysis.overview import deviation_table, mean_trace, overview_table
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.table import Best
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.best_known import read_best_known


def csv_tables(folder):
    return {path.stem: list(csv.reader(path.read_text().splitlines())) for path in write_tables(folder)}


def test_min_and_max_follow_the_fuzzy_ranking_and_avg_is_componentwise(tmp_path):
    # All four have the expected value 10, so the likely value decides, and then the spread.
    triples = [(8, 10, 12), (7, 9, 15), (0, 10, 20), (4, 9, 18)]
    rows = [["i", "a", run, *triple] for run, triple in enumerate(triples)]
    rows += [["i", "b", run, 10, 10, 10] for run in range(4)]
    tables = csv_tables(write_runs(tmp_path, rows))
    assert tables["min"][0][:7] == ["instance", "runs", "best", "a_low", "a_likely", "a_high", "a_expected"]
    assert tables["min"][1][:7] == ["i", "4", "a", "7", "9", "15", "10"]
    assert tables["avg"][1][:7] == ["i", "4", "a", "4.75", "9.5", "16.25", "10"]
    assert tables["max"][1][:7] == ["i", "4", "b", "0", "10", "20", "10"]
    results = load_results(tmp_path)
    assert [isinstance(cell, Best) for cell in fuzzy_table(results, "min").rows[0]] == [False, True, False]
    assert [isinstance(cell, Best) for cell in expected_table(results, "min").rows[0]] == [False, True, True]


def test_ties_are_exact_where_floats_would_differ(tmp_path):
    values = {"a": [0.1, 0.2], "b": [0.3, 0]}
    rows = [["i", name, run, *[value] * 3] for name in values for run, value in enumerate(values[name])]
    assert csv_tables(write_runs(tmp_path, rows))["avg"][1][2:4] == ["a | b", "0.15"]


def test_names_are_no_formulas(tmp_path):
    header, row = csv_tables(write_runs(tmp_path, [["=1+1", "@a", 1, 1, 2, 3]]))["min"]
    assert (header[3], row[0], row[2]) == ("'@a_low", "'=1+1", "'@a")


def test_a_partial_experiment_counts_equal_runs_and_says_what_was_left_out(tmp_path):
    rows = [["i1", "a", run, *[value] * 3] for run, value in [(1, 1), (2, 20), (3, 30)]]
    rows += [["i1", "b", run, 10, 10, 10] for run in (3, 2)] + [["i2", "a", 1, 5, 5, 5]]
    describe(write_runs(tmp_path, rows), {"i1": "x", "i2": "y"}, "abc", runs=3)
    results = load_results(tmp_path)
    assert expected_table(results, "min").rows == [["i1", "20.00", "10.00"], ["i2", "5.00", "-"]]
    assert overview_table(results).rows[0] == ["a", "100.000", "150.000", "200.000", "0", "0", "0"]
    unfinished, surplus, partial = results.notes
    assert "6 of 18 planned runs, and none of c" in unfinished
    assert "Left out 1 run of 6" in surplus
    assert "(i2)" in partial


def test_deviations_by_size_come_from_names_without_a_description(tmp_path):
    values = {"2x20x4": (100, 110), "2x100x4": (1000, 1010), "2x100x4-b": (1030, 1000)}
    rows = [[name, "ab"[place], 1, *[pair[place]] * 3] for name, pair in values.items() for place in (0, 1)]
    assert deviation_table(load_results(write_runs(tmp_path, rows)), "avg").rows == [
        ["Jobs: 20", "1", "0.000", "10.000"],
        ["Jobs: 100", "2", "1.500", "0.500"],
        ["All", "3", "1.000", "3.667"],
    ]


def test_a_mean_trace_starts_where_every_run_has_a_value(tmp_path):
    rows = [["i", "a", 1, 100, 100, 100, "|120|100"], ["i", "a", 2, 110, 110, 110, "200|140|110"]]
    trace = mean_trace(load_results(write_runs(tmp_path, rows, ["trace"])).instances, "a", 3)
    assert trace.tolist() == pytest.approx([float("nan"), 30, 5], nan_ok=True)


def test_gaps_match_instances_by_content_and_rule(tmp_path):
    path = tmp_path / "best-known.csv"
    path.write_text("instance,hash,max_rule,lower_bound,expected,proven\nother,x,rank,80,100,no\ni2,z,rank,1,1,yes\n")
    known = read_best_known(path)
    write_runs(tmp_path, crisp_rows({"a": [100, 7], "b": [104, 7]}))
    table = gap_table(Gaps(load_results(describe(tmp_path, {"i1": "x", "i2": "y"})), known))
    assert table.rows == [["a", *["0.000"] * 3, "1", "25.000"], ["b", *["4.000"] * 3, "0", "30.000"]]
    assert "1 of 2 instances" in table.caption
    assert gap_table(Gaps(load_results(describe(tmp_path, {"i1": "x"}, max_rule="componentwise")), known)) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 4}', "format 4, from a newer fdafsp"),
        ('{"format": 1,\n', "line 2: found invalid JSON"),
        ("[]", 'no "format"'),
        ('{"format": 1, "instances": 3}', "damaged entry"),
    ],
)
def test_an_unreadable_description_gets_a_clear_message(tmp_path, text, message):
    (write_runs(tmp_path, crisp_rows({"a": [1]})) / "experiment.json").write_text(text)
    with pytest.raises(InputError, match=message):
        load_results(tmp_path)
