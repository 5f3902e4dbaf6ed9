"""Warnings of mixed budgets and of a drifting speed."""

import pytest
from experiments import describe, write_runs

from fdafsp_cli.analysis.results import load_results

SPENT = ["cpu_seconds", "evaluations", "status"]
FULL = (4.001, 1000, "feasible")  # of 0.2 s for each of 20 jobs


def notes(folder, spent, settings=None, columns=SPENT):
    """`spent` has a row for each repetition of a on each instance; b always spends as a's first does."""
    rows = [
        [instance, name, run, *[10 + run] * 3, *(each if name == "a" else spent[0])]
        for run, each in enumerate(spent, 1)
        for instance in ("i1", "i2")
        for name in "ab"
    ]
    write_runs(folder, rows, columns)
    if settings is not None:
        describe(folder, {"i1": "x", "i2": "y"}, settings={"budget": {"time_factor": 0.2}} | settings)
    return " ".join(load_results(folder).notes)


@pytest.mark.parametrize(
    ("spent", "settings", "words"),
    [
        ([FULL, (8, 2000, "feasible")], {}, "2 of 8 runs, of a, used more than the recorded budget; line 6 has 8 CPU"),
        ([FULL, (2, 500, "feasible")], {}, "used less than"),
        ([FULL, (2, 500, "feasible")], {"stop_at_optimum": True}, "used less than"),
        ([(1, 250, "feasible")] * 2, {}, "8 of 8 runs"),
        ([FULL, (4, 3000, "feasible")], {"budget": {"max_evaluations": 1000}}, "3,000 evaluations for 1,000"),
        ([FULL, ("8,0", 2000, "")], None, "on 2 instances, the runs differ in what they used; those on i1 have 4.001"),
    ],
)
def test_rows_of_another_budget_get_a_warning(tmp_path, spent, settings, words):
    found = notes(tmp_path, spent, settings)
    assert found.startswith("Mixed budgets: ")
    assert words in found


def test_another_programs_column_of_budgets(tmp_path):
    assert "the column Time limit has 10 and 60." in notes(tmp_path, [[10], [60]], columns=["Time limit"])
    assert not notes(tmp_path, [[10], ["10.0"]], columns=["Time limit"])


@pytest.mark.parametrize(
    ("spent", "settings"),
    [
        ([FULL, (4.02, 1100, "feasible")], {}),
        ([FULL, (0.4, 100, "optimal")], {}),
        ([FULL, (0.4, 100, "optimal")], None),
        ([(0.4, 100, "feasible")], {"stop_at_optimum": True}),
        ([FULL, (16, 1000, "feasible")], {"budget": {"max_evaluations": 1000}}),
        ([FULL, ("", "", ""), ("inf", "nan", "")], {}),
    ],
)
def test_a_sound_experiment_stays_quiet(tmp_path, spent, settings):
    assert not notes(tmp_path, spent, settings)


def test_a_slow_repetition_is_named(tmp_path):
    rows = [
        [instance, "a", run, 1, 2, 3, 4, rate * speed, "feasible"]
        for instance, rate in (("i1", 1000), ("i2", 90_000))
        for run, speed in enumerate((1.3, 1.2, 0.5), 1)
    ]
    (found,) = load_results(write_runs(tmp_path, rows, SPENT)).notes
    assert "repetitions 1, 2 and 3 ran at 1.30, 1.20 and 0.50 times the mean rate" in found
