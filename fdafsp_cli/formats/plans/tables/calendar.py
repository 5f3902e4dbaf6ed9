"""Working hours, from a table of day, start and end, a list of holidays, and --hours."""

import itertools
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import (
    WEEKDAYS,
    DateReader,
    is_date,
    looks_like_coded_date,
    time_of_day,
    weekday_of,
)
from fdafsp_cli.formats.plans.values.labels import DASHES
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import WRAPPED, DateCell, FaultyCell
from fdafsp_cli.model.calendar import DAY, Calendar, Shift
from fdafsp_cli.wording import listed

Day = int | date  # a weekday, from 0 for Monday, or a date

_CLOSED = {"", "closed", "off", "holiday", "none", *DASHES}
_GROUPS = {"daily": range(7), "every day": range(7), "weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6)}
_TO = r"\s*(?:[\u2013\u2014~]|\.\.+)\s*|\s+(?:-|to|until|through|thru|bis)\s+"
_RANGE, _DATE_RANGE = re.compile(rf"{_TO}|\s*-\s*", re.IGNORECASE), re.compile(_TO, re.IGNORECASE)
_AND = re.compile(r"\s*(?:[,;/&+]|\band\b)\s*", re.IGNORECASE)
_NEXT_DAYS = re.compile(r";|(?:(?<=[\dm])|(?<=closed)),\s*(?=(?:[a-z]{2}|\d{4}-)\S*\s)", re.IGNORECASE)
_NEXT_SPAN = re.compile(r"(?<=\d)\s+(?=\d[\d:]*-\d)")
_DECIMAL_HOUR = re.compile(r"0\.\d+|\d+\.(?:25|50)")  # 8.50 may be half past eight, and 0.25 a quarter of a day
_LONGEST_RANGE = 366  # in days
_HOUR = 3600
_EXAMPLE = '--hours "Mon-Fri 08:00-16:00"'


class _Origin(NamedTuple):
    """A row of the table, or one --hours."""

    table: Table | None
    row: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"row {self.row}" if self.table else f'--hours "{self.text}"'

    def error(self, cause: str, role: str) -> InputError:
        if self.table:
            return self.table.error(cause, self.row, self.table.columns.roles.get(role))
        return InputError(f"{self}: {cause}")

    def doubt(self, cause: str, role: str) -> None:
        if self.table:
            self.table.doubt(cause, self.row, self.table.columns.roles.get(role))
        else:
            warnings.warn(f"{self}: {cause}", InputWarning, stacklevel=2)


class _Row(NamedTuple):
    days: list[Day]
    shift: Shift | None  # None where they are closed
    origin: _Origin


def read_calendar(table: Table | None, hours: Sequence[str] = (), holidays: Table | None = None) -> Calendar | None:
    """--hours replaces the tables' rows for the days that it names."""
    if not (table or hours or holidays):
        return None
    given = _given_rows(hours)
    stored = [row for each in (table, holidays) if each for row in _table_rows(each)]
    days = _by_day(stored) | _by_day(given)
    if not any(days.values()):
        cure = f"add a row such as Mon-Fri, 08:00, 16:00, or give {_EXAMPLE}" if table else f"give {_EXAMPLE}"
        origin = (stored or given)[0].origin if stored or given else _Origin(table, table.header.last if table else 0)
        raise origin.error(f"the calendar never opens, since no day has hours; {cure}", "start")
    _check_overlaps(days)
    calendar = Calendar(
        tuple(_shifts(days.get(day, [])) for day in range(7)),
        tuple(sorted((day, _shifts(rows)) for day, rows in days.items() if isinstance(day, date))),
    )
    ours, theirs = ({day for row in rows if row.shift for day in row.days} & set(range(7)) for rows in (given, stored))
    if ours and theirs - {day for row in given for day in row.days}:
        given[0].origin.doubt(f"it replaces the calendar's rows only for its days: {calendar_text(calendar)}", "day")
    return calendar


def hours_beneath(earlier: Sequence[str], later: Sequence[str]) -> tuple[str, ...]:
    """What still holds of some --hours, where later ones replace them for the days that they name."""
    named, kept = {day for row in _given_rows(later) for day in row.days}, []
    for text in earlier:
        rows = _given_rows([text])
        if not any(day in named for row in rows for day in row.days):
            kept.append(text)
            continue
        for days, shift, _ in rows:
            left = [_name(day) for day in days if day not in named]
            groups = ["/".join(left)] if left and isinstance(days[0], int) else left
            kept += [f"{group} {_span(shift) if shift else 'closed'}" for group in groups]
    return tuple(kept)


def is_dated(cell: str) -> bool:
    """Whether it was meant as a date, or as a range of dates."""
    return is_date(cell) or all(map(is_date, _DATE_RANGE.split(cell)))


def calendar_text(calendar: Calendar) -> str:
    """Such as `Mon-Fri 08:00-12:00, 13:00-17:00; 2027-01-11 closed`."""
    parts = []
    for shifts, run in itertools.groupby(range(7), calendar.weekly.__getitem__):
        first, *others = (WEEKDAYS[day] for day in run)
        parts += [f"{'-'.join([first, *others[-1:]])} {', '.join(map(_span, shifts))}"] if shifts else []
    parts += [f"{day} {', '.join(map(_span, shifts)) or 'closed'}" for day, shifts in calendar.dated]
    return "; ".join(parts)


def _span(shift: Shift) -> str:
    start, end = shift[0], shift[1] - DAY * (shift[1] > DAY)
    return "-".join(f"{at // _HOUR:02}:{at // 60 % 60:02}" + f":{at % 60:02}" * bool(at % 60) for at in (start, end))


def _table_rows(table: Table) -> Iterator[_Row]:
    cells = {
        row: [table.raw(row, table.columns.roles.get(role)) for role in ("day", "start", "end")] for row in table.rows
    }
    dates = DateReader((), [end for day, _, _ in cells.values() for end in _DATE_RANGE.split(day)])
    for row, (day, start, end) in cells.items():
        if day or start or end:
            origin = _Origin(table, row)
            try:
                days = _days(day, dates)
            except InputError as error:
                raise origin.error(str(error), "day") from None
            yield _Row(days, _shift(start, end, origin), origin)


def _given_rows(hours: Sequence[str]) -> list[_Row]:
    return [row for text in hours for part in _NEXT_DAYS.split(text) for row in _option_rows(part.strip())]


def _option_rows(text: str) -> list[_Row]:
    """Days, and then `closed` or spans of hours with commas between them."""
    origin = _Origin(None, text=text)
    for gap in re.finditer(r"[,:]?\s+", text):
        day, rest = text[: gap.start()], _NEXT_SPAN.sub(", ", text[gap.end() :])
        spans = [["", ""]] if rest.lower() in _CLOSED else [_RANGE.split(span) for span in _AND.split(rest)]
        if all(len(span) == 2 and (not span[0] or time_of_day(span[0]) is not None) for span in spans):
            try:
                days = _days(day, DateReader((), _DATE_RANGE.split(day)))
            except InputError as error:
                raise origin.error(str(error), "day") from None
            return [_Row(days, _shift(start, end, origin), origin) for start, end in spans]
    raise origin.error(f"expected days and their hours, such as {_EXAMPLE}", "day")


def _days(cell: str, dates: DateReader) -> list[Day]:
    if not isinstance(cell, FaultyCell):
        if cell.lower() in _GROUPS:
            return list(_GROUPS[cell.lower()])
        with suppress(LookupError):
            return list(dict.fromkeys(day for part in _AND.split(cell) for day in _weekdays(part)))
    ends = [cell] if isinstance(cell, FaultyCell) else _DATE_RANGE.split(cell)
    if len(ends) > 2 or not all(
        isinstance(end, FaultyCell) or is_date(end) or looks_like_coded_date(end) for end in ends
    ):
        expected = "a weekday such as Mon, a range such as Mon-Fri, or a date such as 2027-01-11"
        raise InputError(f"found {quoted(cell) if cell else 'nothing'}; expected {expected}")
    first, last = (_whole_day(dates.read(end)) for end in (ends[0], ends[-1]))
    if not 0 <= (last - first).days <= _LONGEST_RANGE:
        raise InputError(f"found the range from {first} to {last}; expected its first day first, and at most a year")
    return [first + timedelta(count) for count in range((last - first).days + 1)]


def _weekdays(text: str) -> list[int]:
    ends = [weekday_of(name) for name in _RANGE.split(text)]
    if len(ends) > 2 or ends[0] is None or ends[-1] is None:
        raise LookupError(text)
    return [(ends[0] + count) % 7 for count in range((ends[-1] - ends[0]) % 7 + 1)]


def _whole_day(moment: date) -> date:
    if isinstance(moment, datetime) and moment.time() != time():
        raise InputError(f"found the hour {moment:%H:%M} in a day; put the hours under start and end")
    return date(moment.year, moment.month, moment.day)


def _shift(start: str, end: str, origin: _Origin) -> Shift | None:
    if start.lower() in _CLOSED and end.lower() in _CLOSED:
        return None
    opens, closes = _seconds(start, origin, "start"), _seconds(end, origin, "end")
    if opens == DAY:
        raise origin.error("found a shift that starts at 24:00; write 00:00, in a row for the next day", "start")
    if opens == closes == 0:
        cure = "write 24:00 as the end of a whole day, or no hours for a closed one"
        raise origin.error(f"found 00:00 to 00:00, which could be all day or nothing; {cure}", "end")
    shift = opens, closes + DAY * (closes <= opens)
    if opens == closes or (_HOUR <= closes < opens < 13 * _HOUR and "m" not in end.lower()):
        cure = "if they are meant otherwise, write them by the 24-hour clock, or none for a closed day"
        origin.doubt(f"the hours {_span(shift)} were read as a shift that ends on the next day; {cure}", "end")
    return shift


def _seconds(cell: str, origin: _Origin, role: str) -> int:
    if isinstance(cell, FaultyCell) and cell.cause == WRAPPED:  # 24:00, which is shown as 0:00
        return round(float(cell) * DAY) % DAY or DAY
    if isinstance(cell, FaultyCell) and not isinstance(cell, DateCell):
        raise origin.error(f"found {quoted(cell)}, {cell.cause}", role)
    if _DECIMAL_HOUR.fullmatch(cell) or (seconds := time_of_day(cell)) is None:
        expected = "a time of day such as 08:00 or 16:30. A closed day has neither a start nor an end"
        raise origin.error(f"found {quoted(cell) if cell else 'nothing'}; expected {expected}", role)
    return seconds


def _by_day(rows: list[_Row]) -> dict[Day, list[tuple[Shift, _Origin]]]:
    """Each day's shifts in order, and none for one that is said to be closed."""
    days: dict[Day, list[tuple[Shift, _Origin]]] = defaultdict(list)
    firsts: dict[Day, _Row] = {}
    for row in rows:
        for day in row.days:
            if ((first := firsts.setdefault(day, row)).shift is None) != (row.shift is None):
                closed, opened = (row, first) if first.shift else (first, row)
                cause = f"found {_name(day)} closed in {closed.origin}, but open in {opened.origin}"
                if opened.origin.table and opened.origin.table is not closed.origin.table:
                    cause += f" of {opened.origin.table.source}"
                raise row.origin.error(f"{cause}; take it out of one of them", "day")
            days[day] += [(row.shift, row.origin)] if row.shift else []
    return {day: sorted(shifts, key=lambda pair: pair[0]) for day, shifts in days.items()}


def _shifts(rows: list[tuple[Shift, _Origin]]) -> tuple[Shift, ...]:
    return tuple(shift for shift, _ in rows)


def _name(day: Day) -> str:
    return WEEKDAYS[day] if isinstance(day, int) else str(day)


def _check_overlaps(days: dict[Day, list[tuple[Shift, _Origin]]]) -> None:
    """A night shift may run into the next day's first, and that day or its own may be a date."""
    dated = [day for day in days if isinstance(day, date)]
    nights: list[tuple[Day, Day]] = [(day, (day + 1) % 7) for day in range(7)]
    nights += [(day + timedelta(offset), day + timedelta(offset + 1)) for day in dated for offset in (-1, 0)]
    for night in nights:
        shifts = [
            (start + offset, end + offset, f"{_name(day)} {_span((start, end))}", origin)
            for day, offset in zip(night, (0, DAY), strict=True)
            for (start, end), origin in days.get(day if day in days or isinstance(day, int) else day.weekday(), [])
        ]
        for (_, end, first, earlier), (start, _, second, later) in itertools.pairwise(shifts):
            if start < end:
                both = listed([f"{first} ({earlier})", f"{second} ({later})"])
                cure = "change the hours so that one ends before the other starts. One calendar holds for all machines"
                raise later.error(f"the shifts {both} overlap; {cure}", "start")
