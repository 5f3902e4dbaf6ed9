"""The values in a config, however they are spelt: "2000", 2e3 and 2000.0 are one number, and case is free."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_EXACT_IN_A_FLOAT = 2**53


def folded(name: str) -> str:
    """A key without the differences between `max_rule`, `max-rule` and `Max Rule`."""
    return re.sub(r"[\s-]+", "_", name.strip().casefold())


def known_spelling(name: str, known: Iterable[str]) -> str:
    """The one known name that this one stands for, or else itself."""
    alike = [each for each in known if folded(each) == folded(name)]
    return alike[0] if len(alike) == 1 else name


def as_kind(value: Any, kind: type) -> Any:
    """The value as an int, float or bool if it spells one exactly, or else as it is."""
    if isinstance(value, str) and kind is bool:
        return {"true": True, "false": False}.get(folded(value), value)
    if isinstance(value, str) and kind in (int, float) and _NUMBER.fullmatch(value.strip()):
        number = Decimal(value)
        return float(number) if kind is float else int(number) if number == int(number) else value
    if isinstance(value, float) and kind is int and value.is_integer() and abs(value) <= _EXACT_IN_A_FLOAT:
        return int(value)
    return value
