"""What a plan for risk is asked for, and what it can promise."""

from numbers import Real

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Caution, quick_draws, simulate
from fdafsp_cli.model.schedule import Schedule

_MOST_CONFIDENCE = 0.999  # beyond it, too few draws lie above the quantile


def algorithm_for(algorithm: str | None, confidence: float | None) -> str:
    """The algorithm that is meant, after a check of the confidence."""
    if confidence is None:
        return "eabc" if algorithm is None else algorithm
    if not (isinstance(confidence, Real) and 0 < confidence <= _MOST_CONFIDENCE):
        expected = f"a chance above 0 and at most {_MOST_CONFIDENCE}, such as 0.9 for 9 cases of 10"
        raise InputError(f"found --confidence {confidence!r}; expected {expected}")
    if algorithm is not None and algorithm.strip().lower() != "auto":
        raise InputError(f"found --confidence with the algorithm {algorithm}; only auto plans for risk, so name none")
    return "auto"


def safer_of(
    instance: Instance, start: Schedule, found: Schedule, objective: Objective, confidence: float, seed: int
) -> tuple[Schedule, Caution]:
    """Simulates both schedules, and keeps the start if the other's quantile is higher."""
    draws = quick_draws(instance, confidence)
    baseline = simulate(instance, start, draws, seed, objective, confidence)
    if found != start:
        risk = simulate(instance, found, draws, seed, objective, confidence)
        if risk.value.percentile(100 * confidence) <= baseline.value.percentile(100 * confidence):
            return found, Caution(confidence, risk, baseline.value)
    return start, Caution(confidence, baseline, baseline.value)
