import pandas as pd
import pytest
from experiments import COLUMNS, describe, random_rows, write_runs

from fdafsp_cli.analysis.gaps import Gaps, arpd_table, budget_table
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.selection import Selection
from fdafsp_cli.formats.runs.best_known import BestKnown


def test_means_and_deviations_by_size_equal_those_of_pandas(tmp_path):
    rows = random_rows(instances=6)
    frame = pd.DataFrame(rows, columns=COLUMNS).eval("value = (low + 2 * likely + high) / 4")
    frame["rpd"] = 100 * (frame.value / frame.groupby("instance").value.transform("min") - 1)
    sizes = frame.instance.str.split("x", expand=True).set_axis(["F", "n", "m"], axis=1)
    table = arpd_table(Gaps(load_results(write_runs(tmp_path, rows), Selection(["vns,cma"])), {}))
    assert [row[0] for row in table.rows] == ["n = 20", "n = 50", *(f"m = {m}" for m in range(1, 7)), "F = 2", "All"]
    for label, count, *cells in table.rows:
        part = frame if label == "All" else frame[sizes[label[0]] == label[4:]]
        found = part.groupby("algorithm").rpd.agg(["mean", "std"]).loc[["vns", "cma"]]
        assert cells == [f"{mean:.3f} ({spread:.3f})" for mean, spread in found.to_numpy()]
        assert int(count) == part.instance.nunique()
    assert "no instance has a best known value" in table.caption


@pytest.fixture
def gaps(tmp_path):
    """i1 has a best known value that b beats, i2 has none, and only a has run i3."""
    runs = [("i1", "a", 110, "|130|110"), ("i1", "b", 99, "150|120|99"), ("i3", "a", 5, "5|5|5")]
    runs += [("i2", "a", 200, "400|210|200"), ("i2", "b", 220, "300|300|220")]
    write_runs(tmp_path, [[*names, 1, value, value, value, trace] for *names, value, trace in runs], ["trace"])
    describe(tmp_path, {"i1": "x", "i2": "y", "i3": "z"}, trace_fractions=[0.01, 0.5, 1])
    return Gaps(load_results(tmp_path), {("x", "rank"): BestKnown(90, 100, False)})


def test_an_instance_without_a_best_known_value_takes_the_best_run(gaps):
    table = arpd_table(gaps)
    assert table.rows[-1] == ["All", "2", "5.000 (7.071)", "4.500 (7.778)"]
    assert "best run on the 1 instance without. A run that beats it is negative." in table.caption


def test_results_at_shares_of_the_budget(gaps):
    table = budget_table(gaps)
    assert table.header[1:] == ["1%", "50%", "100%"]
    assert table.rows == [["a", "-", "17.500", "5.000"], ["b", "50.000", "35.000", "4.500"]]
