"""Writing sheets in which numbers are numbers, dates are dates, and text is never anything else."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import count
from typing import IO, Any

from xlsxwriter import Workbook

from fdafsp_cli.formats.sheets.cells import plain_cell, safe_cell
from fdafsp_cli.handover.plan import Status
from fdafsp_cli.handover.tables import Column, Table, decimals, is_text
from fdafsp_cli.handover.words import Figure, Value
from fdafsp_cli.model.risk import Chance

HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F"}
_FILLS = {Status.LATE: "#FADBD8", Status.LIKELY_LATE: "#FDE3C8", Status.AT_RISK: "#FFF2CC"}
_MOST_ROWS = 1_000_000  # of a sheet; a longer table goes on in another
_TITLE_LENGTH, _WIDEST_COLUMN, _UPRIGHT_WIDTH = 31, 110, 100
_HEADER_POINTS = 32
_NOT_IN_A_TITLE = re.compile(r"[\\/?*:\[\]\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DAY_ZERO, _DAY, _MOMENT = datetime(1899, 12, 30), "ddd d mmm yyyy", "ddd d mmm yyyy hh:mm"


def stored(value: Value) -> tuple[str | float, str]:
    """What a cell holds for a value, and its number format. That of a plain number is left empty."""
    if isinstance(value, Chance):  # a spreadsheet would round 99.96% up to a certainty
        *word, percentage = str(value).split()
        if word:
            return round(float(percentage[:-1]) / 100, 3), f'"{word[0]} "0.0%'
        return value.share, "0%" if value.certain else "0.0%"
    if isinstance(value, Figure):
        return value.number, value.number_format
    if isinstance(value, date):
        moment, shown = (value, _MOMENT) if isinstance(value, datetime) else (datetime.combine(value, time()), _DAY)
        return (moment - _DAY_ZERO) / timedelta(1), shown
    if isinstance(value, int | float):
        return value, ""
    words = str(value).encode(errors="backslashreplace").decode()
    # Reading takes one apostrophe off '=1. The format keeps =1 from becoming a formula after an edit.
    return words if plain_cell(words) == words else safe_cell(words), "@"


class Book:
    """Rows must be written in order."""

    def __init__(self, file: IO[bytes], *, streamed: bool) -> None:
        """Streaming needs little memory, but an open temporary file for each sheet."""
        self._book = Workbook(file, {"constant_memory": True} if streamed else {"in_memory": True})
        self._book.set_properties({"author": "fdafsp"})
        self._styles: dict[tuple, Any] = {}
        self._titles = {"history"}  # Excel keeps this one for itself

    def close(self) -> None:
        self._book.close()

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(properties)
        return self._styles[key]

    def add_sheet(self, name: str, widths: list[float]) -> Any:
        """Its title is as near to the name as spreadsheets allow. It prints one page wide."""
        title = base = _NOT_IN_A_TITLE.sub(" ", name)[:_TITLE_LENGTH].strip("' ") or "Factory"
        for number in count(2):
            if title.casefold() not in self._titles:
                break
            title = f"{base[: _TITLE_LENGTH - 3 - len(str(number))]} ({number})"
        self._titles.add(title.casefold())
        sheet = self._book.add_worksheet(title)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.5, right=0.5)
        sheet.set_header("&L&A")
        sheet.set_footer("&R&P / &N")
        return sheet

    def writer(self, sheet: Any, value: Value, **style: Any) -> tuple[Callable[..., Any], Any, Any]:
        """The method that writes a value, and its two arguments after the row and the column."""
        if value is None:
            return sheet.write_blank, None, self.style(**style)
        content, number_format = stored(value)
        if isinstance(value, date):
            number_format = style.get("num_format", number_format)
        write = sheet.write_string if isinstance(content, str) else sheet.write_number
        if isinstance(content, str) and content.startswith("<r>"):  # older XlsxWriters take it for markup
            write = partial(_write_in_parts, sheet)
        return write, content, self.style(**style | ({"num_format": number_format} if number_format else {}))

    def put(self, sheet: Any, row: int, column: int, value: Value, **style: Any) -> None:
        write, *arguments = self.writer(sheet, value, **style)
        write(row, column, *arguments)

    def add_table(self, name: str, table: Table, *, grouped_by: tuple[str, ...] = (), unprinted: int = 0) -> None:
        """A frozen header in row 1. Where rows are grouped, it has filters, and a line sets off each group.

        The last `unprinted` columns are outside the print area.
        """
        columns = list(table.columns.values())
        looks: list[dict[str, Any]] = [
            {"align": "left" if is_text(column) else "right", "indent": 1, "num_format": _number_format(column)}
            for column in columns
        ]
        widths = [
            _width(title, column, look["num_format"]) + bool(grouped_by)
            for (title, column), look in zip(table.columns.items(), looks, strict=True)
        ]
        for first in range(0, len(columns[0]), _MOST_ROWS):
            sheet = self.add_sheet(name, widths)
            sheet.repeat_rows(0)
            sheet.set_row(0, _HEADER_POINTS)
            if unprinted:
                sheet.freeze_panes(1, 2)
                sheet.print_area(0, 0, len(columns[0]), len(columns) - unprinted - 1)
            if sum(widths[: len(columns) - unprinted]) > _UPRIGHT_WIDTH:
                sheet.set_landscape()
            for at, (title, look) in enumerate(zip(table.columns, looks, strict=True)):
                self.put(sheet, 0, at, title, **look | HEADING, text_wrap=True, valign="top")
            part = slice(first, first + _MOST_ROWS)
            if grouped_by:
                sheet.autofilter(0, 0, len(columns[0][part]), len(columns) - 1)
            groups = list(zip(*(table.columns[title][part] for title in grouped_by), strict=True))
            self._add_rows(sheet, [column[part] for column in columns], looks, _row_styles(table, groups))

    def _add_rows(self, sheet: Any, columns: list[Column], looks: list[dict], styles: list[tuple]) -> None:
        """Choosing a cell's format takes longer than writing it, so that is done once for each distinct value."""
        known: dict[tuple, list[dict]] = {style: [{} for _ in columns] for style in set(styles)}
        for row, (values, style) in enumerate(zip(zip(*columns, strict=True), styles, strict=True), 1):
            for at, (value, writers) in enumerate(zip(values, known[style], strict=True)):
                if value is not None or style:
                    if value not in writers:
                        writers[value] = self.writer(sheet, value, **looks[at], **dict(style))
                    write, content, cell_style = writers[value]
                    write(row, at, content, cell_style)


