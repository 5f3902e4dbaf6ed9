import pytest
from experiments import crisp_rows, describe, write_runs

from fdafsp_cli.analysis.report.charts import success_chart
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.significance import compare
from fdafsp_cli.analysis.success import success_table, successes
from fdafsp_cli.analysis.verdict import verdict
from fdafsp_cli.formats.runs.best_known import BestKnown

RUNS = {  # each run's value, and the second at which it was found
    ("i1", "a"): [(10, 1), (10, 2)],
    ("i1", "b"): [(11, 1), (12, 1)],
    ("i2", "a"): [(20, 4), (21, 9)],
    ("i2", "b"): [(22, 1), (20, 0)],
}


def results(folder, columns=("best_seconds",)):
    rows = [
        [*names, run, value, value, value, *[seconds] * len(columns)]
        for names, runs in RUNS.items()
        for run, (value, seconds) in enumerate(runs)
    ]
    return load_results(describe(write_runs(folder, rows, columns), {"i1": "x", "i2": "y"}))


def test_success_is_against_the_best_known_value_or_else_the_best_run(tmp_path):
    found = successes(results(tmp_path), {})
    assert success_table(found).rows == [["a", "75.0", "2", "1", "2.000"], ["b", "25.0", "1", "0", "0.000"]]
    (first, second) = success_chart(found).figure.axes[0].get_lines()
    assert [first.get_ydata()[first.get_xdata() < time][-1] for time in (0.9, 1.5, 3, 99)] == [0, 25, 50, 75]
    assert second.get_ydata()[-1] == 25
    found = successes(results(tmp_path), {("y", "rank"): BestKnown(1, 19.75, False)})
    assert success_table(found).rows == [["a", "50.0", "1", "1", "1.500"], ["b", "0.0", "0", "0", "-"]]


def test_runs_that_do_not_say_when_get_rates_and_no_plot(tmp_path):
    found = successes(results(tmp_path, ()), {})
    assert (success_table(found).rows[0], success_chart(found)) == (["a", "75.0", "2", "1"], None)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            {"a": range(202, 222, 2), "b": range(101, 111), "c": range(303, 333, 3), "d": range(202, 222, 2)},
            "On Avg over 10 instances, b is first, at 0.000% above the best run, and c is last, at 200.000%. By both "
            "paired tests together, a is better than c; worse than b; not clearly different from d.",
        ),
        ({"a": [5], "b": [5]}, "On Avg over 1 instance, the algorithms are level."),
        ({"a": [5, 6]}, ""),
    ],
)
def test_the_verdict(tmp_path, values, words):
    found = load_results(write_runs(tmp_path, crisp_rows(values)))
    assert verdict(found, compare(found, "a")) == words
