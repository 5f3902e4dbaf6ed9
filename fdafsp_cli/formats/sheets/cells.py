"""The cells of text tables and workbooks as people save them, and text that spreadsheets leave as text."""

import csv
import functools
import io
import itertools
import re
import unicodedata
from os import PathLike
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import ShownCell
from fdafsp_cli.formats.sheets.decoding import read_bytes, read_text
from fdafsp_cli.formats.sheets.grid import Sheet
from fdafsp_cli.formats.sheets.workbook import is_workbook, read_workbook

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", *WORKBOOK_SUFFIXES)

_OTHER_SPREADSHEETS = (".xlsb", ".fods", ".numbers")
_DELIMITERS = ",;\t"
_ONE_VALUE = re.compile(r"[^,;\t]+|[\d.,]+")
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@])")


def is_table(path: str | PathLike[str]) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix in _OTHER_SPREADSHEETS:
        raise InputError(f"found a {suffix} spreadsheet; save it as .xlsx or .csv", path)
    return suffix in TABLE_SUFFIXES


def read_sheets(path: str | PathLike[str]) -> list[Sheet]:
    """Business programs export text as .xls, which is read as text."""
    if (suffix := Path(path).suffix.lower()) in WORKBOOK_SUFFIXES:
        content = read_bytes(path)
        if suffix != ".xls" or is_workbook(content):
            return read_workbook(content, path)
    text = read_text(path)
    if suffix == ".xls" and text.lstrip().startswith(("<", "MIME-Version")):
        raise InputError("found a web page or XML named .xls; open it in a spreadsheet, and save it as .xlsx", path)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _values_found(text[:50_000], candidate))
    # An unclosed quote would swallow the rest of the file, and with it this last row.
    reader = csv.reader(itertools.chain(io.StringIO(text), ["\0"]), delimiter=delimiter, skipinitialspace=True)
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 1))
    rows = [[cell.strip() for cell in row] for row in reader]
    if rows.pop() != ["\0"]:
        raise InputError('found a quote (") that is never closed; close or remove it', path, len(rows) + 1)
    return [Sheet(rows, delimiter=delimiter)]


def _values_found(sample: str, delimiter: str) -> int:
    """The right delimiter yields the most single words and numbers, even under a title or among decimal commas."""
    rows = itertools.islice(csv.reader(io.StringIO(sample), delimiter=delimiter), 100)
    return sum(bool(_ONE_VALUE.fullmatch(cell.strip())) for row in rows if len(row) > 1 for cell in row)


def letters(index: int) -> str:
    """A column's name in a spreadsheet: A, ..., Z, AA, ..."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@functools.lru_cache(maxsize=1024)
def tidy_name(name: str) -> str:
    """One spelling for names that look the same: single spaces, and composed accents."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def name_in(cell: str) -> str:
    """A cell as a name: as its sheet displays it."""
    return tidy_name(cell.shown if isinstance(cell, ShownCell) else plain_cell(cell))


def safe_cell(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def plain_cell(cell: str) -> str:
    """The inverse of `safe_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
