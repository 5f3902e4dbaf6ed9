"""Where an instance's table is in a file: its sheet, its header, its columns and its rows."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.cells import Sheet, read_sheets
from fdafsp_cli.formats.times import quoted
from fdafsp_cli.formats.workbook import FaultyCell

_FUZZY = {kind: tuple(f"{kind}_{part}" for part in ("low", "likely", "high")) for kind in ("setup", "time")}
_COLUMNS = {name.replace("_", ""): name for name in ("job", "machine", "factories", *_FUZZY, *sum(_FUZZY.values(), ()))}


@dataclass(frozen=True)
class Table:
    """Rows count from 1, as in a spreadsheet."""

    path: Path
    sheet: Sheet
    columns: dict[str, int]
    setup_columns: tuple[str, ...]
    time_columns: tuple[str, ...]
    rows: list[int]

    def cell(self, row: int, column: str) -> str:
        cells, index = self.sheet.rows[row - 1], self.columns[column]
        cell = cells[index] if index < len(cells) else ""
        if isinstance(cell, FaultyCell):
            raise self.error(f"found {quoted(cell)}, {cell.cause}", row, column)
        return cell

    def error(self, cause: str, row: int, *columns: str) -> InputError:
        place = [f"sheet {self.sheet.name!r}"] if self.sheet.name else []
        place += [f"cell {_letters(self.columns[column])}{row} ({column})" for column in columns]
        return InputError(f"{', '.join(place)}: {cause}" if place else cause, self.path, row)


def find_table(path: Path) -> Table:
    sheets = read_sheets(path)
    found = [(sheet, header) for sheet in sheets if (header := _header_row(sheet))]
    if not found:
        raise _no_header(path, sheets)
    if len(found) > 1:
        names = " and ".join(repr(sheet.name) for sheet, _ in found)
        raise InputError(f"found a table in each of the sheets {names}; hide all but one, or save one alone", path)
    sheet, header = found[0]
    titles = sheet.rows[header - 1]
    columns: dict[str, int] = {}
    for index, title in enumerate(titles):
        if (name := _column(title)) and columns.setdefault(name, index) != index:
            cells = f"{_letters(columns[name])}{header} and {_letters(index)}{header}"
            raise InputError(f"found the column {name!r} twice, in the cells {cells}; rename one", path, header)
    try:
        setup, time = (_time_columns(kind, columns) for kind in _FUZZY)
    except InputError as error:
        raise InputError(str(error), path, header) from None
    if not time:
        cause = f"found the columns {quoted(', '.join(titles))}; expected also time, or {', '.join(_FUZZY['time'])}"
        raise InputError(cause, path, header)
    _warn_of_near_misses(path, titles, setup, time)
    rows = [
        number
        for number, row in enumerate(sheet.rows[header:], header + 1)
        if row != titles and any(row[index] for index in columns.values() if index < len(row))
    ]
    if not rows:
        raise InputError("found no rows under the header; expected one for each job and machine", path, header)
    table = Table(path, sheet, columns, setup, time, rows)
    if sheet.delimiter:
        _check_widths(table, len(titles))
    return table


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _column(title: str) -> str | None:
    return _COLUMNS.get(_key(title))


def _header_row(sheet: Sheet) -> int | None:
    return next((number for number, row in enumerate(sheet.rows, 1) if {"job", "machine"} <= {*map(_key, row)}), None)


def _no_header(path: Path, sheets: list[Sheet]) -> InputError:
    expected = f"expected a header with the columns job, machine, and time or {', '.join(_FUZZY['time'])}"
    rows = [(number, row) for sheet in sheets for number, row in enumerate(sheet.rows[:100], 1) if any(row)]
    if not rows:
        return InputError(f"the file is empty; {expected}", path)
    number, row = max(rows, key=lambda numbered: sum(bool(_column(title)) for title in numbered[1]))
    return InputError(f"found {quoted(', '.join(row))}; {expected}", path, number)


def _time_columns(kind: str, columns: dict[str, int]) -> tuple[str, ...]:
    present = tuple(name for name in (kind, *_FUZZY[kind]) if name in columns)
    if present not in ((), (kind,), _FUZZY[kind]):
        raise InputError(f"found {', '.join(present)}; expected either {kind} alone, or {', '.join(_FUZZY[kind])}")
    return present


def _warn_of_near_misses(path: Path, titles: list[str], setup: tuple[str, ...], time: tuple[str, ...]) -> None:
    """Extra columns are welcome, but one such as `Setup (min)` may hold times that its owner expects to count."""
    for kind, used in (("setup", setup), ("time", time)):
        missed = [title for title in titles if _key(title).startswith(kind) and not _column(title)]
        if missed and len(used) < 3:
            warnings.warn(
                f"{path}: the column {quoted(missed[0])} was not read; {kind}s come only from a column named {kind}, "
                f"or from {', '.join(_FUZZY[kind])}",
                InputWarning,
                stacklevel=3,
            )


def _check_widths(table: Table, width: int) -> None:
    """An unquoted delimiter in a name or a number shifts the rest of its row into the wrong columns."""
    rows = [table.sheet.rows[row - 1] for row in table.rows]
    padded = max(width, min(map(len, rows)))
    for row, cells in zip(table.rows, rows, strict=True):
        if any(cells[width:]) or len(cells) > padded:
            cause = f"found {len(cells)} cells under a header of {width}"
            raise table.error(f"{cause}; put quotes around a name or number that has {table.sheet.delimiter!r}", row)


def _letters(index: int) -> str:
    """A column's name in a spreadsheet: A, ..., Z, AA, ..."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
