"""openpyxl's parser of one sheet, made to give our cells and to tell which are formulas. Importing it is slow."""

import re
from typing import IO, Any

from openpyxl.utils import column_index_from_string
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from fdafsp_cli.formats.sheets.cell_kinds import cell_of, faulty

_REMEMBERED = 100_000
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|007F|FFF[EF])_")  # of what XML cannot hold, and of the escape itself
_UNSAVED = "a formula without a saved value; open and save the file in a spreadsheet, or format it as text"


class SheetParser(WorkSheetParser):
    """`parse` yields each row's number and its cells. A plan repeats its values, so each is converted only once."""

    col_counter: int

    def __init__(self, source: IO[bytes], strings: list[str], formats: dict[int, str]) -> None:
        super().__init__(source, strings, data_only=True)
        self._formats = formats  # by style
        self._known: dict[tuple[str | None, str | None, str], str] = {}

    def parse_cell(self, element: Any) -> tuple[int, str, bool]:
        """The column from 0, the cell, and whether it is a formula."""
        formula = element.find(FORMULA_TAG)
        saved = element.findtext(VALUE_TAG)
        key = element.get("t"), element.get("s"), saved or "".join(element.itertext())
        reusable = formula is None or bool(saved)
        if reusable and (text := self._known.get(key)) is not None and (place := element.get("r")):
            self.col_counter = column_index_from_string(place.rstrip("0123456789"))
        else:
            text = self._text(super().parse_cell(element), formula)
            if reusable and len(self._known) < _REMEMBERED:
                self._known[key] = text
        return self.col_counter - 1, text, formula is not None

    def _text(self, cell: dict[str, Any], formula: Any) -> str:
        value, kind = cell["value"], cell["data_type"]
        if value is None:  # a formula whose saved result is the empty text has the type "str"
            return "" if formula is None or kind == "str" else faulty(f"={formula.text or ''}", _UNSAVED)
        if kind == "e":
            return faulty(value, "a spreadsheet error; correct its formula")
        if isinstance(value, str):
            value = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
        return cell_of(value, self._formats.get(cell["style_id"], "General"))
