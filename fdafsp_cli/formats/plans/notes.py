"""The one note that tells a table's owner what was read, and what was left out."""

import itertools
import warnings
from collections.abc import Iterable
from pathlib import Path

from fdafsp_cli.errors import InputNote, InputWarning

_MOST_LISTED = 12


class Notes:
    """Remarks say how a table was understood. A doubt says that it may mean something else, and makes it a warning."""

    def __init__(self) -> None:
        self._remarks: dict[str, str] = {}
        self._doubts: dict[str, str] = {}
        self._wanted = False

    def speak(self) -> None:
        """Asks for the summary, even if nothing else is said."""
        self._wanted = True

    def remark(self, text: str, topic: str = "") -> None:
        """Of those on one topic, the first is kept."""
        self._remarks.setdefault(topic or text, text)

    def doubt(self, text: str, topic: str = "") -> None:
        self._doubts.setdefault(topic or text, text)

    def tell(self, path: Path, summary: str) -> None:
        """Silent on a clean table."""
        if (said := [*self._remarks.values(), *self._doubts.values()]) or self._wanted:
            sentences = "".join(f" {text[0].upper()}{text[1:]}." for text in said)
            warnings.warn(f"{path}: {summary}.{sentences}", InputWarning if self._doubts else InputNote, stacklevel=4)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int | None = None) -> str:
    *others, last = everything = list(items)
    if most is not None and len(everything) > most:
        others, last = everything[:most], f"{len(everything) - most:,} more"
    return f"{', '.join(others)} and {last}" if others else last


def were_not_read(noun: str, names: list[str]) -> str:
    return f"the {noun} {names[0]} was not read" if len(names) == 1 else f"the {noun}s {listed(names)} were not read"


def row_numbers(rows: Iterable[int]) -> str:
    """Such as `rows 1, 5-7 and 9`."""
    ordered = sorted(set(rows))
    runs = [[row for _, row in run] for _, run in itertools.groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    spans = (str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    return f"{'row' if len(ordered) == 1 else 'rows'} {listed(spans, _MOST_LISTED)}"
