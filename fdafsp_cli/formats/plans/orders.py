"""Each job's due date and weight."""

import re
from collections.abc import Callable

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.durations import Durations
from fdafsp_cli.formats.plans.labels import DASHES, is_date
from fdafsp_cli.formats.plans.source import Table
from fdafsp_cli.formats.plans.times import ONE, quoted
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE

_NOTHING = {"", "none", "n/a", *DASHES}
_SHORT_DATE = re.compile(r"\d\d?([-/.])\d\d?\1\d\d|\d\d?/\d\d?|\d\d?\.\d\d?\.")
_DATE_AS_NUMBER = re.compile(r"20\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_NOUNS = {"due": "due date", "weight": "weight"}


class Orders:
    """A column that makes no sense is an error where the objective needs it, and otherwise a warning."""

    def __init__(self, table: Table, jobs: dict[int, str], durations: Durations) -> None:
        self._table, self._jobs, self._durations = table, jobs, durations  # `jobs` is by row

    def due(self, names: list[str], objective: Objective) -> list[int] | None:
        found = self._column("due", self._due, needed=objective is Objective.TARDINESS)
        return [found.get(name, NO_DUE) for name in names] if found else None

    def weight(self, names: list[str], objective: Objective) -> list[int] | None:
        found = self._column("weight", self._weight, needed=objective.is_sum)
        return [found.get(name, ONE) for name in names] if found else None

    def _column(self, role: str, read: Callable[[int, int], int], *, needed: bool) -> dict[str, int]:
        table = self._table
        if (column := table.columns.roles.get(role)) is None:
            return {}
        try:
            return self._values(role, column, read)
        except InputError as error:
            if needed:
                raise
            cause = str(error).removeprefix(f"{table.path}, ")
            table.notes.doubt(f"the column {table.title(column)} was not read ({cause})")
            table.columns.dropped.add(column)
            return {}

    def _values(self, role: str, column: int, read: Callable[[int, int], int]) -> dict[str, int]:
        table = self._table
        if role in table.columns.clashes:
            raise table.error(table.columns.clashes[role], table.header.last)
        cells = {row: cell for row in self._jobs if (cell := table.raw(row, column)).lower() not in _NOTHING}
        self._durations.marks.add(cells.values())  # the times are read by now, and keep their meaning
        if role == "due":
            self._refuse_dates(cells, column)
        values: dict[str, int] = {}
        firsts: dict[str, int] = {}
        for row in cells:
            cell, job = table.cell(row, column), self._jobs[row]
            try:
                value = read(row, column)
            except InputError as error:
                raise table.error(str(error), row, column) from None
            first = firsts.setdefault(job, row)
            if values.setdefault(job, value) != value:
                cause = f"found the {_NOUNS[role]} {cell} for job {quoted(job)}, but {cells[first]} in row {first}"
                raise table.error(f"{cause}; expected one for a job", row, column)
        return values

    def _refuse_dates(self, cells: dict[int, str], column: int) -> None:
        all_numbered = all(map(_DATE_AS_NUMBER.fullmatch, cells.values()))
        for row, cell in cells.items():
            if all_numbered or is_date(cell) or _SHORT_DATE.fullmatch(cell):
                expected = "the working time from the start of the plan, in the unit of the times"
                raise self._table.error(f"found the calendar date {quoted(cell)}; expected {expected}", row, column)

    def _due(self, row: int, column: int) -> int:
        durations, cell = self._durations, self._table.raw(row, column)
        if ":" in cell and not (durations.typed or self._table.columns.units[column]):
            raise InputError(f"found {quoted(cell)}, which may be a time of day; expected the time from the start")
        amount, *others = durations.amounts(cell, row, column)
        if others:
            raise InputError(f"found {quoted(cell)}; expected one number")
        if not amount.unit:
            if durations.converted:
                raise InputError(f"found {quoted(cell)} beside times in several units; add one to the column's title")
            return durations.reader.signed(amount.number)
        if amount.stated != durations.unit and {amount.stated, durations.unit} & {"days", "weeks"}:
            raise InputError(
                f"found a due date in {amount.stated}; expected the unit of the times, named in both titles"
            )
        if not durations.unit:
            if amount.typed:
                raise InputError(f"found {quoted(cell)} beside times without a unit; add theirs to their title")
            self._table.notes.doubt(f"the times have no unit, and were taken in {amount.stated}, as the due dates are")
        elif amount.stated != durations.unit:
            self._table.notes.remark(f"due dates were converted to {durations.unit}")
        return durations.reader.signed(durations.converted_number(amount))

    def _weight(self, row: int, column: int) -> int:
        cell = self._table.raw(row, column)
        if self._durations.reader.check(number := self._durations.marks.with_point(cell)) < 0:
            raise InputError(f"found the negative weight {quoted(cell)}; expected 0 or more")
        return self._durations.reader.number(number)
