"""Dates and times of day as people write them. Errors give the cause and the cure, and the caller adds the cell."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import DateCell, FaultyCell
from fdafsp_cli.model.calendar import DAY, Calendar

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_WEEKDAY_NAMES = (
    "monday mon mo montag lundi lunes",
    "tuesday tues tue tu di dienstag mardi martes",
    "wednesday weds wed we mi mittwoch mercredi miercoles",
    "thursday thurs thur thu th do donnerstag jeudi jueves",
    "friday fri fr freitag vendredi viernes",
    "saturday sat sa samstag samedi sabado",
    "sunday sun su so sonntag dimanche domingo",
)
_MONTH_NAMES = (
    "january jan januar janvier janv enero ene",
    "february feb februar fevrier fevr febrero",
    "march mar marz mrz mars marzo",
    "april apr avril avr abril abr",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet juil julio",
    "august aug aout agosto ago",
    "september sept sep septembre septiembre",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez decembre diciembre dic",
)
_WEEKDAY = {name: at for at, names in enumerate(_WEEKDAY_NAMES) for name in names.split()}
_MONTH = {name: at for at, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_HOUR = re.compile(r"(\d\d?)(?:[:.h]?([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?|h|uhr)?")
_NAME, _DAY = rf"(?P<name>{'|'.join(_MONTH)})\.?", r"(?P<d>\d\d?)(?:st|nd|rd|th|er|\.)?"
_YEAR, _GAP = r"(?:,?[ /-]?(?:de )?(?P<y>\d{4}|\d\d(?![:.]\d| ?[ap]m)))?", r"(?:[ /-]| of | de )?"
_SPELLINGS = [
    re.compile(rf"(?:(?P<weekday>{'|'.join(_WEEKDAY)})\.?,? )?{spelling}(?:(?:t|,? (?:at )?)(?P<hour>\d.*))?")
    for spelling in (
        r"(?P<y>\d{4})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[.日일]?",
        r"(?P<y>20\d\d)(?P<m>0[1-9]|1[0-2])(?P<d>[0-2]\d|3[01])",
        r"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{4}|\d\d)",
        r"(?P<d>\d\d?)(?:/\d\d?|\.\d\d?\.)",  # without a year
        rf"(?P<y>\d{{4}})[ /-]{_NAME}[ /-]{_DAY}",
        _DAY + _GAP + _NAME + _YEAR,
        _NAME + _GAP + _DAY + _YEAR,
    )
]
_ZONE = re.compile(r".*\d ?(?:z|utc|gmt|[+-]\d\d:?\d\d)")
_EXAMPLE = "such as 2027-01-08 or 2027-01-08 15:00"
_NO_ZONES = "which has a time zone; expected the local time, without one"
_YEARS = range(1970, 2200)


class _Spelling(NamedTuple):
    days: dict[str, date]  # by the order of its parts, such as "dmy"; empty if there is no such day
    mark: str  # between its numbers, where their order is open
    hour: str
    has_year: bool


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(text.casefold().removeprefix("'").split()))
    return unicodedata.normalize("NFC", "".join(each for each in letters if not unicodedata.combining(each)))


def weekday_of(text: str) -> int | None:
    """Monday is 0."""
    name = _folded(text).removesuffix(".")
    return _WEEKDAY.get(name, _WEEKDAY.get(name.removesuffix("s")))


def time_of_day(text: str) -> int | None:
    """The seconds since midnight of 8:00, 08.30, 0830, 8 or 4 pm, up to 24:00."""
    if not (found := _HOUR.fullmatch(_folded(text))):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found[4] == "p")
    seconds = hour * 3600 + minute * 60 + second
    return seconds if seconds <= DAY else None


@functools.lru_cache(maxsize=4096)
def _spelling(text: str) -> _Spelling | None:
    folded = _folded(text)
    if not (found := next(filter(None, (each.fullmatch(folded) for each in _SPELLINGS)), None)):
        return None
    parts = found.groupdict("")
    if mark := parts.get("mark", ""):
        a, b, c = (int(parts[key]) for key in "abc")
        orders = {"dmy": (c, b, a), "mdy": (c, a, b)}
        if c < 100 and 20 <= a < 70 and (mark == "-" or c < 20):
            orders["ymd"] = a, b, c
    elif parts.get("y"):
        orders = {"ymd": (int(parts["y"]), _MONTH.get(parts.get("name", "")) or int(parts["m"]), int(parts["d"]))}
    else:
        orders = {}
    days = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError):
            meant = date(year + 2000 * (year < 100), month, day)
            if _WEEKDAY.get(parts["weekday"]) in (None, meant.weekday()):
                days[order] = meant
    return _Spelling(days, mark, parts["hour"], bool(orders))


def is_date(cell: str) -> bool:
    """Whether a cell was meant as a date, though it may be a wrong one. 10/12/15 is one, and no three times."""
    return isinstance(cell, DateCell) or (len(cell) < 60 and _spelling(cell) is not None)


def looks_like_coded_date(cell: str) -> str:
    """What a bare number may be, other than a working time; empty if nothing."""
    if not re.fullmatch(r"\d{5,13}(?:[.,]\d+)?", cell):
        return ""
    number = float(cell.replace(",", "."))
    if 43_831 <= number < 54_789:  # the years 2020 to 2049
        return f"a spreadsheet's number for {date(1899, 12, 30) + timedelta(number)}"
    for per_second, unit in ((1, "seconds"), (1000, "milliseconds")):
        if 1.57e9 <= number / per_second < 2.53e9:
            return f"{date(1970, 1, 1) + timedelta(seconds=number / per_second)} in {unit} since 1970"
    for layout in {6: ("%y%m%d", "%d%m%y", "%m%d%y"), 8: ("%Y%m%d", "%d%m%Y", "%m%d%Y")}.get(len(cell), ()):
        with suppress(ValueError):
            if 2020 <= (day := datetime.strptime(cell, layout).date()).year < 2050:
                return f"the date {day} without its separators"
    return ""


class DateReader:
    """Reads the dates of one column. They, and `others` of its table, settle the order of day and month.

    `doubt` says what was assumed, if anything.
    """

    def __init__(self, cells: Iterable[str], others: Iterable[str] = ()) -> None:
        own = _spellings(cells)
        self._orders: dict[str, set[str]] = {}  # those that fit all dates with a mark
        for spelling in (*own.values(), *_spellings(others).values()):
            if spelling.mark and spelling.days:
                self._orders.setdefault(spelling.mark, set(spelling.days)).intersection_update(spelling.days)
        if "dmy" in self._orders.get(".", ()):  # where dates have points, the month never comes first
            self._orders["."].discard("mdy")
        # Exports add midnight to every date.
        self._days_only = bool(own) and all(each.hour and time_of_day(each.hour) == 0 for each in own.values())
        self.doubt = ""
        if self._days_only:
            self.doubt = (
                f"all its dates have the hour 00:00, as {next(iter(own))!r} has, and were read as days without an "
                "hour; remove the hours, or write 00:01 if the start of the day is meant"
            )

    def read(self, cell: str) -> date:
        """A datetime if the cell has an hour. A spreadsheet stores a day as its midnight, so that is no hour."""
        if isinstance(cell, DateCell) and isinstance(cell.value, date):
            return _checked(cell.value, cell)
        if isinstance(cell, DateCell):
            raise InputError(f"found {cell!r}, which has no day; expected a date, {_EXAMPLE}")
        if isinstance(cell, FaultyCell):
            raise InputError(f"found {cell!r}, {cell.cause}")
        if not is_date(cell) or not (spelling := _spelling(cell)):
            coded = looks_like_coded_date(cell)
            found = f"{cell!r}, which may be {coded}" if coded else repr(cell[:40])
            raise InputError(f"found {found}; expected a date, {_EXAMPLE}")
        day = _checked(self._day(cell, spelling), cell)
        if not spelling.hour or self._days_only:
            return day
        if (seconds := time_of_day(spelling.hour)) is None:
            fault = _NO_ZONES if _ZONE.fullmatch(spelling.hour) else f"with no hour of the day; write it as {day} 15:00"
            raise InputError(f"found {cell!r}, {fault}")
        return datetime.combine(day, time()) + timedelta(seconds=seconds)

    def _day(self, cell: str, spelling: _Spelling) -> date:
        if not spelling.has_year:
            raise InputError(f"found {cell!r}, which has no year; write it in full, {_EXAMPLE}")
        if not spelling.days:
            raise InputError(f"found {cell!r}, but there is no such day; expected a date, {_EXAMPLE}")
        orders = self._orders.get(spelling.mark, spelling.days)
        if not orders and len(set(spelling.days.values())) > 1:
            fault = "among dates of which some have the day first, and some the month"
            raise InputError(f"found {cell!r} {fault}; write them all as year-month-day, such as 2027-01-08")
        first, *others = days = sorted({day for order, day in spelling.days.items() if not orders or order in orders})
        if others:
            either = " or ".join(
                f"{day.day} {_MONTH_NAMES[day.month - 1].split()[0].title()} {day.year}" for day in days
            )
            raise InputError(f"found {cell!r}, which could be {either}; write {' or '.join(map(str, days))}")
        return first


def _spellings(cells: Iterable[str]) -> dict[str, _Spelling]:
    texts = dict.fromkeys(cell for cell in cells if not isinstance(cell, FaultyCell))
    return {text: spelling for text in texts if is_date(text) and (spelling := _spelling(text))}


def _checked(moment: date, cell: str) -> date:
    if isinstance(moment, datetime) and moment.tzinfo:
        raise InputError(f"found {cell!r}, {_NO_ZONES}")
    if moment.year not in _YEARS:
        cure = "If it stands for no date, leave the cell empty"
        raise InputError(f"found {cell!r}; expected a year from {_YEARS[0]} to {_YEARS[-1]}. {cure}")
    return moment


def parse_date(value: str | date, option: str = "--start") -> date:
    """An option's date, which is a datetime if it has an hour."""
    try:
        if isinstance(value, date):
            return _checked(value, str(value))
        text = value if isinstance(value, DateCell) else str(value).strip()
        return DateReader((), [text]).read(text)  # as no column's date, so that midnight is meant
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def start_moment(value: str | date, calendar: Calendar) -> datetime:
    """The start of a plan. A day without an hour starts with its first shift."""
    start = parse_date(value)
    if isinstance(start, datetime):
        return datetime(*start.timetuple()[:6])
    return calendar.next_opening(datetime.combine(start, time()))
