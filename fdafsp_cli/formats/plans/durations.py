"""A table's times, all in one unit: the smallest that its titles and cells state."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.columns import Stage
from fdafsp_cli.formats.plans.labels import DASHES, NO_SETUP
from fdafsp_cli.formats.plans.notes import Notes, listed
from fdafsp_cli.formats.plans.rows import Operation
from fdafsp_cli.formats.plans.source import Table
from fdafsp_cli.formats.plans.spellings import clock_seconds, could_be_one_number, could_be_triple, measures, pieces
from fdafsp_cli.formats.plans.times import TimeReader, quoted
from fdafsp_cli.formats.plans.vocabulary import UNITS
from fdafsp_cli.formats.sheets.cell_kinds import DoubtfulZero, NumberCell, ShownCell
from fdafsp_cli.formats.sheets.cells import letters
from fdafsp_cli.formats.sheets.decimals import DecimalMarks

_BARE = re.compile(r"\d*[.,]?\d*")
_CALENDAR_UNITS = {"days", "weeks"}  # of working hours, or of all?
_REMEMBERED = 20_000
_ZERO = (0, 0, 0)


class Amount(NamedTuple):
    number: str  # with a decimal point
    unit: str = ""  # of the number
    stated: str = ""  # the unit that the cell or its title asks for
    typed: bool = False  # whether the cell itself has the unit


class Durations:
    """Looks at all times first, because a cell's meaning can depend on the others."""

    def __init__(self, table: Table, operations: list[Operation], notes: Notes) -> None:
        self._table, self._notes = table, notes
        self.reader = TimeReader()
        rows = _distinct_rows(table, operations)
        self.marks = DecimalMarks((table.cell(row, at) for at in rows for row in rows[at]), table.sheet.delimiter)
        self._units = {at: unit if unit in UNITS else "" for at, unit in table.columns.units.items()}
        self._known: dict[int, dict[object, int]] = {at: {} for at in rows}  # the cells that hold one number
        odd = [(row, at) for at in rows for row in rows[at] if not _is_bare(table.raw(row, at))]
        texts = {table.raw(row, at) for row, at in odd}
        self._has_triples = any(len(pieces(text)) == 3 and not could_be_one_number(text) for text in texts)
        self._places = {unit: (table.header.last, at) for at in rows if (unit := self._units[at])}
        self.typed = False
        for row, at in odd:
            for amount in self._amounts(row, at):
                self._places.setdefault(amount.stated, (row, at))
                self.typed |= amount.typed
        self._places.pop("", None)
        self.converted = len(self._places) > 1
        self.unit = min(self._places, key=UNITS.__getitem__, default="")
        self._check_units()

    def _check_units(self) -> None:
        if self.converted:
            units = listed(sorted(self._places, key=UNITS.__getitem__))
            if calendar := _CALENDAR_UNITS & self._places.keys():
                row, column = self._places[min(calendar)]
                cause = f"found times in {units}, but the length of a working day is not known; give all in one unit"
                raise self._table.error(cause, row, column)
            self._notes.remark(f"times in {units} were converted to {self.unit}")

    def triple(self, row: int, columns: tuple[int, ...], *, setup: bool = False) -> Sequence[int]:
        """In millionths. A time without a low and a high is crisp."""
        cells = self._table.sheet.rows[row - 1]
        try:
            known = [self._known[at][_identity(cells[at])] for at in columns]
        except (KeyError, IndexError):
            known = []
        if known and known == sorted(known):
            return known * (3 // len(known))
        return self._new_triple(row, columns, setup)

    def _new_triple(self, row: int, columns: tuple[int, ...], setup: bool) -> Sequence[int]:
        cells = [self._table.raw(row, column) for column in columns]
        if setup and all(cell.lower() in NO_SETUP for cell in cells):
            return _ZERO
        if len(cells) == 3 and cells[1] and all(not cell or cell in DASHES for cell in cells[::2]):
            self._notes.remark(f"a time without a low and a high, as in row {row}, is crisp", "crisp")
            columns = columns[1:2]
        numbers = [number for column in columns for number in self._numbers(row, column)]
        try:
            if len(numbers) > 3:
                raise InputError("found three numbers in one of three cells; expected one in each")
            return self.reader.triple(numbers)
        except InputError as error:
            raise self._table.error(str(error), row, *columns) from None

    def _numbers(self, row: int, column: int) -> list[str]:
        cell = self._table.raw(row, column)
        try:
            if self._units[column] == self.unit and type(cell) in (str, NumberCell) and _is_bare(cell):
                numbers = [self.marks.with_point(cell)]  # nearly every cell
            else:
                numbers = [self._in_unit(amount, column) for amount in self.amounts(cell, row, column)]
            millionths = list(map(self.reader.number, numbers))
        except InputError as error:
            raise self._table.error(str(error), row, column) from None
        if len(numbers) == 1 and cell not in DASHES and len(self._known[column]) < _REMEMBERED:
            self._known[column][_identity(cell)] = millionths[0]
        return numbers

    def _in_unit(self, amount: Amount, column: int) -> str:
        if amount.unit:
            return self.converted_number(amount)
        if self.unit and self.reader.number(amount.number):
            units = listed(self._places)
            if self.typed or self.converted:
                cure = "add its unit to the cell or to the column's title, such as (min) or (h)"
                raise InputError(f"found {quoted(amount.number)} without a unit, beside times in {units}; {cure}")
            self._notes.doubt(f"{self._table.title(column)} has no unit, and was taken in {units} too")
        return amount.number

    def converted_number(self, amount: Amount) -> str:
        if amount.unit == self.unit:
            return amount.number
        self.reader.check(amount.number.removeprefix("-"))
        exact = Decimal(amount.number) * UNITS[amount.unit] / UNITS[self.unit or amount.stated]
        return f"{exact:.14g}"  # a third of an hour, to a spreadsheet's 15 digits, is 20 minutes

    def _amounts(self, row: int, column: int) -> list[Amount]:
        try:
            return self.amounts(self._table.raw(row, column), row, column)
        except InputError as error:
            raise self._table.error(str(error), row, column) from None

    def amounts(self, cell: str, row: int, column: int) -> list[Amount]:
        """One, or three. Errors give the cause, and the caller adds the place."""
        unit = self._units[column]
        if isinstance(cell, DoubtfulZero):
            cure = "if that is a placeholder, recalculate and save the file in a spreadsheet"
            self._notes.doubt(f"formulas such as that in {letters(column)}{row} were saved as 0; {cure}", "zero")
        if isinstance(cell, NumberCell):
            shown = measures(cell.label) if isinstance(cell, ShownCell) else ()
            unit = shown[0][1] if len(shown) == 1 else unit
            return [Amount(cell, unit, unit)]
        if cell in DASHES:
            self._notes.remark("a dash was read as 0")
            return [Amount("0")]
        found = self._pieces(cell)
        if len(found) == 3:
            self._notes.remark(f"cells such as {quoted(cell)} were read as low, likely and high", "triple")
        amounts = [self._amount(piece, column) for piece in found]
        if len(found) == 3 and (last := measures(found[2])) and not any(each.typed for each in amounts[:2]):
            amounts[:2] = [Amount(each.number, last[0][1], last[0][1], typed=True) for each in amounts[:2]]
        return amounts

    def _pieces(self, cell: str) -> tuple[str, ...]:
        if not could_be_one_number(cell) or self._has_triples:
            return pieces(cell)
        if could_be_triple(cell):
            triple, number = "/".join(pieces(cell)), "".join(pieces(cell))
            raise InputError(f"found {cell!r}, which could be three times or one; write {triple} or {number}")
        return (cell,)

    def _amount(self, text: str, column: int) -> Amount:
        unit, spelling = self._units[column], self._table.columns.units[column]
        if (seconds := clock_seconds(text, spelling)) is not None:
            if seconds:
                self._notes.remark(f"{text!r} was read as {float(seconds) / 60:g} minutes, and so on", "clock")
            return Amount(str(seconds), "seconds", unit or "minutes", typed=True)
        if found := measures(text):
            numbers = [self.marks.with_point(number) for number, _ in found]
            for number in numbers:
                self.reader.check(number)
            total = sum(Decimal(number) * UNITS[own] for number, (_, own) in zip(numbers, found, strict=True))
            return Amount(str(total), "seconds", found[-1][1], typed=True)
        return Amount(self.marks.with_point(text), unit, unit)


def _identity(cell: str) -> object:
    """A workbook's cells may spell the same and mean otherwise. Those that are alike are mostly one object."""
    return cell if type(cell) is str else id(cell)


def _distinct_rows(table: Table, operations: list[Operation]) -> dict[int, list[int]]:
    """For each column of times, the first row of each different cell."""
    rows: dict[Stage, list[int]] = {stage: [] for stage in table.columns.stages}
    for operation in reversed(operations):
        rows[operation.stage].append(operation.row)
    distinct = {}
    for stage, numbers in rows.items():
        lines = [table.sheet.rows[row - 1] for row in numbers]
        for at in (*stage.setup, *stage.time):
            firsts = {_identity(cells[at]): row for row, cells in zip(numbers, lines, strict=True) if at < len(cells)}
            distinct[at] = sorted(firsts.values())
    return distinct


def _is_bare(cell: str) -> bool:
    return not isinstance(cell, ShownCell) and (cell.isdigit() or bool(_BARE.fullmatch(cell)))
