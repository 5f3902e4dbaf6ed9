import itertools

import numpy as np
import pytest
from experiments import crisp_rows, write_runs
from scipy import stats

from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.analysis.significance import compare, wilcoxon


@pytest.mark.parametrize("count", [1, 2, 5, 9, 13])
@pytest.mark.parametrize("decimals", [0, 6])
def test_few_untied_pairs_get_the_p_of_trying_every_sign(count, decimals):
    for seed, shift in enumerate([-2, 0, 0.5, 9]):
        untied = np.random.default_rng(seed).normal(shift, 2, count).round(decimals)
        untied[untied == 0] = 1
        ranks = stats.rankdata(abs(untied))
        sums, total = np.array(list(itertools.product((-1, 1), repeat=count))) @ ranks, np.sign(untied) @ ranks
        assert wilcoxon(np.append(untied, [0] * 60)) == pytest.approx((total, (abs(sums) >= abs(total)).mean()))


def test_differences_of_one_size_get_the_sign_test():
    assert wilcoxon(np.array([1.0] * 11 + [-1.0] * 3))[1] == pytest.approx(2 * (1 + 14 + 91 + 364) / 2**14)


def test_many_pairs_get_the_normal_approximation():
    differences = np.random.default_rng(1).normal(0.3, 2, 300).round(1)
    assert wilcoxon(differences)[1] == pytest.approx(stats.wilcoxon(differences).pvalue)


def test_five_wins_among_ties_are_not_significant(tmp_path):
    ours = list(range(100, 600, 10))
    theirs = [value + lead for value, lead in zip(ours, [1, 4, 13, 40, 121] + [0] * 45, strict=True)]
    test = compare(load_results(write_runs(tmp_path, crisp_rows({"a": ours, "b": theirs}))), "a")[1]
    assert (test.wins, test.ties, test.wilcoxon_p, test.verdict) == (5, 45, 0.0625, "no significant difference")
