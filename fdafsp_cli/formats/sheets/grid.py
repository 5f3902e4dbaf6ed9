"""A sheet as a workbook's reader fills it, at a cost that follows its content and not its extent."""

import bisect
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import PLACEHOLDER, DoubtfulZero, faulty

MAX_CELLS = 20_000_000
MAX_ROWS, MAX_COLUMNS = 2**20, 2**14


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed cells. Empty rows are kept, so that `rows[0]` is row 1 of a spreadsheet."""

    rows: list[list[str]]
    name: str = ""  # in a workbook
    delimiter: str = ""  # in a text file
    hidden: frozenset[int] = frozenset()  # the numbers of the rows that are hidden or filtered out


class Grid:
    """Rows count from 1, and columns from 0."""

    def __init__(self, name: str) -> None:
        self._name, self._size = name, 0
        self._rows: dict[int, list[str]] = {}  # those with content
        self._formulas: dict[int, list[int]] = defaultdict(list)  # their rows, by column
        self._hidden: set[int] = set()
        self._merged: list[tuple[range, range]] = []

    def add_row(self, number: int, cells: Iterable[tuple[int, str, bool]], *, hidden: bool = False) -> None:
        """Each cell is its column, its text, and whether it is a formula."""
        row: list[str] = []
        for column, text, is_formula in cells:
            if is_formula:
                self._formulas[column].append(number)
            elif not text:
                continue
            if column == len(row):
                row.append(text)
            else:
                self._grow(0, number, column)
                _put(row, column, text)
        if row:
            self._rows[number] = row
            self._grow(len(row), number)
            if hidden:
                self._hidden.add(number)

    def merge(self, rows: range, columns: range) -> None:
        self._merged.append((rows, columns))

    def sheet(self, *, uncalculated: bool = False) -> Sheet:
        """`uncalculated` says that the program that wrote the file could not work out its formulas."""
        for column, numbers in self._formulas.items():
            self._mark_placeholders(column, numbers, uncalculated)
        self._fill_merged()
        empty: list[str] = []
        rows = [self._rows.get(row + 1, empty) for row in range(max(self._rows, default=0))]
        return Sheet(rows, self._name, hidden=frozenset(self._hidden))

    def _mark_placeholders(self, column: int, numbers: list[int], uncalculated: bool) -> None:
        """A formula may well give 0. It is refused where a whole column's do, in a file that was never calculated."""
        rows = self._rows
        zeros = [number for number in numbers if rows[number][column] in ("0", "", "0:00:00")]
        whole_column = len(zeros) == len(numbers)
        for number in zeros:
            if uncalculated and whole_column:
                rows[number][column] = faulty(rows[number][column] or "=", PLACEHOLDER)
            elif rows[number][column] and (uncalculated or whole_column):  # LibreOffice keeps placeholders
                rows[number][column] = DoubtfulZero(0)

    def _fill_merged(self) -> None:
        """A merged cell counts for each cell that it covers, within the rows and columns that have content."""
        numbers, width = sorted(self._rows), max(map(len, self._rows.values()), default=0)
        for rows, columns in self._merged:
            first = self._rows.get(rows.start, [])
            text = first[columns.start] if columns.start < len(first) else ""
            covered = numbers[bisect.bisect_left(numbers, rows.start) : bisect.bisect_left(numbers, rows.stop)]
            filled = range(columns.start, min(columns.stop, width))
            self._grow(len(covered) * len(filled), rows.start)
            for number in covered:
                for column in filled:
                    _put(self._rows[number], column, text)

    def _grow(self, cells: int, row: int, column: int = 0) -> None:
        self._size += cells
        if self._size > MAX_CELLS or row > MAX_ROWS or column >= MAX_COLUMNS:
            limits = f"{MAX_CELLS:,} cells in {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns"
            raise InputError(f"the sheet {self._name!r} is too large from row {row:,} on; expected at most {limits}")


def _put(row: list[str], column: int, text: str) -> None:
    if column < len(row):
        row[column] = text
    else:
        row += [""] * (column - len(row))
        row.append(text)
