import numpy as np
import pytest
from scipy import stats

from fdafsp_cli.analysis.ranks import rank, wilcoxon


@pytest.mark.parametrize("count", [2, 5, 9, 14, 50, 51, 300])
@pytest.mark.parametrize("tied", [False, True])
def test_ranks_and_wilcoxon_equal_scipys(count, tied):
    for seed, shift in enumerate([-2, -0.3, 0, 0.5, 9]):
        differences = np.random.default_rng(seed).normal(shift, 2, count)
        if tied:
            differences = np.append(differences.round()[1:], 1)
        assert rank(differences).tolist() == stats.rankdata(differences).tolist()
        assert wilcoxon(differences)[1] == pytest.approx(stats.wilcoxon(differences).pvalue, rel=1e-9, abs=0)
