"""How figures are said."""

import re
from fractions import Fraction
from typing import NamedTuple

from fdafsp_cli.model.fuzzy import Fuzzy, format_number
from fdafsp_cli.model.risk import Chance

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Percent(NamedTuple):
    share: float
    words: str

    def __str__(self) -> str:
        return self.words


class Span(NamedTuple):
    start: float
    end: float

    def __str__(self) -> str:
        return f"{format_number(self.start)}\N{EN DASH}{format_number(self.end)}"


Value = str | float | Fuzzy | Chance | Percent | Span | None


def text(value: Value) -> str:
    return "" if value is None else format_number(value) if isinstance(value, int | float) else str(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def percent(confidence: float) -> str:
    return format_number(round(100 * confidence, 8))


def percentile(confidence: float) -> str:
    """Such as `90th percentile`."""
    number = percent(confidence)
    suffix = "th" if number[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th")
    return f"{number}{suffix} percentile"


def cases(confidence: float) -> str:
    """Such as `in 9 cases of 10`."""
    for whole in (10, 100, 1000):
        if (part := Fraction(str(confidence)) * whole).denominator == 1:
            return f"in {counted(int(part), 'case')} of {whole:,}"
    return f"in {percent(confidence)}% of cases"


def printable(words: str) -> str:
    """Spells out the control characters in a name."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], words)
