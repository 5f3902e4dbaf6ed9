"""The note and the warnings that tell a table's owner what was read, and what was left out."""

import itertools
import warnings
from collections.abc import Iterable
from pathlib import Path

from fdafsp_cli.errors import InputNote, InputWarning
from fdafsp_cli.wording import listed

_MOST_LISTED = 12


class Notes:
    """A remark says how a table was understood. Where another plausible reading would change the result, it is a doubt.

    The remarks make up one note, and each doubt is a warning.
    """

    def __init__(self) -> None:
        self._remarks: dict[str, str] = {}
        self._doubts: dict[str, tuple[str, bool]] = {}

    @property
    def remarks(self) -> list[str]:
        return list(self._remarks.values())

    def remark(self, text: str, topic: str = "") -> None:
        """Of those on one topic, the first is kept."""
        self._remarks.setdefault(topic or text, text)

    def hand_over(self, other: "Notes", place: str) -> None:
        """Makes its remarks one of the other's."""
        if self._remarks:
            other.remark(f"in the {place}: {'; '.join(self.remarks)}")
            self._remarks.clear()

    def doubt(self, text: str, topic: str = "", *, whole: bool = False) -> None:
        """`whole` is for one that is about the plan, and not about this sheet."""
        self._doubts.setdefault(topic or text, (text, whole))

    def tell(self, path: Path, summary: str = "", sheet: str = "") -> None:
        """Silent on a clean table. A summary leads the remarks, if there are any."""
        if self._remarks:
            first, *others = filter(None, (summary, *self.remarks))
            sentences = "".join(f" {text[0].upper()}{text[1:]}." for text in others)
            warnings.warn(f"{path}: {first}.{sentences}", InputNote, stacklevel=4)
        for text, whole in self._doubts.values():
            place = f"sheet {sheet!r}: " if sheet and not whole and not text.startswith("sheet ") else ""
            warnings.warn(f"{path}: {place}{text}", InputWarning, stacklevel=4)


def were_not_read(noun: str, names: list[str], most: int | None = None) -> str:
    return f"the {noun}s {listed(names, most)} were not read" if names[1:] else f"the {noun} {names[0]} was not read"


def row_numbers(rows: Iterable[int]) -> str:
    """Such as `rows 1, 5-7 and 9`."""
    ordered = sorted(set(rows))
    runs = [[row for _, row in run] for _, run in itertools.groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    spans = (str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    return f"{'row' if len(ordered) == 1 else 'rows'} {listed(spans, _MOST_LISTED)}"
