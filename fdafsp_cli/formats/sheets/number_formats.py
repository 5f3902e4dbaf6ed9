"""What a workbook's number formats make of a value, as far as names, units and durations need it."""

import functools
import re
from decimal import Decimal
from enum import Enum, auto

# Quoted or escaped text, padding, a code in brackets, the word General, or any one character.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|a/p|.', re.IGNORECASE)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_SYSTEM_TIME = {"[$-f400]", "[$-x-systime]"}  # saved with AM/PM, but shown as the computer shows times
_DIGITS = ("0", "#", "?")
_CURRENCY = re.compile(r"\[\$([^-\]]*).*")
# The built-in formats of East Asian and Thai spreadsheets, which a file names only by their numbers. Those that are a
# date in one language and a time with AM or PM in another count as dates.
REGIONAL_FORMATS = {
    **dict.fromkeys((*range(27, 32), *range(34, 37), *range(50, 59), *range(71, 75), 77, 81), "yyyy-mm-dd"),
    **dict.fromkeys((32, 33, 75, 76, 78, 80), "h:mm:ss"),
    **dict.fromkeys((67, 68), "0%"),
    79: "[h]:mm:ss",
}


class Clock(Enum):
    ELAPSED = auto()  # [h]:mm
    DAY = auto()  # h:mm, which starts again after 24 hours
    DATE = auto()


@functools.cache
def _tokens(number_format: str) -> tuple[str, ...]:
    """Of the first section, which is the one for positive numbers."""
    tokens = [*_TOKEN.findall(number_format), ";"]
    return tuple(tokens[: tokens.index(";")])


@functools.cache
def clock_kind(number_format: str) -> Clock | None:
    codes = {token.lower() for token in _tokens(number_format)}
    if any(map(_ELAPSED.fullmatch, codes)):
        return Clock.ELAPSED
    if codes & _SYSTEM_TIME:
        return Clock.DAY
    if codes & {"d", "y", "am/pm", "a/p"} or codes & {"h", "m", "s"} == {"m"}:
        return Clock.DATE
    return Clock.DAY if codes & {"h", "s"} else None


@functools.cache
def affix(number_format: str) -> str:
    """The words and signs that stand beside a number's digits: kg, Day, $ or %."""
    tokens = [token for token in _tokens(number_format) if token.lower() not in ("general", "e", "@")]
    shown = "".join(found[1] if (found := _CURRENCY.fullmatch(token)) else _literal(token) for token in tokens)
    return " ".join(re.sub(r"[\d#?.,]", " ", shown).strip(" +-/():'\xa0\u202f").split())


def displayed(value: str | Decimal, number_format: str) -> str:
    """The text that is shown. For a number it is empty where the format would round, scale or hide it."""
    if number_format == "General":
        return value if isinstance(value, str) else ""
    tokens = _tokens(number_format)
    if isinstance(value, str):
        return _filled(tokens, "@", value) if "@" in tokens and not clock_kind(number_format) else value
    if value < 0 or not value.is_finite() or {"%", "E", "e", "/", "@"} & set(tokens):
        return ""
    if general := next((token for token in tokens if token.lower() == "general"), None):
        return _filled(tokens, general, f"{value:f}")
    return _digits_filled(tokens, value)


def _literal(token: str) -> str:
    return {'"': token[1:-1], "\\": token[1:], "_": "", "*": "", "[": ""}.get(token[0], token)


def _filled(tokens: tuple[str, ...], slot: str, text: str) -> str:
    return "".join(text if token == slot else _literal(token) for token in tokens).strip()


def _digits_filled(tokens: tuple[str, ...], value: Decimal) -> str:
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = ([at for at in span if tokens[at] in _DIGITS] for span in (range(point), range(point, len(tokens))))
    whole, _, fraction = f"{value:f}".partition(".")
    if not before or len(fraction) > len(after):
        return ""
    whole = f"{int(whole):,}" if "," in tokens[before[0] : before[-1]] else whole
    shown = ["" if token == "," else "" if token in _DIGITS[1:] else _literal(token) for token in tokens]
    for at, digit in (*zip(reversed(before), reversed(whole), strict=False), *zip(after, fraction, strict=False)):
        shown[at] = digit
    shown[before[0]] = whole[: -len(before)] + shown[before[0]]  # the first place takes the digits that are left
    return "".join(shown).strip()
