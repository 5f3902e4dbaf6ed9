"""Paired tests of a reference against each other algorithm, and Friedman's test of them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from fdafsp_cli.analysis.results import METRICS, Results
from fdafsp_cli.model.objective import Objective

ALPHA = 0.05
_BETTER = "{} is better"
_MOST_EXACT, _MOST_EXACT_WITH_TIES = 50, 13  # SciPy's own limits, which older versions don't all apply


@dataclass(frozen=True)
class Comparison:
    """Pairs are instances, and differences are reference - other. None stands for what is undefined."""

    metric: str
    reference: str
    other: str
    instances: int
    wins: int
    ties: int
    losses: int
    mean_difference: float | None = None
    t: float | None = None
    p: float | None = None
    p_holm: float | None = None
    effect_size: float | None = None
    wilcoxon_p: float | None = None
    wilcoxon_p_holm: float | None = None
    verdict: str = ""
    objective: Objective = Objective.MAKESPAN


@dataclass(frozen=True)
class Ranking:
    mean_ranks: dict[str, float]
    chi_square: float | None
    p: float | None


def compare(results: Results, reference: str, metrics: Sequence[str] = METRICS) -> list[Comparison]:
    """Holm's correction is over the comparisons on one metric."""
    comparisons = []
    for metric in metrics:
        family = [_test(metric, reference, other, gaps) for other, gaps in _gaps(results, metric, reference).items()]
        corrected = holm([test.p for test, _ in family]), holm([test.wilcoxon_p for test, _ in family])
        for (test, rank_sum), p_holm, wilcoxon_p_holm in zip(family, *corrected, strict=True):
            test = replace(test, objective=results.objective, p_holm=p_holm, wilcoxon_p_holm=wilcoxon_p_holm)
            comparisons.append(replace(test, verdict=_verdict(test, rank_sum)))
    return comparisons


def is_better(test: Comparison, name: str) -> bool:
    """Whether both tests find that one of the pair better."""
    return test.verdict == _BETTER.format(name)


def holm(values: list[float | None]) -> list[float | None]:
    """Holm's step-down correction. An undefined test stays undefined, and still counts as one of the family."""
    corrected = list(values)
    highest = 0.0
    for step, (p, place) in enumerate(sorted((p, place) for place, p in enumerate(values) if p is not None)):
        highest = max(highest, min(1.0, p * (len(values) - step)))
        corrected[place] = highest
    return corrected


def wilcoxon(differences: NDArray[np.float64]) -> tuple[float, float]:
    """The sum of signed ranks and its two-sided p, over the pairs that are not tied. There must be one."""
    untied = differences[differences != 0]
    signed = np.sign(untied) * stats.rankdata(abs(untied))
    sizes = len(np.unique(abs(untied)))
    if sizes == 1:  # it is then the sign test, which is exact for any number
        test = stats.binomtest(int((untied > 0).sum()), len(untied))
    elif sizes == len(untied) <= _MOST_EXACT:
        test = stats.wilcoxon(untied, method="exact")
    elif len(untied) <= _MOST_EXACT_WITH_TIES:
        test = stats.permutation_test([signed], np.sum, permutation_type="samples", n_resamples=np.inf)
    else:
        test = stats.wilcoxon(untied, method="approx")
    return float(signed.sum()), float(test.pvalue)


def friedman(results: Results, metric: str) -> Ranking:
    """Needs a complete instance. SciPy's own test refuses two algorithms, so this is its tie-corrected formula."""
    excess = [
        [float(instance.scores[metric][algorithm] - instance.best_score) for algorithm in results.algorithms]
        for instance in results.complete
    ]
    ranks = stats.rankdata(excess, axis=1)
    mean_ranks = dict(zip(results.algorithms, ranks.mean(axis=0).tolist(), strict=True))
    instances, algorithms = ranks.shape
    centred = ranks - (algorithms + 1) / 2
    if instances < 2 or not centred.any():
        return Ranking(mean_ranks, None, None)
    chi_square = float((algorithms - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    return Ranking(mean_ranks, chi_square, float(stats.chi2.sf(chi_square, algorithms - 1)))


def _gaps(results: Results, metric: str, reference: str) -> dict[str, tuple[list[float], list[float]]]:
    """For each other algorithm, its differences from the reference on their shared instances: raw, and relative."""
    gaps: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in results.algorithms}
    for instance in results.instances:
        scores, unit, scaled = instance.scores[metric], 4 * instance.divisor, instance.has_deviations
        if (own := scores.get(reference)) is None:
            continue
        for other, score in scores.items():
            # Subtracting whole scores before dividing keeps equal differences equal, and zero ones zero.
            raw, relative = gaps[other]
            raw.append((own - score) / unit)
            if scaled:
                relative.append(instance.excess(own - score))
    return {other: pair for other, pair in gaps.items() if other != reference}


def _test(metric: str, reference: str, other: str, gaps: tuple[list[float], list[float]]) -> tuple[Comparison, float]:
    """The uncorrected tests, and the sum of signed ranks, whose sign is the direction of Wilcoxon's."""
    raw, relative = map(np.array, gaps)
    wins, ties, losses = (int(outcome.sum()) for outcome in (raw < 0, raw == 0, raw > 0))
    test = Comparison(metric, reference, other, len(raw), wins, ties, losses, float(raw.mean()) if len(raw) else None)
    if (raw != raw[:1]).any():
        effect_size = float(raw.mean() / raw.std(ddof=1))
        t = effect_size * math.sqrt(len(raw))
        test = replace(test, t=t, p=float(2 * stats.t.sf(abs(t), len(raw) - 1)), effect_size=effect_size)
    if len(relative) < 2 or not relative.any():
        return test, 0.0
    rank_sum, p = wilcoxon(relative)
    return replace(test, wilcoxon_p=p), rank_sum


def _verdict(test: Comparison, rank_sum: float) -> str:
    if test.mean_difference is None:
        return "no instance in common, so no test"
    if test.ties == test.instances:
        return "identical on every instance, so no test" if test.instances > 1 else "tied on the only instance; no test"
    ahead = test.reference if test.mean_difference < 0 else test.other
    if test.instances == 1:
        return f"{ahead} is ahead on the only instance; a test needs two or more"
    if test.p_holm is None:
        return f"{ahead} is better by the same amount on every instance, so t is undefined"
    by_t = ahead if test.p_holm < ALPHA else None
    by_ranks = None
    if test.wilcoxon_p_holm is not None and test.wilcoxon_p_holm < ALPHA:
        by_ranks = test.reference if rank_sum < 0 else test.other
    if by_t == by_ranks:
        return _BETTER.format(by_t) if by_t else "no significant difference"
    if by_t and by_ranks:
        return f"the t-test favours {by_t}, but Wilcoxon favours {by_ranks}"
    return f"{by_t} is better, by the t-test only" if by_t else f"{by_ranks} is better, by Wilcoxon only"
