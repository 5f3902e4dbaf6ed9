"""Tells the tables that this program writes from plans, by their content."""

import re
import zipfile
import zlib
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.vocabulary import squashed
from fdafsp_cli.formats.schedules.from_tables import JOBS_SHEET, SUMMARY_SHEET
from fdafsp_cli.formats.sheets.cells import read_sheets

_HEADERS = {  # without their delimiters, which a spreadsheet may have changed
    "a timetable": re.compile(r"factoryjob.*setupstart"),
    "a list of runs": re.compile(r"instancealgorithmrun"),
    "a table of results": re.compile(r"instancerunsbest|instancehash|trial.*response$"),
}
_SAMPLE_BYTES = 4096


def own_output(path: Path) -> str | None:
    """What the file is, if this program wrote it."""
    try:
        return _own_workbook(path) if path.suffix.lower() in (".xlsx", ".xlsm") else _own_text(path)
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, InputError):
        return None  # reading it as a plan will say what is wrong


def _own_text(path: Path) -> str | None:
    with path.open("rb") as file:
        header = squashed(re.split(r"[\r\n]", file.read(_SAMPLE_BYTES).decode("ascii", "ignore"))[0])
    if path.name == "response.csv" and header.startswith("level"):
        return "a table of results"
    return next((kind for kind, pattern in _HEADERS.items() if pattern.match(header)), None)


def _own_workbook(path: Path) -> str | None:
    with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as file:
        listing = file.read(2**20).decode(errors="ignore")
    if not all(f'name="{name}"' in listing for name in (SUMMARY_SHEET, JOBS_SHEET)):
        return None
    for sheet in read_sheets(path):
        titles = [squashed(title) for row in sheet.rows[:1] for title in row]
        has_ends = any(title.startswith("completion") for title in titles)
        if sheet.name == JOBS_SHEET and {"factory", "job"} <= set(titles) and has_ends and "machine" not in titles:
            return "a schedule's workbook"
    return None
