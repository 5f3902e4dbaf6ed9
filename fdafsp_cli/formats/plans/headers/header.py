"""Where a sheet's header is: in one row, or in two or three that are read downwards."""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fdafsp_cli.formats.plans.headers.columns import ColumnError, Columns
from fdafsp_cli.formats.plans.headers.renames import Renames
from fdafsp_cli.formats.plans.headers.titles import Titles
from fdafsp_cli.formats.plans.headers.vocabulary import squashed, understood
from fdafsp_cli.formats.plans.values.labels import is_time_like
from fdafsp_cli.formats.sheets.cells import Sheet

SEARCHED_ROWS = 100
_MOST_ROWS = 3


class Layout(NamedTuple):
    """A kind of table. The roles are the meanings of the vocabulary, and the first is the one that names a row."""

    kind: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    complete: Callable[[Columns], None] | None = None  # chooses the columns of times, or raises a ColumnError
    spared: tuple[str, ...] = ()  # a column that may have one of these roles gets a required one only as a last resort


class Header(NamedTuple):
    first: int  # rows count from 1, as in a spreadsheet; 0 for a table without a header
    last: int
    columns: Columns

    @property
    def is_own(self) -> bool:
        """Whether it says job and machine, in those words."""
        return _is_own(self.columns.titles.read)


class Miss(NamedTuple):
    """The row that came nearest to a header, and why it is none."""

    row: int
    error: ColumnError
    titles: Titles

    @property
    def roles(self) -> frozenset[str]:
        return frozenset(title.role for title in map(understood, self.titles.read) if title)

    def explained(self, expected: str, *cures: str) -> str:
        """The cause first, and the cure last."""
        header = f"header has {self.titles.listing()}"
        cause = f"{self.error.cause}. The {header}" if self.error.cause else f"its {header}"
        return ". ".join(filter(None, (cause, *([self.error.cure] if self.error.cure else [expected, *cures]))))


def find_header(sheet: Sheet, layout: Layout, renames: Renames, scope: str) -> Header | Miss | None:
    """None for an empty sheet."""
    nearest: Miss | None = None
    for row in _likely_rows(sheet):
        if nearest and not renames and not any(understood(cell) for cell in sheet.rows[row - 1] if not cell.isdigit()):
            continue
        found = _header_at(sheet, row, layout, functools.partial(Titles.of, renames=renames, scope=scope))
        if isinstance(found, Miss):
            nearest = found if nearest is None or len(found.roles) > len(nearest.roles) else nearest
        elif not (found.columns.wide and nearest and {"job", "machine"} <= nearest.roles):
            return found
    return nearest


def _is_own(cells: list[str]) -> bool:
    return any("job" in cell.lower() for cell in cells) and {"job", "machine"} <= set(map(squashed, cells))


def _likely_rows(sheet: Sheet) -> Iterator[int]:
    filled = list(itertools.islice((row for row, cells in enumerate(sheet.rows, 1) if any(cells)), SEARCHED_ROWS))
    yield from itertools.islice((row for row, cells in enumerate(sheet.rows, 1) if _is_own(cells[:SEARCHED_ROWS])), 1)
    # A title comes last, so that an error lists the header if neither has a known word.
    yield from sorted(filled, key=lambda row: len(set(sheet.rows[row - 1]) - {""}) < 2)


def _header_at(sheet: Sheet, row: int, layout: Layout, titled: Callable[[list[list[str]]], Titles]) -> Header | Miss:
    """Of the blocks of rows around one that has the first required column, the one that explains the most."""
    own, role = titled([sheet.rows[row - 1]]), layout.required[0]
    keys = [at for at, title in enumerate(map(understood, own.read)) if title and title.rank_as(role) is not None]
    if not keys:
        return Miss(row, ColumnError.lacking(role), own)
    headers, misses = [], []
    for first, last in _blocks(sheet, row, keys[0], titled):
        columns = Columns(titled(sheet.rows[first - 1 : last]), sheet, last)
        try:
            _choose(columns, layout)
            headers.append(Header(first, last, columns))
        except ColumnError as error:
            misses.append(Miss(row, error, columns.titles))
    if not headers:
        return misses[0]
    # A title above a whole header may add to it, but takes no column away.
    return max((each for each in headers if each.columns.used >= headers[0].columns.used), key=_explained)


def _choose(columns: Columns, layout: Layout) -> None:
    for role in layout.required:
        if columns.claim(role, beside=layout.spared) is None:
            raise ColumnError.lacking(role)
        if role in columns.clashes:
            raise columns.clashes[role]
    for role in layout.optional:
        columns.claim(role)
    if layout.complete:
        layout.complete(columns)


def _explained(header: Header) -> tuple[int, int, int]:
    columns = header.columns
    return len(columns.used), sum(map(bool, columns.units.values())), header.first - header.last


def _blocks(sheet: Sheet, row: int, key: int, titled: Callable[[list[list[str]]], Titles]) -> list[tuple[int, int]]:
    """Rows below belong to the header if they leave the key's column alone, and must if all their words are known."""
    cells, lasts = sheet.rows[row - 1], [row]
    for number, below in enumerate(sheet.rows[row : row + _MOST_ROWS - 1], row + 1):
        fresh = [at for at, cell in enumerate(below) if cell and [cell] != cells[at : at + 1]]
        if not fresh or any(is_time_like(below[at]) for at in fresh):
            break
        if key in fresh and not understood("".join(titled([cells]).read[key : key + 1]) + f" {below[key]}"):
            break
        read = titled([below]).read
        lasts = [number] if all(understood(read[at]) for at in fresh) else [*lasts, number]
    firsts = [row]
    while firsts[-1] > 1 and len(firsts) < _MOST_ROWS and any(sheet.rows[firsts[-1] - 2]):
        firsts.append(firsts[-1] - 1)
    return [(first, last) for first in firsts for last in lasts if last - first < _MOST_ROWS]
