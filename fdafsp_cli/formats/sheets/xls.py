"""The sheets of an .xls workbook, from Excel 2003 and earlier."""

import functools
import io
import struct
from typing import Any

import xlrd

from fdafsp_cli.formats.sheets.cell_kinds import EPOCH, EPOCH_1904, ERROR, cell_of, faulty
from fdafsp_cli.formats.sheets.grid import Grid, Sheet
from fdafsp_cli.formats.sheets.number_formats import REGIONAL_FORMATS

_FORMULAS, _END_OF_SHEET = (0x0006, 0x0206, 0x0406), 0x000A  # the types of records


def xls_sheets(content: bytes) -> list[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    with xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options) as book:
        return [_sheet(book, sheet) for sheet in book if not sheet.visibility]


def _sheet(book: Any, sheet: Any) -> Sheet:
    @functools.cache
    def cell(kind: int, value: Any, style: int) -> str:
        if kind == xlrd.XL_CELL_ERROR:
            return faulty(xlrd.error_text_from_code.get(value, "#"), ERROR)
        key = book.xf_list[style].format_key
        code = REGIONAL_FORMATS.get(key) or book.format_map[key].format_str or "General"
        return cell_of(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value, code, (EPOCH, EPOCH_1904)[book.datemode])

    grid, formulas = Grid(sheet.name), _formulas(book, sheet)
    for row in range(sheet.nrows):
        cells = (
            (at, cell(each.ctype, each.value, each.xf_index), (row, at) in formulas)
            for at, each in enumerate(sheet.row(row))
        )
        grid.add_row(row + 1, cells, hidden=row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden))
    for top, bottom, left, right in sheet.merged_cells:
        grid.merge(range(top + 1, bottom + 1), range(left, right))
    # Libraries that cannot calculate save every formula as the empty text.
    return grid.sheet(uncalculated=all(sheet.cell_value(*place) == "" for place in formulas))


def _formulas(book: Any, sheet: Any) -> set[tuple[int, int]]:
    """The row and column of each formula, which xlrd gives as if its saved value had been typed."""
    found: set[tuple[int, int]] = set()
    if not book.mem or not book._sh_abs_posn:  # before Excel 5
        return found
    at, kind = book._sh_abs_posn[sheet.number], None
    while kind != _END_OF_SHEET:
        kind, length = struct.unpack_from("<HH", book.mem, at)
        if kind in _FORMULAS:
            found.add(struct.unpack_from("<HH", book.mem, at + 4))
        at += 4 + length
    return found
