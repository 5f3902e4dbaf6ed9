"""The sheets of an OpenDocument spreadsheet, .ods. Each cell has its value, and the text that is shown for it."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fdafsp_cli.formats.sheets.cell_kinds import EPOCH, ERROR, UNSAVED, cell_of, faulty
from fdafsp_cli.formats.sheets.grid import MAX_COLUMNS, Grid, Sheet

_NUMBER, _OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("datastyle", "office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_VALUES = {"date": "date-value", "time": "time-value", "boolean": "boolean-value", "string": "string-value"}
_ERROR_TEXT = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ONE_NUMBER = re.compile(r"(\D*)(\d(?:[\d.,'\s]*\d)?)(\D*)")
_SHEET, _ROW = f"{_TABLE}table", f"{_TABLE}table-row"
_REMEMBERED = 20_000


class _Run(NamedTuple):
    """Equal cells side by side."""

    text: str
    is_formula: bool
    repeats: int
    height: int  # above 1 where it is merged
    width: int


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    styles, sheets, grid, number = _Styles(), [], None, 1
    if "styles.xml" in archive.namelist():
        with archive.open("styles.xml") as source:
            for _, element in iterparse(source):
                styles.note(element)
    with archive.open("content.xml") as source:
        for event, element in iterparse(source, ("start", "end")):
            if event == "start":
                if element.tag == _SHEET:
                    shown = element.get(f"{_TABLE}style-name") not in styles.hidden
                    grid, number = Grid(element.get(f"{_TABLE}name", "")) if shown else None, 1
                    styles.columns, known = [], dict[object, _Run]()
            elif element.tag == _ROW:
                rows = range(number, number := number + _count(element, "rows-repeated"))
                if grid:
                    _add_rows(grid, rows, element, styles, known)
                element.clear()
            elif element.tag == _SHEET and grid:
                sheets.append(grid.sheet())
            elif number == 1:
                styles.note(element)
    return sheets


class _Styles:
    """The names of those that hide a sheet, and of those that show times as [h]:mm."""

    def __init__(self) -> None:
        self.hidden: set[str | None] = set()
        self._elapsed: set[str | None] = set()
        self.columns: list[str | None] = []  # the style of each column's cells, in the current sheet

    def note(self, element: Element) -> None:
        if element.tag == f"{_TABLE}table-column":
            count = min(_count(element, "columns-repeated"), MAX_COLUMNS - len(self.columns))
            self.columns += [element.get(f"{_TABLE}default-cell-style-name")] * count
        elif name := element.get(f"{_STYLE}name"):
            if any(each.get(f"{_TABLE}display") == "false" for each in element):
                self.hidden.add(name)
            shown_as = element.get(f"{_STYLE}data-style-name") or element.get(f"{_STYLE}parent-style-name")
            if element.get(f"{_NUMBER}truncate-on-overflow") == "false" or shown_as in self._elapsed:
                self._elapsed.add(name)

    def is_elapsed(self, cell: Element, column: int) -> bool:
        default = self.columns[column] if column < len(self.columns) else None
        return cell.get(f"{_TABLE}style-name", default) in self._elapsed


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _add_rows(grid: Grid, rows: range, row: Element, styles: _Styles, known: dict[object, _Run]) -> None:
    """Equal rows and cells are stored once, and the empty ones at a sheet's end may be millions."""
    runs, column = [], 0
    for element in row:
        is_plain = len(element) == 1 and not len(element[0])  # a plan repeats its values, so those are remembered
        key = (column, element[0].text, *element.items()) if is_plain else None
        if not (run := known.get(key)):
            counts = (_count(element, what) for what in ("columns-repeated", "rows-spanned", "columns-spanned"))
            text = _cell(element, elapsed=styles.is_elapsed(element, column))
            run = _Run(text, f"{_TABLE}formula" in element.attrib, *counts)
            if key and len(known) < _REMEMBERED:
                known[key] = run
        if run.text or run.is_formula:
            runs.append((column, run))
        column += run.repeats
    hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
    for number in rows if runs else ():
        cells = ((at, run.text, run.is_formula) for first, run in runs for at in range(first, first + run.repeats))
        grid.add_row(number, cells, hidden=hidden)
        for first, run in runs:
            if run.height * run.width > 1:
                grid.merge(range(number, number + run.height), range(first, first + run.width))


def _cell(element: Element, *, elapsed: bool) -> str:
    kind, formula = element.get(f"{_OFFICE}value-type", ""), element.get(f"{_TABLE}formula")
    lines = ["".join(_pieces(line)) for line in element.findall(f"{_TEXT}p")]
    saved, shown = element.get(_OFFICE + _VALUES.get(kind, "value"), ""), "\n".join(lines)
    if "error" in (kind, element.get(_CALC_TYPE)) or (formula and _ERROR_TEXT.fullmatch(shown)):
        return faulty(shown or "#", ERROR)
    if formula and not saved and kind != "string" and (kind or not lines):
        return faulty(formula.removeprefix("of:"), UNSAVED)
    return _converted(kind, saved, shown, elapsed)


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            yield " "
        yield from _pieces(child)
        yield child.tail or ""


def _converted(kind: str, saved: str, shown: str, elapsed: bool) -> str:
    if not saved or kind == "string":
        return cell_of(shown or saved)
    if kind == "boolean":
        return cell_of(saved == "true")
    if kind == "date":
        moment = datetime.datetime.fromisoformat(saved)
        return cell_of(moment.time() if moment.date() == EPOCH.date() else moment)
    if kind == "time" and (found := _DURATION.fullmatch(saved)):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        days = (days + (hours + (minutes + seconds / 60) / 60) / 24) * (-1 if found[1] else 1)
        return cell_of(days, "[h]:mm" if elapsed else "h:mm AM/PM" if re.search("[AP]M", shown) else "h:mm")
    return cell_of(float(saved), "0%" if kind == "percentage" else _number_format(saved, shown))


def _number_format(saved: str, shown: str) -> str:
    """One that shows a number as its cell does, as far as names and units need it."""
    shown = shown.replace('"', "").removeprefix("-" if saved.startswith("-") else "")
    is_whole = saved.isdigit() and re.sub(r"\D", "", shown).lstrip("0") == saved
    if found := _ONE_NUMBER.fullmatch(shown):
        digits = "0" * len(found[2]) if is_whole and found[2].startswith("0") else "General"
        return f'"{found[1]}"{digits}"{found[3]}"' if found[1] or found[3] else digits
    return "".join("0" if each.isdigit() else f"\\{each}" for each in shown) if is_whole and shown else "General"
