import pandas as pd
import pytest
from experiments import COLUMNS, crisp_rows, random_rows, write_runs
from scipy import stats

from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.significance import compare, friedman, holm


def expected_values(rows, metric):
    frame = pd.DataFrame(rows, columns=COLUMNS).eval("expected = (low + 2 * likely + high) / 4")
    return frame.pivot_table("expected", "instance", "algorithm", {"avg": "mean"}.get(metric, metric))


def on_avg(folder, ours, theirs):
    return compare(load_results(write_runs(folder, crisp_rows({"a": ours, "b": theirs}))), "a")[1]


@pytest.mark.parametrize("reference", ["eabc", "cma"])
def test_every_statistic_equals_scipys(tmp_path, reference):
    rows = random_rows()
    best = expected_values(rows, "min").min(axis=1)
    comparisons = compare(load_results(write_runs(tmp_path, rows)), reference)
    assert len(comparisons) == 6
    for test in comparisons:
        values = expected_values(rows, test.metric)
        difference = values[reference] - values[test.other]
        assert (test.t, test.p) == pytest.approx(tuple(stats.ttest_rel(values[reference], values[test.other])))
        assert test.wilcoxon_p == pytest.approx(stats.wilcoxon((difference / best)[difference != 0]).pvalue)
        assert test.effect_size == pytest.approx(difference.mean() / difference.std())
        assert (test.wins, test.ties, test.losses) == (sum(difference < 0), sum(difference == 0), sum(difference > 0))
    first, second = sorted(comparisons[:2], key=lambda test: test.p)
    assert (first.p_holm, second.p_holm) == (min(1, 2 * first.p), max(first.p_holm, second.p))


def test_students_sleep_data_in_both_directions(tmp_path):
    first = [10.7, 8.4, 9.8, 8.8, 9.9, 13.4, 13.7, 10.8, 10.0, 12.0]  # Student (1908), plus 10
    second = [11.9, 10.8, 11.1, 10.1, 9.9, 14.4, 15.5, 11.6, 14.6, 13.4]
    for test, sign, verdict in [
        (on_avg(tmp_path, first, second), -1, "a is better"),
        (on_avg(tmp_path, second, first), 1, "b is better"),
    ]:
        assert (test.t, test.p) == pytest.approx((sign * 4.0621, 0.002833), rel=1e-4)
        assert test.verdict == verdict


@pytest.mark.parametrize(
    ("ours", "theirs", "verdict"),
    [
        ([1, 2, 3], [1, 2, 3], "identical on every instance"),
        ([0, 0], [0, 0], "identical on every instance"),
        ([0.2, 0.3, 1000.8], [0.1, 0.2, 1000.7], "b is better by the same amount"),
        ([1], [2], "a is ahead on the only instance"),
        ([1], [1], "tied on the only instance"),
    ],
)
def test_an_undefined_t_is_explained(tmp_path, ours, theirs, verdict):
    test = on_avg(tmp_path, ours, theirs)
    assert (test.t, test.p, test.p_holm, test.effect_size) == (None,) * 4
    assert test.verdict.startswith(verdict)


def test_each_pair_uses_the_instances_that_both_have_run(tmp_path):
    rows = [*crisp_rows({"a": [1, 2, 3], "b": [2, 4, 7], "c": [2, 4]}), ["other", "d", 1, 1, 1, 1]]
    tests = compare(load_results(write_runs(tmp_path, rows)), "a")[:3]
    assert [test.instances for test in tests] == [3, 2, 0]
    assert "no instance in common" in tests[2].verdict


def test_the_verdict_says_when_the_two_tests_disagree(tmp_path):
    small = list(range(100, 112))
    test = on_avg(tmp_path, [*small, 100_100], [*(value + 5 for value in small), 100_000])
    assert test.t > 0
    assert test.verdict == "a is better, by Wilcoxon only"


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, None, 0.01]) == [1, None, 0.03]


def test_friedman_equals_scipys_with_ties(tmp_path):
    values = {"a": [1, 2, 3, 4, 5], "b": [1, 3, 4, 4, 7], "c": [2, 3, 2, 9, 8]}
    ranking = friedman(load_results(write_runs(tmp_path, crisp_rows(values))), "avg")
    assert (ranking.chi_square, ranking.p) == pytest.approx(tuple(stats.friedmanchisquare(*values.values())))
    assert ranking.mean_ranks == pytest.approx({"a": 1.4, "b": 2.1, "c": 2.5})
    assert friedman(load_results(write_runs(tmp_path, crisp_rows({"a": [1, 2], "b": [1, 2]}))), "avg").p is None
