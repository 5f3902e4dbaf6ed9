"""The sheet that holds a plan, and its cells by row and column."""

from dataclasses import dataclass, field
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.columns import Columns
from fdafsp_cli.formats.plans.header import Header, Miss, find_header
from fdafsp_cli.formats.plans.notes import Notes, listed, were_not_read
from fdafsp_cli.formats.plans.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell
from fdafsp_cli.formats.sheets.cells import Sheet, letters, name_in

_ONE_SHEET = "setups belong in the plan's sheet, in a column named setup"


@dataclass(frozen=True)
class Table:
    """Rows count from 1, as in a spreadsheet, and columns from 0."""

    path: Path
    sheet: Sheet
    header: Header
    notes: Notes = field(default_factory=Notes)

    @property
    def columns(self) -> Columns:
        return self.header.columns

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
        return name_in(self.cell(row, self.columns.roles.get(role)))

    def title(self, column: int) -> str:
        """For a message: in quotes, or else the column's letter."""
        titles = self.columns.titles
        return repr(titles[column]) if column < len(titles) and titles[column] else letters(column)

    def place(self, row: int, *columns: int | None) -> str:
        sheet = [f"sheet {self.sheet.name!r}"] if self.sheet.name else []
        cells = [f"cell {letters(at)}{row} ({self.columns.titles[at]})" for at in columns if at is not None]
        return ", ".join(sheet + cells)

    def error(self, cause: str, row: int, *columns: int | None) -> InputError:
        place = self.place(row, *columns)
        return InputError(f"{place}: {cause}" if place else cause, self.path, row)


def find_table(path: Path, sheets: list[Sheet]) -> Table:
    found = [(sheet, header) for sheet in sheets if (header := find_header(sheet))]
    tables = [Table(path, sheet, header) for sheet, header in found if isinstance(header, Header)]
    misses = [(sheet, miss) for sheet, miss in found if isinstance(miss, Miss)]
    if not tables:
        raise _no_table(path, misses)
    table, *rivals = [table for table in tables if table.header.is_own] or tables
    if rivals:
        names = listed(repr(each.sheet.name) for each in (table, *rivals))
        cure = f"if they are separate plans, hide all but one. Otherwise join them: {_ONE_SHEET}"
        cause = f"found a table in each of the sheets {names}; {cure}, and factories in one named factory"
        raise InputError(cause, path)
    setups = [sheet.name for sheet, miss in misses if "setup" in miss.roles]
    for sheet, miss in misses:
        if {"job", "machine", "setup"} <= miss.roles and not any(stage.setup for stage in table.columns.stages):
            cause = f"found setups in the sheet {sheet.name!r}, and the plan in {table.sheet.name!r}; {_ONE_SHEET}"
            raise InputError(cause, path)
    if others := [repr(sheet.name) for sheet, _ in found if sheet is not table.sheet]:
        table.notes.doubt(were_not_read("sheet", others) + (f"; {_ONE_SHEET}" if setups else ""))
    return table


def _no_table(path: Path, misses: list[tuple[Sheet, Miss]]) -> InputError:
    if not misses:
        return InputError("the file is empty, or its content is in hidden sheets; expected a header and rows", path)
    sheet, miss = max(misses, key=lambda pair: len(pair[1].roles))
    return InputError(f"sheet {sheet.name!r}: {miss.cause}" if sheet.name else miss.cause, path, miss.row)