def _write_in_parts(sheet: Any, row: int, column: int, words: str, style: Any) -> None:
    sheet.write_rich_string(row, column, words[:1], words[1:2], words[2:], style)


def _number_format(column: Column) -> str:
    """A column of times within one year leaves the year out."""
    dates = [value for value in set(column) if isinstance(value, date)]
    if not dates:
        return f"{0:.{decimals(column)}f}"
    if not isinstance(dates[0], datetime):
        return _DAY
    return _MOMENT if len({each.year for each in dates}) > 1 else _MOMENT.replace(" yyyy", "")


def _row_styles(table: Table, groups: list[tuple]) -> list[tuple]:
    if groups:
        line = (("top", 1), ("top_color", "#9AA5B5"))
        return [line if group != before else () for group, before in zip(groups, [groups[0], *groups], strict=False)]
    statuses = table.statuses or [None] * len(next(iter(table.columns.values())))
    return [(("bg_color", _FILLS[status]),) if status in _FILLS else () for status in statuses]


def _width(title: str, column: Column, number_format: str) -> float:
    """In characters. A title wraps between words."""
    values, digits = set(column) - {None}, decimals(column)
    if any(isinstance(value, date) for value in values):
        values = {number_format + "."}
    shown = (f"{value:.{digits}f}" if isinstance(value, int | float) else str(value) for value in values)
    return min(_WIDEST_COLUMN, 3 + max(1 + max(map(len, title.split(" "))), len(title) // 2 + 3, *map(len, shown)))
