"""Decimal points, decimal commas and thousands separators in a table, told apart by its other numbers."""

import re
from collections.abc import Iterable

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import NumberCell

_EITHER = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")  # 1.234 is about one in London, and over a thousand in Berlin
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}([{other}'\u2019\s])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def _possible_marks(cell: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]


class DecimalMarks:
    """How one table spells its numbers. `assumption` says what was assumed, if anything."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self._shown: set[str] = set()
        self._commas_between_cells = delimiter == ","
        self.assumption = ""
        self.add(cells)

    def add(self, cells: Iterable[str]) -> None:
        texts = {cell for cell in cells if not isinstance(cell, NumberCell) and not cell.isdigit()}
        self._shown |= {marks[0] for marks in map(_possible_marks, texts) if len(marks) == 1}

    def with_point(self, cell: str) -> str:
        """The number with a decimal point and no separators. What is no number is returned as it is."""
        if cell.isdigit() or isinstance(cell, NumberCell):
            return cell
        cell = cell.removeprefix("'")  # the mark of a number that was stored as text
        if not (marks := _possible_marks(cell)):
            return cell
        mark = self._settle(cell, either[1]) if (either := _EITHER.fullmatch(cell)) else marks[0]
        return re.sub(rf"[^\d{mark}eE+-]", "", cell).replace(mark, ".")

    def _settle(self, cell: str, separator: str) -> str:
        whole, fraction = cell.replace(separator, ""), cell.replace(separator, ".")
        if len(self._shown) == 1:
            (mark,) = self._shown
            if mark != separator:
                self.assumption = f"{cell!r} was read as {whole}, because other times have {mark!r} as decimal mark"
            return mark
        if not self._shown and self._commas_between_cells and separator == ".":
            return separator
        raise InputError(f"found {cell!r}, which could be {fraction} or {whole}; write {cell}0 or {whole}")
