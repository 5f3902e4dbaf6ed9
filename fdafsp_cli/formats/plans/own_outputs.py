"""Tells the tables that this program writes from plans, by their content."""

import re
import zipfile
import zlib
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import squashed
from fdafsp_cli.formats.schedules.sheet import JOBS_SHEET, SUMMARY_SHEET, is_own
from fdafsp_cli.formats.sheets.cells import WORKBOOK_SUFFIXES, Sheet, read_sheets

_HEADERS = {  # without their delimiters, which a spreadsheet may have changed
    "a timetable": re.compile(r"factoryjob.*setupstart"),
    "a list of runs": re.compile(r"instancealgorithmrun"),
    "a table of results": re.compile(r"instancerunsbest|instancehash|trial.*response$"),
}
_SAMPLE_BYTES = 4096


def own_output(path: Path, sheets: list[Sheet] | None = None) -> str | None:
    """What the file is, if this program wrote it. Give its sheets if they have been read."""
    try:
        if path.suffix.lower() not in WORKBOOK_SUFFIXES:
            return _own_text(path)
        for sheet in sheets if sheets is not None else read_sheets(path) if _may_be_own(path) else ():
            if sheet.name == JOBS_SHEET and any(map(is_own, sheet.rows[:1])):
                return "a schedule's workbook"
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, InputError):
        pass  # reading it as a plan will say what is wrong
    return None


def _own_text(path: Path) -> str | None:
    with path.open("rb") as file:
        header = squashed(re.split(r"[\r\n]", file.read(_SAMPLE_BYTES).decode("ascii", "ignore"))[0])
    if path.name == "response.csv" and header.startswith("level"):
        return "a table of results"
    return next((kind for kind, pattern in _HEADERS.items() if pattern.match(header)), None)


def _may_be_own(path: Path) -> bool:
    """Spares reading a large plan."""
    if path.suffix.lower() != ".xlsx":
        return True
    with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as file:
        listing = file.read(2**20).decode(errors="ignore")
    return all(f'name="{name}"' in listing for name in (SUMMARY_SHEET, JOBS_SHEET))
