"""The visible sheets of an .xlsx workbook, at a cost that follows their content and not their extent."""

import bisect
import io
import re
import warnings
from collections import defaultdict
from os import PathLike
from typing import Any, NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import PLACEHOLDER, DoubtfulZero, faulty
from fdafsp_cli.formats.sheets.decoding import MAX_FILE_BYTES, read_bytes

MAX_CELLS = 20_000_000
_MAX_ROWS = 2**20
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")

Rows = dict[int, list[str]]  # those with content, by their number


class Worksheet(NamedTuple):
    name: str
    rows: list[list[str]]
    hidden: frozenset[int]


def read_workbook(path: str | PathLike[str]) -> list[Worksheet]:
    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = _Book(content)
            return [book.worksheet(name, part) for name, part in book.visible_sheets()]
    except InputError as error:
        raise InputError(str(error), path) from None
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(
            f"cannot read this as a workbook ({error}); save it as .xlsx without a password, or as .csv", path
        ) from None


class _Book:
    """Takes openpyxl's steps one by one. Its `load_workbook` makes an object for each cell of a merged range, or
    else loses the ranges, and gives a formula or its saved value but never both."""

    def __init__(self, content: bytes) -> None:
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
        from openpyxl.styles.stylesheet import apply_stylesheet

        self._reader = reader = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        if sum(part.file_size for part in reader.archive.infolist()) > MAX_FILE_BYTES:
            raise ValueError(f"unpacked, it is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB")
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        codes = BUILTIN_FORMATS | dict(enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self._formats = {at: codes.get(style.numFmtId, "General") for at, style in enumerate(reader.wb._cell_styles)}
        # Libraries that cannot calculate ask the spreadsheet to do so, which drops the request when it saves.
        self._uncalculated = bool(_TO_BE_CALCULATED.search(reader.archive.read(reader.parser.workbook_part_name)))

    def visible_sheets(self) -> list[tuple[str, str]]:
        return [
            (sheet.name, link.target)
            for sheet, link in self._reader.parser.find_sheets()
            if sheet.state == "visible" and link.Type.endswith("/worksheet")
        ]

    def worksheet(self, name: str, part: str) -> Worksheet:
        from fdafsp_cli.formats.sheets.sheet_parser import SheetParser

        rows: Rows = {}
        formulas: dict[int, list[int]] = defaultdict(list)  # their rows, by column
        hidden, size = set(), 0
        with self._reader.archive.open(part) as source:
            parser = SheetParser(source, self._reader.shared_strings, self._formats)
            for number, cells in parser.parse():
                looks = parser.row_dimensions.pop(str(number), {})
                if row := _row(number, cells, formulas):
                    rows[number] = row
                    _check_size(name, size := size + len(row), number)
                    if looks.get("hidden") in ("1", "true"):
                        hidden.add(number)
        for column, numbers in formulas.items():
            self._mark_placeholders(rows, column, numbers)
        _fill_merged(name, rows, parser.merged_cells.mergeCell if parser.merged_cells else [], size)
        empty: list[str] = []
        return Worksheet(name, [rows.get(row + 1, empty) for row in range(max(rows, default=0))], frozenset(hidden))

    def _mark_placeholders(self, rows: Rows, column: int, numbers: list[int]) -> None:
        """A formula may well give 0. It is refused where a whole column's do, in a file that was never calculated."""
        zeros = [number for number in numbers if rows[number][column] in ("0", "", "0:00:00")]
        whole_column = len(zeros) == len(numbers)
        for number in zeros:
            if self._uncalculated and whole_column:
                rows[number][column] = faulty(rows[number][column] or "=", PLACEHOLDER)
            elif rows[number][column] and (self._uncalculated or whole_column):  # LibreOffice keeps placeholders
                rows[number][column] = DoubtfulZero(0)


def _row(number: int, cells: list[tuple[int, str, bool]], formulas: dict[int, list[int]]) -> list[str]:
    row: list[str] = []
    for column, text, is_formula in cells:
        if is_formula:
            formulas[column].append(number)
        elif not text:
            continue
        if column == len(row):
            row.append(text)
        else:
            _put(row, column, text)
    return row


def _put(row: list[str], column: int, text: str) -> None:
    if column < len(row):
        row[column] = text
    else:
        row += [""] * (column - len(row))
        row.append(text)


def _fill_merged(name: str, rows: Rows, ranges: list[Any], size: int) -> None:
    """A merged cell counts for each cell that it covers, within the rows and columns that have content."""
    numbers, width = sorted(rows), max(map(len, rows.values()), default=0)
    for left, top, right, bottom in (merged.bounds for merged in ranges):
        first = rows.get(top, [])
        text = first[left - 1] if left <= len(first) else ""
        covered = numbers[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]
        columns = range(left - 1, min(right, width))
        _check_size(name, size := size + len(covered) * len(columns), top)
        for number in covered:
            for column in columns:
                _put(rows[number], column, text)


def _check_size(name: str, cells: int, row: int) -> None:
    if cells > MAX_CELLS or row > _MAX_ROWS:
        limits = f"{MAX_CELLS:,} cells in {_MAX_ROWS:,} rows"
        raise InputError(f"the sheet {name!r} is too large from row {row:,} on; expected at most {limits}")
