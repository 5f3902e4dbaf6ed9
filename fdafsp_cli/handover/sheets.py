"""Writing sheets in which numbers are numbers, and text is never anything else."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from fdafsp_cli.formats.sheets.cells import plain_cell, safe_cell
from fdafsp_cli.handover.tables import Table
from fdafsp_cli.handover.words import Percent, Value
from fdafsp_cli.model.risk import Chance

_TITLE_LENGTH, _WIDEST_COLUMN, _UPRIGHT_COLUMNS = 31, 50, 8
_NOT_IN_A_TITLE = re.compile(r"[\\/?*:\[\]\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]|_(?=x[0-9A-Fa-f]{4}_)")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")  # as _xHHHH_
_LEFT, _RIGHT = Alignment(horizontal="left", indent=1), Alignment(horizontal="right", indent=1)


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour)


def font(**style: Any) -> Font:
    return Font(name="Calibri", **{"size": 11} | style)


HEADING = {"font": font(bold=True, color="FFFFFF"), "fill": fill("1F3A5F")}


def add_sheet(book: Workbook, name: str, widths: Iterable[float]) -> Any:
    """Its title is as near to the name as spreadsheets allow. It prints one page wide."""
    taken = {"history", *(title.casefold() for title in book.sheetnames)}  # Excel keeps the first for itself
    title = base = _NOT_IN_A_TITLE.sub(" ", name)[:_TITLE_LENGTH].strip("' ") or "Factory"
    number = 1
    while title.casefold() in taken:
        number += 1
        title = f"{base[: _TITLE_LENGTH - 3 - len(str(number))]} ({number})"
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.oddHeader.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"
    return sheet


def cell(sheet: Any, value: Value, **style: Any) -> Any:
    made = WriteOnlyCell(sheet)
    for name, setting in style.items():
        setattr(made, name, setting)
    return _put(made, value)


def _put(made: Any, value: Value) -> Any:
    if isinstance(value, Chance | Percent):
        made.value, made.number_format = value.share, "0.0%" if isinstance(value, Chance) else "0.00%"
    elif value is None or isinstance(value, int | float):
        made.value = value
    else:
        words = str(value)
        words = words if plain_cell(words) == words else safe_cell(words)  # reading takes one apostrophe off '=1
        made.value = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", words)
        made.data_type, made.number_format = "s", "@"  # not a formula or an error, now or after an edit
    return made


def add_table(book: Workbook, name: str, table: Table, styles: Sequence[dict[str, Any]], *, filtered: bool) -> None:
    """A sheet with a frozen header in row 1, and one of the styles for each further row."""
    columns = range(len(table.header))
    widths = (max(map(len, [table.header[column], *table.texts(column)])) + 5 + 2 * filtered for column in columns)
    sheet = add_sheet(book, name, (min(width, _WIDEST_COLUMN) for width in widths))
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation = "landscape" if len(columns) > _UPRIGHT_COLUMNS else "portrait"
    if filtered:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(table.rows) + 1}"
    looks: list[dict[str, Any]] = [
        {
            "alignment": _LEFT if table.is_text(column) else _RIGHT,
            "number_format": f"{0:.{table.decimals(column)}f}",
        }
        for column in columns
    ]
    rows: list[Sequence[Value]] = [table.header, *table.rows]
    styled: dict[int, list[Any]] = {}  # styling a cell takes far longer than writing it, so rows share their cells
    for row, style in zip(rows, [HEADING, *styles], strict=True):
        if id(style) not in styled:
            styled[id(style)] = [cell(sheet, None, **look, **style) for look in looks]
        sheet.append(list(map(_put, styled[id(style)], row)))
