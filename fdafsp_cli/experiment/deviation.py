"""How far a value is from the best, on a scale that instances of any size share."""

from fractions import Fraction
from typing import TypeVar

from fdafsp_cli.model.objective import Objective

Number = TypeVar("Number", float, Fraction)


def is_indexed(objective: Objective) -> bool:
    """Whether a best value can be 0, so that the relative deviation index stands in for percentages."""
    return objective is Objective.TARDINESS


def deviation(objective: Objective, value: Number, best: Number, worst: Number) -> Number:
    """Percent above the best, or the index (value - best) / (worst - best). Among equal values it is 0."""
    if is_indexed(objective):
        return (value - best) / (worst - best or 1)
    return 100 * (value - best) / (best or 1)
