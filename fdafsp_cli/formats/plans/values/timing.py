"""Due dates and release dates, which are working times or dates, and the clock that converts the dates."""

import re
from datetime import date, datetime
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.tables.orders import JobColumn
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import DateReader, is_date, looks_like_coded_date, start_moment
from fdafsp_cli.formats.plans.values.durations import SYMBOLS, Durations, unit_choice
from fdafsp_cli.formats.plans.values.spellings import measures
from fdafsp_cli.formats.plans.values.times import ONE, quoted
from fdafsp_cli.formats.sheets.cell_kinds import DurationCell, ShownCell, cell_of
from fdafsp_cli.model.calendar import UNIT_SECONDS, Calendar, Clock
from fdafsp_cli.model.ticks import MAX_TIME
from fdafsp_cli.wording import listed

_HOURS = '--hours "Mon-Fri 08:00-16:00"'
_OPEN_END = re.compile(r"9999-?12-?31( .*)?|31\W?12\W?9999|12\W?31\W?9999|2958465")  # business programs' "no date"
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")  # a spreadsheet's number for a day
_ELAPSED = re.compile(r"-.*|(?:2[4-9]|[3-9]\d|\d{3,}):.*|.*day.*")  # no time of day


class Moments(NamedTuple):
    times: list[int | None]  # for each job, in millionths
    dates: tuple[datetime | None, ...] = ()


class Timing:
    def __init__(self, times: Table, durations: Durations, calendar: Calendar | None, options: ReadOptions) -> None:
        self._durations, self._unit, self._calendar, self._options = durations, durations.unit, calendar, options
        self.clock: Clock | None = None
        self.default = ""  # what a planner's default chose
        self._asked = False
        if options.start is None and not (calendar and options.planner):
            return
        if calendar is None or self._unit not in UNIT_SECONDS:
            raise InputError(f"a plan with dates needs {self._lacking()}", times.path)
        if options.start is None:
            start = calendar.next_opening(datetime.now().replace(microsecond=0))
            self.default = f"The plan starts at the next opening, {start:%a %Y-%m-%d %H:%M}; --start sets another time."
        else:
            start = start_moment(options.start, calendar)
        self.clock = Clock(calendar, start, self._unit)

    def _lacking(self) -> str:
        """All that dates still need, with the options that give it."""
        needs, cures = [], []
        if self._calendar is None:
            needs.append("working hours")
            cures.append(_HOURS)
        if self._options.start is None and not self._options.planner:
            needs.append("a start")
            cures.append(f"--start {date.today()}T08:00")
        if not self._unit:
            needs.append("the unit of the times")
            cures += self._durations.unit_cures("min")
        elif self._unit not in UNIT_SECONDS:
            return (
                f"times in hours, minutes or seconds, since the length of the {self._unit} is not known; convert them"
            )
        return f"{listed(needs)}. For example, add {' '.join(cures)}"

    def doubt_unused(self, table: Table) -> None:
        if self._calendar and not self.clock and not self._asked:
            table.notes.doubt(f"the working hours were not used: a plan with dates needs {self._lacking()}")

    def moments(self, column: JobColumn, others: list[str]) -> Moments:
        """`others` are cells that help to tell the day from the month."""
        column = column._replace(
            cells={row: cell for row, cell in column.cells.items() if not _OPEN_END.fullmatch(cell)}
        )
        texts = dict.fromkeys(column.cells.values())
        dated = [cell for cell in texts if is_date(cell)]
        if not dated or (len(dated) < len(texts) and all(map(str.isdigit, texts))):
            if not (decoded := self._decoded(column)):
                return Moments(column.values(lambda row: _working_time(column, row)))
            column = decoded
        if (clock := self.clock) is None:
            self._asked = True
            row = next(row for row, cell in column.cells.items() if cell == dated[0])
            cause = f"found the calendar date {quoted(dated[0])}, and dates need {self._lacking()}"
            raise column.table.error(cause, row, column.at)
        reader, is_due = DateReader(column.cells.values(), others), column.role == "due"
        days = column.values(lambda row: reader.read(column.cells[row]))
        if reader.doubt:
            column.table.notes.doubt(f"the column {column.table.title(column.at)}: {reader.doubt}")
        times = {day: round(clock.working_time(day, day_ends=is_due) * ONE) for day in set(days) if day}
        ends = {day: day if isinstance(day, datetime) else clock.end_of_day(day) for day in times}
        return Moments([times[day] if day else None for day in days], tuple(ends[day] if day else None for day in days))

    def _decoded(self, column: JobColumn) -> JobColumn | None:
        """A date that lost its format is a large number, and would make every job early."""
        table, coded = column.table, {row: looks_like_coded_date(cell) for row, cell in column.cells.items()}
        if table.columns.units[column.at] or 4 * sum(map(bool, coded.values())) <= 3 * len(coded):
            return None
        row = next(filter(coded.get, coded))
        cause = f"numbers such as {column.cells[row]} look like calendar dates ({coded[row]})"
        stated = table.unit_cure(column.at, SYMBOLS[self._unit or "minutes"])
        cure = f"If they are working times from the start, give their unit: {stated}"
        are_serials = all(map(_SERIAL.fullmatch, column.cells.values())) and all(coded.values())
        if self.clock and are_serials:
            table.doubt(f"{cause}, and were read so. {cure}", row, column.at)
            days = {row: float(cell.replace(",", ".")) for row, cell in column.cells.items()}
            return column._replace(cells={row: cell_of(day, "yyyy-mm-dd") for row, day in days.items()})
        advice = "Write them as dates, such as 2027-01-08"
        if float(column.cells[row].replace(",", ".")) > MAX_TIME:
            raise table.error(f"{cause}. {advice}", row, column.at)
        if self.clock:
            raise table.error(f"{cause}. {advice}. {cure}", row, column.at)
        advice = f"Dates need {self._lacking()}" if are_serials else advice
        table.doubt(f"{cause}, but were read as working times. {advice}. {cure}", row, column.at)
        table.columns.doubted.add(column.at)
        self._asked = True
        return None


