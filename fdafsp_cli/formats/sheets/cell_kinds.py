"""The cells of a workbook or a DataFrame, as text that remembers what kind of value it came from."""

import datetime
import numbers
from decimal import Decimal

import numpy as np

from fdafsp_cli.formats.sheets.number_formats import Clock, affix, clock_kind, displayed

PLACEHOLDER = (
    "a formula that was saved with a placeholder for its value; open and save the file in a spreadsheet "
    "(in LibreOffice, recalculate with Ctrl+Shift+F9 first)"
)
UNSAVED = "a formula without a saved value; open and save the file in a spreadsheet, or format it as text"
ERROR = "a spreadsheet error; correct its formula"
WRAPPED = "which its format shows without the whole days; format the cell as [h]:mm, or as a number"
EPOCH, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)  # a workbook's day 0
_DATE = "a date or a time of day; format the cell as a number or as text, and type it again"


class NumberCell(str):
    """A cell that was stored as a number: its point is a decimal point, whatever the locale."""

    __slots__ = ()


class ShownCell(NumberCell):
    """A number that its format displays otherwise, such as 7 as WO-0007, or 30 as 30 min."""

    shown: str
    label: str  # how the format would display 1, which shows a unit even where the number is rounded
    affix: str  # what it shows beside the number, such as kg, $ or %


class DoubtfulZero(NumberCell):
    """A formula's saved value of 0, which may be a placeholder."""


class DurationCell(str):
    """The text h:mm:ss of a timedelta, or of a cell shown as [h]:mm. Unlike other such text, it is no time of day."""

    __slots__ = ()


class FaultyCell(str):
    """A cell that is neither text, a number nor a duration. It is an error only in a column that is used."""

    cause: str


class DateCell(FaultyCell):
    """Its text is ISO. Its value has no hour at midnight, and is None if the number is too large for a date."""

    cause = _DATE
    value: datetime.date | datetime.time | None = None


def faulty(value: object, cause: str) -> FaultyCell:
    cell = FaultyCell(value)
    cell.cause = cause
    return cell


def cell_of(value: object, number_format: str = "General", epoch: datetime.datetime = EPOCH) -> str:
    """A duration, or a time of day, becomes the text h:mm:ss."""
    if isinstance(value, str | bool):
        text = str(value).strip()
        return displayed(text, number_format) if text else ""
    if isinstance(value, np.timedelta64 | np.datetime64):  # NumPy counts a timedelta64 among the integers
        return _numpy_cell(value)
    if isinstance(value, numbers.Real | Decimal):
        return _number_cell(value, number_format, epoch)
    if isinstance(value, datetime.timedelta):
        return DurationCell(_duration(value.total_seconds()))
    if isinstance(value, datetime.time):
        return _duration(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    return _date_cell(value) if isinstance(value, datetime.date) else str(value).strip()


def _numpy_cell(value: np.timedelta64 | np.datetime64) -> str:
    if isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
        return faulty(value, "which has no fixed length; give it in hours, minutes or seconds")
    plain = value.astype(f"{value.dtype.kind}8[us]").item()
    return DateCell(value) if isinstance(plain, int) else "" if plain is None else cell_of(plain)


def _number_cell(value: numbers.Real | Decimal, number_format: str, epoch: datetime.datetime) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)  # spreadsheets keep 15 digits
    if clock := clock_kind(number_format):
        days = float(value)
        if clock is Clock.DATE:
            return _serial_date(days, epoch)
        if clock is Clock.ELAPSED:
            return DurationCell(_duration(days * 86_400))
        return faulty(text, WRAPPED) if days >= 1 else _duration(days * 86_400)
    shown, beside = displayed(Decimal(text), number_format) or text, affix(number_format)
    if shown == text and not beside:
        return NumberCell(text)
    cell = ShownCell(text)
    cell.shown, cell.label, cell.affix = shown, displayed(Decimal(1), number_format), beside
    return cell


def _serial_date(days: float, epoch: datetime.datetime) -> DateCell:
    try:
        moment = epoch + datetime.timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return DateCell(days)
    if not 0 <= days < 1:
        return _date_cell(moment)
    cell = DateCell(_duration(round(days * 86_400)))
    cell.value = moment.time()
    return cell


def _date_cell(value: datetime.date) -> DateCell:
    if isinstance(value, datetime.datetime):  # perhaps a Timestamp
        value = datetime.datetime(*value.timetuple()[:6], tzinfo=value.tzinfo)
        value = value if value.tzinfo or value.time() != datetime.time() else value.date()
    cell = DateCell(value)
    cell.value = value
    return cell


def _duration(seconds: float) -> str:
    minutes, milliseconds = divmod(round(abs(seconds) * 1000), 60_000)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
