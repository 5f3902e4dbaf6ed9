"""Ranks, and Wilcoxon's signed-rank test. They equal scipy.stats's, whose import takes as long as a large `ttest`."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MOST_EXACT, _MOST_EXACT_WITH_TIES = 50, 13


def rank(values: ArrayLike) -> NDArray[np.float64]:
    """From 1 for the lowest. Equal values share their mean rank."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[places]


def wilcoxon(differences: NDArray[np.float64]) -> tuple[float, float]:
    """The sum of signed ranks and its two-sided p, without the zeros. Some difference must not be zero."""
    unequal = differences[differences != 0]
    ranks = rank(abs(unequal))
    total = float(np.sign(unequal) @ ranks)
    untied = len(np.unique(ranks)) == len(differences)
    if len(differences) > (_MOST_EXACT if untied else _MOST_EXACT_WITH_TIES):
        return total, math.erfc(abs(total) / math.sqrt(2 * float(ranks @ ranks)))
    lesser = round(ranks.sum() - abs(total))  # twice the smaller of the two signs' sums, which is whole
    ways = np.zeros(lesser + 1)  # to choose ranks with each doubled sum
    ways[0] = 1
    for doubled in np.rint(2 * ranks).astype(int):
        ways[doubled:] += ways[:-doubled].copy()
    return total, min(1.0, 2 * float(ways.sum()) / 2 ** len(ranks))