def _working_time(column: JobColumn, row: int) -> int:
    table, durations, at, cell = column.table, column.source.durations, column.at, column.cells[row]
    noun, unit = f"{column.role} date", durations.unit
    if isinstance(cell, ShownCell) and cell.affix and len(measures(cell.label)) != 1:
        expected = "a date, or the working time from the start"
        raise InputError(f"found {cell}, whose number format shows it with {cell.affix!r}; expected {expected}")
    if ":" in cell and not (durations.typed or table.columns.units[at] or _is_elapsed(column, cell)):
        cure = f"If it is the working time from the start: {table.unit_cure(at, 'h:mm')}"
        raise InputError(f"found {quoted(cell)}, which may be a time of day; expected a date with it. {cure}")
    if cell.replace(" ", "").isalpha():
        expected = "a date, such as 2027-01-08, or a number for the working time from the start"
        raise InputError(f"found {quoted(cell)}; expected {expected}")
    overdue = cell[:1] in "-\u2212" and not cell[1:].replace(".", "", 1).isdigit()
    amount, *others = durations.amounts(cell[1:].strip() if overdue else cell, row, at)
    if others:
        raise InputError(f"found {quoted(cell)}; expected one number")
    sign = -1 if overdue else 1
    if not amount.unit:
        value = sign * durations.reader.signed(amount.number.replace("\u2212", "-"))
        if durations.converted:
            cure = f"give its unit, as with {table.unit_cure(at, SYMBOLS[unit])}"
            raise InputError(f"found {quoted(cell)} beside times in several units; {cure}")
        if durations.typed and value and at not in table.columns.doubted:
            cause = f"the column {table.title(at)} has no unit, and was taken in {unit}"
            table.notes.doubt(f"{cause}. {unit_choice(table, at, unit)}")
            table.columns.doubted.add(at)
        return value
    if amount.stated != unit and {amount.stated, unit} & {"days", "weeks"}:
        times = f"times in {unit}" if unit else "times without a unit"
        cause = f"found a {noun} in {amount.stated} beside {times}, and a working day has no fixed length"
        raise InputError(f"{cause}; write dates, such as 2027-01-08, or give both the same unit in their titles")
    if not unit:
        cures = " ".join(durations.unit_cures(SYMBOLS[amount.stated]))
        if amount.typed:
            raise InputError(f"found {quoted(cell)} beside times without a unit; give theirs, as with {cures}")
        cause = f"the times have no unit, and were taken in {amount.stated}, as the {noun}s are"
        table.notes.doubt(f"{cause}; give theirs, as with {cures}", "unit")
    elif amount.stated != unit:
        table.notes.remark(f"{noun}s were converted to {unit}")
    return sign * durations.reader.signed(durations.converted_number(amount))


def _is_elapsed(column: JobColumn, cell: str) -> bool:
    return isinstance(cell, DurationCell) or any(map(_ELAPSED.fullmatch, column.cells.values()))
