"""A table's times, all in one unit: the smallest that its titles and cells state."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import Stage
from fdafsp_cli.formats.plans.headers.vocabulary import UNITS
from fdafsp_cli.formats.plans.messages.notes import Notes
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.labels import DASHES, NO_SETUP
from fdafsp_cli.formats.plans.values.spellings import (
    UnclearClockError,
    clock_seconds,
    could_be_one_number,
    could_be_triple,
    measures,
    pieces,
)
from fdafsp_cli.formats.plans.values.times import TimeReader, quoted
from fdafsp_cli.formats.sheets.cell_kinds import DoubtfulZero, NumberCell, ShownCell
from fdafsp_cli.formats.sheets.cells import letters
from fdafsp_cli.formats.sheets.decimals import DecimalMarks
from fdafsp_cli.wording import listed

_BARE = re.compile(r"\d*[.,]?\d*")
_RANGE = re.compile(r"[\d.,]+ ?[-\u2013/] ?[\d.,]+")
_CALENDAR_UNITS = {"days", "weeks"}  # of working hours, or of all?
_REMEMBERED = 20_000
_ZERO = (0, 0, 0)
SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "days", "weeks": "weeks"}


class Amount(NamedTuple):
    number: str  # with a decimal point
    unit: str = ""  # of the number
    stated: str = ""  # the unit that the cell or its title asks for
    typed: bool = False  # whether the cell itself has the unit


class Durations:
    """Looks at all times first, because a cell's meaning can depend on the others."""

    def __init__(
        self, table: Table, stages: dict[Stage, list[int]], notes: Notes | None = None, *, routing: bool = False
    ) -> None:
        """`stages` has the rows that hold each stage's times."""
        self._is_multiplied = routing or "per piece" in table.columns.per.values()
        self._table, self._notes = table, notes or table.notes
        self.clocks: dict[int, str] = {}  # for each column, a time that was taken as h:mm without being told
        self._bare: set[int] = set()  # the columns that were found to lack a unit
        self._timed = table  # the one with the times
        self.reader = TimeReader()
        rows = _distinct_rows(table, stages)
        self.marks = DecimalMarks((table.cell(row, at) for at in rows for row in rows[at]), table.sheet.delimiter)
        self._known: dict[int, dict[object, int]] = {at: {} for at in rows}  # the cells that hold one number
        odd = [(row, at) for at in rows for row in rows[at] if not _is_bare(table.raw(row, at))]
        texts = {table.raw(row, at) for row, at in odd}
        self._has_triples = any(len(pieces(text)) == 3 and not could_be_one_number(text) for text in texts)
        places = {unit: (table, table.header.last, at) for at in rows if (unit := self._unit_of(at))}
        self.typed = False
        for row, at in odd:
            for amount in self._amounts(row, at):
                places.setdefault(amount.stated, (table, row, at))
                self.typed |= amount.typed
        places.pop("", None)
        self._settle(places)

    def _unit_of(self, column: int) -> str:
        return unit if (unit := self._table.columns.units[column]) in UNITS else ""

    def _settle(self, places: dict[str, tuple[Table, int, int]]) -> None:
        """`places` has the first cell that states each unit."""
        self._places, self.converted = places, len(places) > 1
        self.unit = min(places, key=UNITS.__getitem__, default="")
        if self.converted and (calendar := _CALENDAR_UNITS & places.keys()):
            table, row, column = places[min(calendar)]
            cause = f"found times in {self._units}, but the length of a working day is not known; give all in one unit"
            raise table.error(cause, row, column)

    @property
    def _units(self) -> str:
        return listed(sorted(self._places, key=UNITS.__getitem__))

    def join(self, other: "Durations") -> None:
        """Gives the times of two tables one unit. Call it before any is read."""
        places, other.reader = other._places | self._places, self.reader
        self._settle(places)
        other._settle(places)

    def follow(self, other: "Durations") -> None:
        """For a table that has no times of its own, such as the orders: takes their unit from another."""
        self.reader, self.typed, self._timed = other.reader, other.typed, other._timed
        self._settle(other._places)

    def unit_cures(self, unit: str) -> list[str]:
        """The renames that give all times a unit."""
        return [self._timed.unit_cure(at, unit) for at in self._timed.columns.times]

    def note_assumptions(self) -> None:
        if self.converted and self._known and "job" in self._table.columns.roles:
            self._notes.remark(f"times in {self._units} were converted to {self.unit}")
        if self.marks.assumption:
            self._notes.doubt(self.marks.assumption)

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
            if type(cell) in (str, NumberCell) and _is_bare(cell) and self._unit_of(column) == self.unit:
                numbers = [self.marks.with_point(cell)]  # nearly every cell
            else:
                numbers = [self._in_unit(amount, column) for amount in self.amounts(cell, row, column)]
            millionths = list(map(self.reader.number, numbers))
        except InputError as error:
            raise self._refusal(error, row, column) from None
        if len(numbers) == 1 and cell not in DASHES and len(self._known[column]) < _REMEMBERED:
            self._known[column][_identity(cell)] = millionths[0]
        return numbers

    def _refusal(self, error: InputError, row: int, column: int) -> InputError:
        """Where a column is not needed and has no number at all, leaving it out is the likely cure."""
        table = self._table
        spare = any(column in stage.setup for stage in table.columns.stages)
        if spare and "--rename" not in str(error) and not any(map(_is_bare, table.columns.cells(column))):
            return table.error(f"{error}. If the column holds no setups: {table.cure(column)}", row, column)
        if _RANGE.fullmatch(table.raw(row, column)):
            return table.error(f"{error}, or an estimate as low/likely/high, such as 20/25/30", row, column)
        return table.error(str(error), row, column)

    def _in_unit(self, amount: Amount, column: int) -> str:
        if amount.unit:
            return self.converted_number(amount)
        if self.unit and self.reader.number(amount.number) and column not in self._bare:
            columns = self._table.columns
            is_matrix = "from" in columns.roles and "to" not in columns.roles
            at = columns.roles["from"] if is_matrix else column
            if self.typed or self.converted:
                cure = self._table.unit_cure(at, SYMBOLS[self.unit])
                cause = f"found {quoted(amount.number)} without a unit, beside times in {self._units}"
                raise InputError(f"{cause}; add its unit to the cell, or to the column's title, as with {cure}")
            self._bare.add(column)
            subject = "the matrix" if is_matrix else self._table.title(column)
            cure = unit_choice(self._table, at, self.unit)
            self._notes.doubt(f"{subject} has no unit, and was taken in {self.unit} too. {cure}")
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
            raise self._refusal(error, row, column) from None

    def amounts(self, cell: str, row: int, column: int) -> list[Amount]:
        """One, or three. Errors give the cause, and the caller adds the place."""
        unit = self._unit_of(column)
        if isinstance(cell, DoubtfulZero):
            cure = "if that is a placeholder, recalculate and save the file in a spreadsheet"
            self._notes.doubt(f"formulas such as that in {letters(column)}{row} were saved as 0; {cure}", "zero")
        if isinstance(cell, NumberCell):
            unit = self._shown_unit(cell, row, column) if isinstance(cell, ShownCell) and cell.affix else unit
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

    def _shown_unit(self, cell: ShownCell, row: int, column: int) -> str:
        """A number format may show a unit, such as 30 min, or that the number is no time, such as $30."""
        table, stated, shown = self._table, self._unit_of(column), measures(cell.label)
        place = (
            f"the number format of {letters(column)}{row}, in the column {table.title(column)}, shows {cell.affix!r}"
        )
        if len(shown) != 1:
            cure = f"It was read as a plain number; remove the format, or leave the column out: {table.cure(column)}"
            self._notes.doubt(f"{place}, which is no unit of time. {cure}", f"format {column}")
            return stated
        if stated not in ("", shown[0][1]):
            cure = f"Remove the format, or follow it: {table.unit_cure(column, SYMBOLS[shown[0][1]])}"
            self._notes.doubt(f"{place}, which was taken in place of the title's unit. {cure}", f"format {column}")
        return shown[0][1]

    def _pieces(self, cell: str) -> tuple[str, ...]:
        if not could_be_one_number(cell) or self._has_triples:
            return pieces(cell)
        if could_be_triple(cell):
            triple, number = "/".join(pieces(cell)), "".join(pieces(cell))
            raise InputError(f"found {cell!r}, which could be three times or one; write {triple} or {number}")
        return (cell,)

    def _amount(self, text: str, column: int) -> Amount:
        unit = self._unit_of(column)
        try:
            seconds = clock_seconds(text, self._table.columns.units[column])
        except UnclearClockError as error:
            cure = self._table.unit_cure(column, "h:mm")
            raise InputError(f"{error}; write h:mm:ss, or put (h:mm) or (mm:ss) in the title, as with {cure}") from None
        if seconds is not None:
            if seconds and text.count(":") == 1 and not self._table.columns.units[column]:
                self.clocks.setdefault(column, text)
            if seconds:
                self._notes.remark(f"{text!r} was read as {float(seconds) / 60:g} minutes, and so on", "clock")
            is_inexact = self._is_multiplied and seconds % 3  # in minutes, and a quantity would multiply the error
            return Amount(str(seconds), "seconds", unit or ("seconds" if is_inexact else "minutes"), typed=True)
        if found := measures(text):
            numbers = [self.marks.with_point(number) for number, _ in found]
            for number in numbers:
                self.reader.check(number)
            total = sum(Decimal(number) * UNITS[own] for number, (_, own) in zip(numbers, found, strict=True))
            return Amount(str(total), "seconds", found[-1][1], typed=True)
        return Amount(self.marks.with_point(text), unit, unit)


