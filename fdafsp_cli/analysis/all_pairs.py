"""Tests of all pairs of algorithms at once: an analysis of variance with Tukey's HSD, and Nemenyi's test of ranks."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from fdafsp_cli.analysis.significance import ALPHA

_NOISE = 1e-9  # of the largest value: residuals below it are rounding


@dataclass(frozen=True)
class Source:
    """A line of the analysis of variance."""

    squares: float
    freedom: int

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom


class Anova:
    """A randomised complete block design, with a row of `values` for each instance and a column for each algorithm.

    A value is the mean of an algorithm's runs, so the error is how much the differences between algorithms vary from
    instance to instance. Counting each run as an observation would overstate the evidence.
    """

    def __init__(self, values: NDArray[np.float64]) -> None:
        self.blocks, count = values.shape
        self.means, by_instance, overall = values.mean(axis=0), values.mean(axis=1, keepdims=True), values.mean()
        self.residuals = values - self.means - by_instance + overall
        self.algorithms = Source(float(self.blocks * ((self.means - overall) ** 2).sum()), count - 1)
        self.instances = Source(float(count * ((by_instance - overall) ** 2).sum()), self.blocks - 1)
        self.error = Source(float((self.residuals**2).sum()), (count - 1) * (self.blocks - 1))
        self._standard_error = math.sqrt(self.error.mean_square / self.blocks)
        self._range = stats.studentized_range(count, self.error.freedom)
        self.hsd = float(self._range.ppf(1 - ALPHA)) * self._standard_error  # the least difference that is significant

    @staticmethod
    def is_defined(values: NDArray[np.float64]) -> bool:
        """It needs two instances, two algorithms, and differences that are not the same on every instance."""
        if min(values.shape) < 2:
            return False
        return bool(np.ptp(values - values[:, :1], axis=0).max() > _NOISE * abs(values).max())

    def f_test(self, source: Source) -> tuple[float, float]:
        ratio = source.mean_square / self.error.mean_square
        return ratio, float(stats.f.sf(ratio, source.freedom, self.error.freedom))

    def tukey_p(self, first: int, second: int) -> float:
        return float(self._range.sf(abs(self.means[first] - self.means[second]) / self._standard_error))

    def assumptions(self) -> tuple[float, float] | None:
        """The p of Shapiro and Wilk's test of normal residuals, and of Levene's of equal variances, if they exist."""
        if self.blocks < 3:
            return None
        with warnings.catch_warnings(action="ignore"):  # p is approximate past 5,000 values, and NaN for too few
            found = stats.shapiro(self.residuals.ravel()).pvalue, stats.levene(*self.residuals.T).pvalue
        return (float(found[0]), float(found[1])) if np.isfinite(found).all() else None


def critical_difference(algorithms: int, instances: int) -> float:
    """By Nemenyi's test, two mean ranks differ significantly if they are further apart than this."""
    quantile = float(stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf))
    return quantile * math.sqrt(algorithms * (algorithms + 1) / (12 * instances))


def alike_groups(ascending: Sequence[float], difference: float) -> list[range]:
    """The longest stretches of places whose values are at most `difference` apart. A stretch may be of one."""
    ends = np.searchsorted(ascending, np.add(ascending, difference), side="right").tolist()
    return [range(start, end) for start, end in enumerate(ends) if not start or end > ends[start - 1]]
