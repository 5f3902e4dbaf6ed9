"""The ways to write a time in one cell: with its unit, as on a clock, or as three numbers."""

import functools
import re
from decimal import Decimal

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import TERMS, UNITS
from fdafsp_cli.formats.plans.values.labels import is_date

_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,12}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?h(?:rs?)?)?")
_MEASURE = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([^\W\d_]+)\.? ?")
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")  # 1h30
_GROUPED = re.compile(r"([1-9]\d{0,2})([, ])(\d{3})\2(\d{3})")
_GROUPED_DECIMAL = re.compile(r"\d{1,3}([, ])\d{3}\1\d{3}[.,]\d+")
_SEPARATORS = (";", r"\|", "/", "[-\u2013]", r",\s+", r"\s+", ",")
_PIECE = re.compile(r"[\d.,:]*\d(?: ?[^\W\d_]+)?")
_WIDEST_SPREAD = 100  # of high over low, in a triple that anybody would write


class UnclearClockError(InputError):
    """The caller adds the cure, which names the column."""


def clock_seconds(text: str, column_unit: str) -> Decimal | None:
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (Decimal((part or "0").replace(",", ".")) for part in clock.groups())
    if clock[4] is None and column_unit == "mm:ss":
        return hours * 60 + minutes
    if clock[4] is None and column_unit in ("minutes", "seconds"):
        raise UnclearClockError(f"found {text!r}, which could be hours and minutes, or minutes and seconds")
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


@functools.lru_cache(maxsize=4096)
def measures(text: str) -> tuple[tuple[str, str], ...]:
    """The numbers and units of `1.5 h` or `1h 30min`. Empty for anything else."""
    text = " ".join(text.lower().split())
    text += "min" if _HOURS_AND_MINUTES.fullmatch(text) else ""
    found, at = [], 0
    while measure := _MEASURE.match(text, at):
        if measure[2] not in TERMS or TERMS[measure[2]].meaning not in UNITS:
            return ()
        found.append((measure[1], TERMS[measure[2]].meaning))
        at = measure.end()
    sizes = [UNITS[unit] for _, unit in found]
    return tuple(found) if at == len(text) and sizes == sorted(set(sizes), reverse=True) else ()


def could_be_one_number(text: str) -> bool:
    """Whether three numbers could also be one, with separators of thousands."""
    return bool(_GROUPED.fullmatch(text))


def could_be_triple(text: str) -> bool:
    low, likely, high = map(int, re.split("[, ]", text))
    return low <= likely <= high <= _WIDEST_SPREAD * low


@functools.lru_cache(maxsize=4096)
def pieces(text: str) -> tuple[str, ...]:
    """The three times of `4/5/9` or `(4, 5, 9)`, or else the text alone."""
    inner = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]", "{}", "<>") else text
    if is_date(inner) or measures(inner) or _CLOCK.fullmatch(inner) or _GROUPED_DECIMAL.fullmatch(text):
        return (text,)
    for separator in _SEPARATORS:
        found = tuple(piece.strip() for piece in re.split(separator, inner, maxsplit=3))
        if len(found) == 3 and all(map(_PIECE.fullmatch, found)):
            return found
    return (text,)
