"""A table: a sheet with its header found, and its cells by row and column."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import Columns
from fdafsp_cli.formats.plans.headers.header import Header, Layout, Miss, find_header
from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT, Renames
from fdafsp_cli.formats.plans.headers.vocabulary import TERMS, UNITS, squashed
from fdafsp_cli.formats.plans.messages.notes import Notes
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell
from fdafsp_cli.formats.sheets.cells import Sheet, letters, name_in


@dataclass(frozen=True, eq=False)
class Table:
    """Rows count from 1, as in a spreadsheet, and columns from 0."""

    path: Path
    sheet: Sheet
    header: Header
    notes: Notes = field(default_factory=Notes)

    @property
    def columns(self) -> Columns:
        return self.header.columns

    @property
    def source(self) -> str:
        return source_name(self.path, self.sheet)

    @cached_property
    def filled(self) -> list[int]:
        """The rows that hold something, but for the header and its repeats."""
        repeats = self.sheet.rows[self.header.first - 1 : self.header.last]
        return [row for row, cells in enumerate(self.sheet.rows, 1) if any(cells) and cells not in repeats]

    @cached_property
    def rows(self) -> list[int]:
        """Those under the header, but for the rows of a machine that is left out."""
        rows = [row for row in self.filled if row > self.header.last]
        return [row for row in rows if self.name(row, "machine") != LEFT_OUT] if self.columns.titles.renames else rows

    def raw(self, row: int, column: int | None) -> str:
        cells = self.sheet.rows[row - 1]
        return cells[column] if column is not None and column < len(cells) else ""

    def cell(self, row: int, column: int | None) -> str:
        """A cell that is used, and so may not be faulty."""
        cell = self.raw(row, column)
        if isinstance(cell, FaultyCell):
            raise self.error(f"found {quoted(cell)}, {cell.cause}", row, column)
        return cell

    def name(self, row: int, role: str) -> str:
        """After --rename. A factory that is left out is an empty cell."""
        titles, name = self.header.columns.titles, name_in(self.cell(row, self.header.columns.roles.get(role)))
        if role not in ("machine", "factory") or not titles.renames:
            return name
        name = titles.renames.name(name, titles.scope)
        return "" if name == LEFT_OUT and role == "factory" else name

    def title(self, column: int) -> str:
        """For a message: in quotes, or else the column's letter."""
        return self.columns.titles.shown(column)

    def cure(self, column: int, new: str = "") -> str:
        """The --rename that ends a message about a column."""
        return self.columns.titles.cure(column, new)

    def unit_cure(self, column: int, unit: str) -> str:
        """The --rename that gives a column a unit, in place of any other."""
        kept = self.columns.titles.read[column].split()
        if self.columns.units.get(column):
            kept = [word for word in " ".join(kept).replace("_", " ").split() if not _is_unit(word)] or ["time"]
        return self.cure(column, f"{' '.join(kept)} ({unit})")

    def place(self, row: int, *columns: int | None) -> str:
        sheet, titles = [f"sheet {self.sheet.name!r}"] if self.sheet.name else [], self.columns.titles.written
        named = {at: f" ({titles[at]})" if any(titles[at : at + 1]) else "" for at in columns if at is not None}
        return ", ".join(sheet + [f"cell {letters(at)}{row}{title}" for at, title in named.items()])

    def error(self, cause: str, row: int, *columns: int | None) -> InputError:
        place = self.place(row, *columns)
        return InputError(f"{place}: {cause}" if place else cause, self.path, row)

    def doubt(self, cause: str, row: int, *columns: int | None) -> None:
        """A warning, with its place."""
        place = self.place(row, *columns)
        self.notes.doubt(f"{place}: {cause}" if place else cause)

    def tell(self, summary: str = "") -> None:
        self.notes.tell(self.path, summary, self.sheet.name)


def find_table(path: Path, sheet: Sheet, layout: Layout, renames: Renames) -> Table | Miss | None:
    """The one way from a sheet to titled columns, for every kind of table. None for an empty sheet."""
    found = find_header(sheet, layout, renames, sheet.name or path.name)
    if not isinstance(found, Header):
        return found
    titles = found.columns.titles
    for at, keys in titles.renamed.items():
        renames.use(keys if titles.written[at] or any(found.columns.cells(at)) else ())
    return Table(path, sheet, found)


def source_name(path: Path, sheet: Sheet) -> str:
    return f"{path.name}, sheet {sheet.name!r}" if sheet.name else path.name


def _is_unit(word: str) -> bool:
    return squashed(word) in TERMS and TERMS[squashed(word)].meaning in UNITS
