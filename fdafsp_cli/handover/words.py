"""How figures are said."""

import math
import re
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from fdafsp_cli.model.calendar import DAY, UNIT_SECONDS
from fdafsp_cli.model.fuzzy import Fuzzy, format_number
from fdafsp_cli.model.risk import Chance
from fdafsp_cli.model.timescale import Timescale
from fdafsp_cli.wording import counted

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Figure(NamedTuple):
    """Words for the page and the terminal, and a number with its format for the workbook."""

    number: float
    words: str
    number_format: str = "General"

    def __str__(self) -> str:
        return self.words


Value = str | float | date | Fuzzy | Chance | Figure | None


def text(value: Value, scale: Timescale) -> str:
    if isinstance(value, date):
        return scale.date_text(value)
    return "" if value is None else format_number(value) if isinstance(value, int | float) else str(value)


def length(amount: float, scale: Timescale) -> float | Figure:
    """In a workbook, a length of seconds, minutes or hours is a duration, which counts in days."""
    if scale.unit not in UNIT_SECONDS:
        return Figure(amount, scale.length(amount), f'General" {scale.symbol}"') if scale.unit else amount
    seconds, words = scale.seconds(amount), scale.length(amount)
    shown = '[h]" h "mm" min"' if seconds >= 3600 else '[m]" min "ss" s"' if words.endswith(" s") else '[m]" min"'
    return Figure(seconds / DAY, words, shown)


def share(part: float) -> Figure:
    """A whole percentage, which is 100% only for the whole."""
    shown = min(round(part, 2), 0.99) if part < 1 - 1e-9 else 1
    return Figure(shown, f"{shown:.0%}", "0%")


def gain(value: float, bound: float) -> Figure:
    """How much of a value lies above its lower bound, rounded up so that the words stay true."""
    decimals = 1 if value - bound >= 0.1 * value else 2
    steps = 100 * 10**decimals
    most = max(1, math.ceil(round(steps * (value - bound) / value, 9))) / steps
    return Figure(most, f"at most {percent(most)}% could still be gained", f'"at most "0.{"0" * decimals}%" to gain"')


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


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}{'.' * (not clause.endswith('.'))}"


def printable(words: str) -> str:
    """Spells out the control characters in a name."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], words)
