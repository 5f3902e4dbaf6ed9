"""The visible sheets of an .xlsx workbook, as text that remembers what kind of cell it came from."""

import datetime
import io
import re
import warnings
import zipfile
from os import PathLike
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.decoding import MAX_FILE_BYTES, read_bytes

MAX_CELLS = 20_000_000
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[\s/>]")


class NumberCell(str):
    """A cell that was stored as a number: its point is a decimal point, whatever the locale."""


class FaultyCell(str):
    """A cell that is neither text nor a number. It is an error only in a column that is used."""

    cause: str


def read_workbook(path: str | PathLike[str]) -> dict[str, list[list[str]]]:
    import openpyxl

    content = read_bytes(path)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise ValueError(f"unpacked, it is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
            # openpyxl gives either formulas or their saved values, and a second load doubles the time and memory.
            has_formulas = any(_FORMULA_TAG.search(archive.read(part)) for part in archive.infolist())
            formulas = openpyxl.load_workbook(io.BytesIO(content)) if has_formulas else values
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(
            f"cannot read this as a workbook ({error}); save it as .xlsx without a password, or as .csv", path
        ) from None
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return {sheet.title: _rows(sheet, formulas[sheet.title], path) for sheet in visible}


def _rows(sheet: Any, formulas: Any, path: str | PathLike[str]) -> list[list[str]]:
    if sheet.max_row * sheet.max_column > MAX_CELLS:
        raise InputError(
            f"the sheet {sheet.title!r} spans {sheet.dimensions}; expected at most {MAX_CELLS:,} cells, "
            "so delete its unused rows and columns",
            path,
        )
    rows = [list(map(_text, row, written)) for row, written in zip(sheet.rows, formulas.rows, strict=False)]
    for merged in sheet.merged_cells.ranges:
        for row, column in merged.cells:
            rows[row - 1][column - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    return rows


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        # A formula whose saved result is the empty text has the type "str".
        if written.data_type == "f" and cell.data_type != "str":
            cause = "a formula without a saved value; open and save the file in a spreadsheet, or format it as text"
            return _faulty(written.value, cause)
        return ""
    if cell.data_type == "e":
        return _faulty(value, "a spreadsheet error; correct its formula")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return _faulty(value, "a date or a time of day; format the cell as a number or as text, and type it again")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if re.fullmatch("00+", cell.number_format) and isinstance(value, int):
        return NumberCell(str(value).zfill(len(cell.number_format)))  # 7, shown as 007
    return NumberCell(value if isinstance(value, int) else f"{value:.15g}")  # spreadsheets keep 15 digits


def _faulty(value: object, cause: str) -> FaultyCell:
    cell = FaultyCell(value)
    cell.cause = cause
    return cell