def unit_choice(table: Table, column: int, unit: str) -> str:
    """The cures for a column that was taken in a unit which it does not state."""
    other = "hours" if unit == "minutes" else "minutes"
    same, rival = (table.unit_cure(column, SYMBOLS[each]) for each in (unit, other))
    if unit in _CALENDAR_UNITS:
        return f"If that is right: {same}"
    return f"If that is right, say {same}. If it is in {other}: {rival}"


def _identity(cell: str) -> object:
    """A workbook's cells may spell the same and mean otherwise. Those that are alike are mostly one object."""
    return cell if type(cell) is str else id(cell)


def _distinct_rows(table: Table, stages: dict[Stage, list[int]]) -> dict[int, list[int]]:
    """For each column of times, the first row of each different cell."""
    distinct = {}
    for stage, rows in stages.items():
        numbers = rows[::-1]
        lines = [table.sheet.rows[row - 1] for row in numbers]
        for at in (*stage.setup, *stage.time):
            firsts = {_identity(cells[at]): row for row, cells in zip(numbers, lines, strict=True) if at < len(cells)}
            distinct[at] = sorted(firsts.values())
    return distinct


def _is_bare(cell: str) -> bool:
    return not isinstance(cell, ShownCell) and (cell.isdigit() or bool(_BARE.fullmatch(cell)))
