"""The cells of a workbook or a DataFrame, as text that remembers what kind of value it came from."""

import datetime
import numbers
from decimal import Decimal

from fdafsp_cli.formats.sheets.number_formats import Clock, clock_kind, displayed

PLACEHOLDER = (
    "a formula that was saved with a placeholder for its value; open and save the file in a spreadsheet "
    "(in LibreOffice, recalculate with Ctrl+Shift+F9 first)"
)
_DATE = "a date or a time of day; format the cell as a number or as text, and type it again"
_WRAPPED = "which its format shows without the whole days; format the cell as [h]:mm, or as a number"


class NumberCell(str):
    """A cell that was stored as a number: its point is a decimal point, whatever the locale."""

    __slots__ = ()


class ShownCell(NumberCell):
    """A number that its format displays otherwise, such as 7 as WO-0007, or 30 as 30 min."""

    shown: str
    label: str  # how the format would display 1, which shows a unit even where the number is rounded


class DoubtfulZero(NumberCell):
    """A formula's saved value of 0, which may be a placeholder."""


class FaultyCell(str):
    """A cell that is neither text, a number nor a duration. It is an error only in a column that is used."""

    cause: str


class DateCell(FaultyCell):
    cause = _DATE


def faulty(value: object, cause: str) -> FaultyCell:
    cell = FaultyCell(value)
    cell.cause = cause
    return cell


def cell_of(value: object, number_format: str = "General") -> str:
    """A duration becomes the text h:mm:ss."""
    if isinstance(value, str | bool):
        text = str(value).strip()
        return displayed(text, number_format) if text else ""
    if isinstance(value, numbers.Real | Decimal):
        return _number_cell(value, number_format)
    if isinstance(value, datetime.timedelta):
        return _duration(value.total_seconds())
    if isinstance(value, datetime.time):
        return _duration(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
    return DateCell(value) if isinstance(value, datetime.date) else str(value).strip()


def _number_cell(value: numbers.Real | Decimal, number_format: str) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)  # spreadsheets keep 15 digits
    if clock := clock_kind(number_format):
        days = float(value)
        if clock is Clock.DATE:
            return _date(days)
        return faulty(text, _WRAPPED) if clock is Clock.DAY and days >= 1 else _duration(days * 86_400)
    shown, label = displayed(Decimal(text), number_format) or text, displayed(Decimal(1), number_format)
    if shown == text and not any(map(str.isalpha, label)):
        return NumberCell(text)
    cell = ShownCell(text)
    cell.shown, cell.label = shown, label
    return cell


def _date(serial: float) -> DateCell:
    if 0 <= serial < 1:
        return DateCell(_duration(serial * 86_400))
    try:
        return DateCell(datetime.date(1899, 12, 30) + datetime.timedelta(serial))
    except OverflowError:
        return DateCell(serial)


def _duration(seconds: float) -> str:
    minutes, milliseconds = divmod(round(abs(seconds) * 1000), 60_000)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
