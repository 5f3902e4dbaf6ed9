"""The analysis of variance against statsmodels, and Tukey's and Nemenyi's tests against published values."""

import numpy as np
import pandas as pd
import pytest
from experiments import COLUMNS, crisp_rows, random_rows, write_runs
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.libqsturng import psturng, qsturng

from fdafsp_cli.analysis.all_pairs import Anova, alike_groups, critical_difference
from fdafsp_cli.analysis.anova_tables import anova_table, response, tukey_table
from fdafsp_cli.analysis.gaps import Gaps
from fdafsp_cli.analysis.report.content import build_report
from fdafsp_cli.analysis.results import load_results

# Montgomery, Design and Analysis of Experiments, example 4.1: four pressures, on six batches of resin.
GRAFTS = [
    [90.3, 89.2, 98.2, 93.9, 87.4, 97.9],
    [92.5, 89.5, 90.6, 94.7, 87.0, 95.8],
    [85.5, 90.8, 89.6, 86.2, 88.0, 93.4],
    [82.5, 89.5, 85.6, 87.4, 78.9, 90.7],
]


def test_the_analysis_equals_that_of_statsmodels(tmp_path):
    rows = random_rows(algorithms="abcd", instances=9, runs=3)
    frame = pd.DataFrame(rows, columns=COLUMNS).eval("value = (low + 2 * likely + high) / 4")
    frame["rpd"] = 100 * (frame.value / frame.groupby("instance").value.transform("min") - 1)
    model = ols("rpd ~ algorithm + instance", frame.groupby(["instance", "algorithm"]).rpd.mean().reset_index()).fit()
    theirs = anova_lm(model)
    anova = Anova(response(Gaps(load_results(write_runs(tmp_path, rows)), {}))[1])
    for name, source in {"algorithm": anova.algorithms, "instance": anova.instances}.items():
        ours = [source.freedom, source.squares, source.mean_square, *anova.f_test(source)]
        assert ours == pytest.approx(theirs.loc[name].tolist())
    assert anova.hsd == pytest.approx(qsturng(0.95, 4, 24) * model.bse["algorithm[T.b]"] / 2**0.5, rel=1e-3)
    for column, name in enumerate("bcd", 1):
        p = psturng(abs(model.tvalues[f"algorithm[T.{name}]"]) * 2**0.5, 4, 24)  # interpolated, from 0.001 to 0.9
        assert np.clip(anova.tukey_p(0, column), 0.001, 0.9) == pytest.approx(np.ravel(p)[0], abs=0.02)


def test_a_textbooks_example():
    anova = Anova(np.transpose(GRAFTS))
    assert [row[1:] for row in anova_table(anova, "yield").rows[::2]] == [
        ["178.17", "3", "59.39", "8.11", "0.0019"],
        ["109.89", "15", "7.3258", "", ""],
    ]
    assert anova.hsd == pytest.approx(4.076 * (7.3258 / 6) ** 0.5, rel=1e-3)  # the table's q for 4 means and 15 df
    rows = tukey_table(anova, "yield", ["8500", "8700", "8900", "9100"], "8500").rows
    assert [(row[0], row[-1]) for row in rows] == [("9100", "a"), ("8900", "ab"), ("8700", "b"), ("8500", "b")]
    assert [float(cell) for cell in rows[0][1:4]] == pytest.approx([85.767, 83.515, 88.018], abs=0.002)


def test_the_caption_says_whether_the_assumptions_hold():
    noise = np.random.default_rng(1).normal(size=(60, 3))
    assert "Neither check speaks" in anova_table(Anova(noise), "").caption
    assert "against normality" in anova_table(Anova(noise**5), "").caption
    assert "equal variance, so" in anova_table(Anova(noise * [1, 1, 9]), "").caption
    assert "too few instances" in anova_table(Anova(noise[:2]), "").caption


@pytest.mark.parametrize(("algorithms", "quantile"), [(2, 1.960), (4, 2.569), (7, 2.949), (10, 3.164)])
def test_the_critical_difference_follows_demsars_table_5(algorithms, quantile):
    expected = quantile * (algorithms * (algorithms + 1) / (6 * 14)) ** 0.5
    assert critical_difference(algorithms, 14) == pytest.approx(expected, rel=1e-3)


def test_two_share_a_group_just_if_they_are_close():
    for seed in range(20):
        values = np.sort(np.random.default_rng(seed).integers(0, 12, 7)).tolist()
        groups = alike_groups(values, 3)
        shared = {(a, b) for group in groups for a in group for b in group}
        assert shared == {(a, b) for a in range(7) for b in range(7) if abs(values[a] - values[b]) <= 3}
        assert not any(set(a) <= set(b) for a in groups for b in groups if a is not b)


@pytest.mark.parametrize("values", [{"a": [5], "b": [6]}, {"a": [5, 7], "b": [5, 7]}, {"a": [10, 30], "b": [11, 33]}])
def test_without_a_residual_there_is_no_analysis(tmp_path, values):
    content = build_report(load_results(write_runs(tmp_path, crisp_rows(values))), "a")
    assert "ARPD" in content.sections
    assert "Analysis of variance" not in content.sections
