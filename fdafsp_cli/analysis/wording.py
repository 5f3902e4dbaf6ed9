"""Counts and lists, as they stand in a sentence."""

from collections.abc import Iterable, Sequence

MOST_LISTED = 5


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = MOST_LISTED) -> str:
    """The first few, and how many more there are."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def joined(names: Sequence[str]) -> str:
    """All of them: a, b and c."""
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
