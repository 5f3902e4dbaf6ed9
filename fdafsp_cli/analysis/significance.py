"""Paired tests of a reference against each other algorithm, and Friedman's test of them all."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from fdafsp_cli.analysis.ranks import rank, wilcoxon
from fdafsp_cli.analysis.results import METRICS, Results

ALPHA = 0.05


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


@dataclass(frozen=True)
class Ranking:
    mean_ranks: dict[str, float]
    chi_square: float | None
    p: float | None


def compare(results: Results, reference: str) -> list[Comparison]:
    """Holm's correction is over the comparisons on one metric."""
    comparisons = []
    for metric in METRICS:
        family = [_test(metric, reference, other, gaps) for other, gaps in _gaps(results, metric, reference).items()]
        corrected = holm([test.p for test, _ in family]), holm([test.wilcoxon_p for test, _ in family])
        for (test, rank_sum), p_holm, wilcoxon_p_holm in zip(family, *corrected, strict=True):
            test = replace(test, p_holm=p_holm, wilcoxon_p_holm=wilcoxon_p_holm)
            comparisons.append(replace(test, verdict=_verdict(test, rank_sum)))
    return comparisons


def holm(values: list[float | None]) -> list[float | None]:
    """Holm's step-down correction. An undefined test stays undefined, and still counts as one of the family."""
    corrected = list(values)
    highest = 0.0
    for step, (p, place) in enumerate(sorted((p, place) for place, p in enumerate(values) if p is not None)):
        highest = max(highest, min(1.0, p * (len(values) - step)))
        corrected[place] = highest
    return corrected


def friedman(results: Results, metric: str) -> Ranking:
    """Needs a complete instance. SciPy's own test refuses two algorithms, so this is its tie-corrected formula."""
    excess = [
        [float(instance.scores[metric][algorithm] - instance.best_score) for algorithm in results.algorithms]
        for instance in results.complete
    ]
    ranks = np.array([rank(row) for row in excess])
    mean_ranks = dict(zip(results.algorithms, ranks.mean(axis=0).tolist(), strict=True))
    instances, algorithms = ranks.shape
    centred = ranks - (algorithms + 1) / 2
    if instances < 2 or not centred.any():
        return Ranking(mean_ranks, None, None)
    chi_square = float((algorithms - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    return Ranking(mean_ranks, chi_square, float(special.chdtrc(algorithms - 1, chi_square)))


def _gaps(results: Results, metric: str, reference: str) -> dict[str, tuple[list[float], list[float]]]:
    """For each other algorithm, its differences from the reference on their shared instances: raw, and relative."""
    gaps: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in results.algorithms}
    for instance in results.instances:
        scores, unit, best = instance.scores[metric], 4 * instance.divisor, instance.best_score
        if (own := scores.get(reference)) is None:
            continue
        for other, score in scores.items():
            # Subtracting whole scores before dividing keeps equal differences equal, and zero ones zero.
            raw, relative = gaps[other]
            raw.append((own - score) / unit)
            if best:
                relative.append((own - score) / best)
    return {other: pair for other, pair in gaps.items() if other != reference}


def _test(metric: str, reference: str, other: str, gaps: tuple[list[float], list[float]]) -> tuple[Comparison, float]:
    """The uncorrected tests, and the sum of signed ranks, whose sign is the direction of Wilcoxon's."""
    raw, relative = map(np.array, gaps)
    wins, ties, losses = (int(outcome.sum()) for outcome in (raw < 0, raw == 0, raw > 0))
    test = Comparison(metric, reference, other, len(raw), wins, ties, losses, float(raw.mean()) if len(raw) else None)
    if (raw != raw[:1]).any():
        effect_size = float(raw.mean() / raw.std(ddof=1))
        t = effect_size * math.sqrt(len(raw))
        test = replace(test, t=t, p=float(2 * special.stdtr(len(raw) - 1, -abs(t))), effect_size=effect_size)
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
        return f"{by_t} is better" if by_t else "no significant difference"
    if by_t and by_ranks:
        return f"the t-test favours {by_t}, but Wilcoxon favours {by_ranks}"
    return f"{by_t} is better, by the t-test only" if by_t else f"{by_ranks} is better, by Wilcoxon only"
