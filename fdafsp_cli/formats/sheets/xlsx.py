"""The sheets of an .xlsx or .xlsm workbook, in transitional or strict OOXML.

Only cells, merged ranges and number formats are parsed. openpyxl's loader takes no strict files, refuses a workbook for
one odd font or filter, and gives a formula or its saved value but never both.
"""

import datetime
import posixpath
import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from fdafsp_cli.formats.sheets.cell_kinds import EPOCH, EPOCH_1904, ERROR, UNSAVED, cell_of, faulty
from fdafsp_cli.formats.sheets.grid import MAX_COLUMNS, MAX_ROWS, Grid, Sheet
from fdafsp_cli.formats.sheets.number_formats import REGIONAL_FORMATS

_REMEMBERED = 100_000
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|007F|FFF[EF])_")  # of what XML cannot hold, and of the escape itself
_TRUE = ("1", "true")


def xlsx_sheets(archive: ZipFile) -> list[Sheet]:
    book = _Book(archive)
    return [book.sheet(name, part) for name, part in book.visible_sheets()]


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        self._root, self._linked = self._tree(main), self._links(main)
        self._space = self._root.tag.removesuffix("workbook")  # the namespace, which differs in strict files
        self._value, self._formula = f"{self._space}v", f"{self._space}f"
        parts = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"} | dict(self._linked.values())
        self._strings = list(self._shared_strings(parts["sharedStrings"]))
        self._formats = self._number_formats(parts["styles"])
        self._epoch = EPOCH_1904 if self._is_set("workbookPr", "date1904") else EPOCH
        self._known: dict[tuple[str | None, str | None, str], str] = {}  # a plan repeats its values

    def _open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._parts.get(part.lower(), part))

    def _tree(self, part: str) -> Element:
        with self._open(part) as source:
            return parse(source).getroot()

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that a part refers to, by its id."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def _is_set(self, tag: str, flag: str) -> bool:
        return any(each.get(flag) in _TRUE for each in self._root.iterfind(self._space + tag))

    def _shared_strings(self, part: str) -> Iterator[str]:
        if part.lower() in self._parts:
            with self._open(part) as source:
                for _, element in iterparse(source):
                    if element.tag == f"{self._space}si":
                        yield self._text(element)
                        element.clear()

    def _text(self, string: Element) -> str:
        """Without the phonetic guides of East Asian text."""
        plain, run = f"{self._space}t", f"{self._space}r"
        return "".join(each.findtext(plain, "") if each.tag == run else each.text or "" for each in string
                       if each.tag in (plain, run))  # fmt: skip

    def _number_formats(self, part: str) -> list[str]:
        """By style."""
        if part.lower() not in self._parts:
            return []
        styles, codes = self._tree(part), BUILTIN_FORMATS | REGIONAL_FORMATS
        for each in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(each.attrib["numFmtId"])] = each.get("formatCode") or "General"
        return [codes.get(int(each.get("numFmtId") or 0), "General") for each in styles.iterfind("{*}cellXfs/{*}xf")]

    def visible_sheets(self) -> Iterator[tuple[str, str]]:
        for sheet in self._root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, part = self._linked.get(link, ("", ""))
            if kind == "worksheet" and sheet.get("state", "visible") == "visible":
                yield sheet.attrib["name"], part

    def sheet(self, name: str, part: str) -> Sheet:
        grid, number, row_tag, merged_tag = Grid(name), 0, f"{self._space}row", f"{self._space}mergeCell"
        with self._open(part) as source:
            for _, element in iterparse(source):
                if element.tag == row_tag:
                    number = int(float(element.get("r") or number + 1))
                    grid.add_row(number, self._cells(element), hidden=element.get("hidden") in _TRUE)
                    element.clear()
                elif element.tag == merged_tag:
                    left, top, right, bottom = range_boundaries(element.attrib["ref"])
                    grid.merge(range(top or 1, (bottom or MAX_ROWS) + 1), range((left or 1) - 1, right or MAX_COLUMNS))
        # Libraries that cannot calculate ask the spreadsheet to do so, which drops the request when it saves.
        return grid.sheet(uncalculated=self._is_set("calcPr", "fullCalcOnLoad"))

    def _cells(self, row: Element) -> Iterator[tuple[int, str, bool]]:
        column = -1
        for element in row:
            place, formula = element.get("r"), element.find(self._formula)
            column = column_index_from_string(place.rstrip("0123456789")) - 1 if place else column + 1
            kind, style, saved = element.get("t"), element.get("s"), element.findtext(self._value, "")
            if kind == "inlineStr" and (string := element.find(f"{self._space}is")) is not None:
                saved = self._text(string)
            if not saved:  # a formula whose saved result is the empty text has the type "str"
                text = "" if formula is None or kind == "str" else faulty(f"={formula.text or ''}", UNSAVED)
                text = text or (faulty("#", ERROR) if kind == "e" else "")
            elif not (text := self._known.get((kind, style, saved), "")):
                text = self._cell(kind, int(style or 0), saved)
                if len(self._known) < _REMEMBERED:
                    self._known[kind, style, saved] = text
            yield column, text, formula is not None

    def _cell(self, kind: str | None, style: int, saved: str) -> str:
        value: object
        if kind == "e":
            return faulty(saved, ERROR)
        if kind in ("s", "str", "inlineStr"):
            value = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), self._strings[int(saved)] if kind == "s" else saved)
        elif kind == "b":
            value = saved in _TRUE
        elif kind == "d":
            value = from_ISO8601(saved)
            if isinstance(value, datetime.datetime) and value.date() == EPOCH.date():
                value = value.time()
        else:
            value = int(saved) if saved.lstrip("-").isdigit() else float(saved)
        return cell_of(value, self._formats[style] if style < len(self._formats) else "General", self._epoch)
