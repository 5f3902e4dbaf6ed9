"""Counts and lists, as they stand in a sentence."""

from collections.abc import Iterable

FEW = 5  # names in a list that is cut short


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int | None = None) -> str:
    """a, b and c; or the first `most`, and how many more there are."""
    *others, last = everything = list(items)
    if most is not None and len(everything) > most:
        others, last = everything[:most], f"{len(everything) - most:,} more"
    return f"{', '.join(others)} and {last}" if others else last
