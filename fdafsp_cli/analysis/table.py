"""A table of text, for the terminal, HTML, Markdown and LaTeX to render alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

UNDEFINED = "-"


class Best(str):
    """A cell to mark as the best of its row or column."""


@dataclass(frozen=True)
class Table:
    """The first column labels the rows. With `ends_in_words` the last is a sentence; the rest hold numbers."""

    title: str
    caption: str
    header: list[str]
    rows: list[list[str]]
    ends_in_words: bool = False
    stem: str = ""  # of its file and its label in LaTeX

    def is_words(self, column: int) -> bool:
        return column == 0 or (self.ends_in_words and column == len(self.header) - 1)

    def columns(self) -> list[tuple[str, ...]]:
        return list(zip(self.header, *self.rows, strict=True))

    def split(self, room: float, measure: Callable[[Sequence[str]], float]) -> list[Self]:
        """The fewest even parts that each fit in `room`, given a column's width. Each repeats the row labels."""
        if self.ends_in_words:
            return [self]
        label, *widths = map(measure, self.columns())
        for count in range(1, len(widths) + 1):
            groups = np.array_split(np.arange(len(widths)), count)
            if all(label + sum(widths[place] for place in group) <= room for group in groups):
                break
        parts = []
        for number, group in enumerate(groups, 1):
            header, *rows = ([row[0], *(row[place + 1] for place in group)] for row in [self.header, *self.rows])
            title = self.title if count == 1 else f"{self.title} (part {number} of {count})"
            parts.append(replace(self, title=title, header=header, rows=rows))
        return parts


def fixed(value: float | None, decimals: int) -> str:
    return UNDEFINED if value is None else f"{value:z.{decimals}f}"


def p_value(p: float | None, least: float = 1e-99) -> str:
    if p is None:
        return UNDEFINED
    return f"<{least:g}" if p < least else f"{p:.4f}" if p >= 0.001 else f"{p:.1e}"


def lowest_marked(values: Sequence[float], decimals: int) -> list[str]:
    """NaN stands for a value that is missing."""
    lowest = min((value for value in values if not math.isnan(value)), default=None)
    cells = (UNDEFINED if math.isnan(value) else fixed(value, decimals) for value in values)
    return [Best(cell) if value == lowest else cell for value, cell in zip(values, cells, strict=True)]
