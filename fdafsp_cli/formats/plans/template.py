"""A small week as a workbook, for a planner to overwrite with their own."""

import io
from datetime import date, time, timedelta
from typing import Any, NamedTuple

from xlsxwriter import Workbook

_ROW_PIXELS, _HELP_PIXELS, _HELP_CHARACTERS = 20, 520, 84


class _Column(NamedTuple):
    title: str
    help: str
    number_format: str = "General"


class _Sheet(NamedTuple):
    name: str
    about: str
    columns: list[_Column]
    rows: list[tuple[Any, ...]]


def template_workbook(today: date) -> bytes:
    """Its dates are the working days after `today`, so that it plans as it is."""
    days = [day for count in range(1, 22) if (day := today + timedelta(count)).weekday() < 5]
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for sheet in (_orders(days), _routing(), _calendar(days), _changeovers()):
            _write(book, sheet)
    return content.getvalue()


def _orders(days: list[date]) -> _Sheet:
    columns = [
        _Column("job", "The order's number or name, once only."),
        _Column("product", "What is made. The sheet Routing must have it."),
        _Column("quantity", "The number of pieces."),
        _Column("due", "The due date. Without an hour, it is the end of that day's work.", "yyyy-mm-dd"),
        _Column("customer", "Shown in the plan, like any other column that you add."),
        _Column("weight", "How much it matters if the order is late. Empty is 1."),
        _Column("factory", "The factory that must make it. Empty allows any."),
        _Column("release", "The date on which its material is there. Empty is now.", "yyyy-mm-dd"),
        _Column("family", "The group that its changeovers go by, such as a material or a colour."),
        _Column("position", "For work that has started: 1, 2, ... in its factory. Otherwise empty."),
    ]
    rows = [
        ("WO-101", "Pump", 30, days[0], "Alder Water", None, "North", None, "Steel", 1),
        ("WO-102", "Valve", 80, days[1], "Birch Marine", None, "South", None, "Brass", 1),
        ("WO-103", "Gearbox", 20, days[1], "Cedar Mills", 3, None, None, "Steel", None),
        ("WO-104", "Pump", 45, days[2], "Birch Marine", None, None, None, "Brass", None),
        ("WO-105", "Valve", 120, days[2], "Alder Water", None, None, None, "Steel", None),
        ("WO-106", "Gearbox", 25, days[3], "Cedar Mills", 2, None, days[2], "Steel", None),
        ("WO-107", "Pump", 60, days[4], "Alder Water", None, None, None, "Steel", None),
        ("WO-108", "Valve", 100, days[4], "Birch Marine", None, None, days[3], "Brass", None),
    ]
    about = "A row for each order. Delete the columns that you don't need; job and product must stay."
    return _Sheet("Orders", about, columns, rows)


def _routing() -> _Sheet:
    columns = [
        _Column("product", "As in the sheet Orders."),
        _Column("machine", "Machines make a product's parts side by side. Then assembly joins them."),
        _Column("factory", "Where this row holds. Empty is every factory. These rows name the factories."),
        _Column("setup (min)", "The time to set the machine up, once for each order."),
        _Column("time per piece low (min)", "The time for one piece at best. May be empty, together with high."),
        _Column("time per piece likely (min)", "The usual time for one piece."),
        _Column("time per piece high (min)", "The time for one piece at worst. May be empty, together with low."),
    ]
    rows = [
        ("Pump", "Lathe", None, 20, 5.5, 6, 8),
        ("Pump", "Mill", None, 15, 3.5, 4, 5),
        ("Pump", "assembly", "North", 10, 4.5, 5, 6),
        ("Pump", "assembly", "South", 10, 5, 6, 7),
        ("Valve", "Lathe", None, 20, 2.5, 3, 4),
        ("Valve", "assembly", "North", 10, 1.5, 2, 2.5),
        ("Valve", "assembly", "South", 10, 1.5, 2, 2.5),
        ("Gearbox", "Lathe", None, 30, 9, 10, 13),
        ("Gearbox", "Mill", None, 30, 12, 14, 18),
        ("Gearbox", "assembly", "North", 15, 8, 9, 12),
        ("Gearbox", "assembly", "South", 15, 8, 9, 12),
    ]
    about = "A row for each product and machine that it uses. With one factory, empty the column factory."
    return _Sheet("Routing", about, columns, rows)


def _calendar(days: list[date]) -> _Sheet:
    columns = [
        _Column("day", "A weekday, a range of them, or a date, whose rows replace its weekday's.", "yyyy-mm-dd"),
        _Column("start", "When the shift starts. A closed day has neither a start nor an end.", "hh:mm"),
        _Column("end", "When it ends. An end before the start is on the next day.", "hh:mm"),
    ]
    rows = [
        ("Mon-Fri", time(8), time(12)),
        ("Mon-Thu", time(12, 30), time(16, 30)),
        ("Fri", time(12, 30), time(15)),
        (days[9], None, None),
    ]
    return _Sheet("Calendar", "A row for each shift. The date here is a holiday.", columns, rows)


def _changeovers() -> _Sheet:
    columns = [
        _Column("from", "The family that the machine made last, or start for its first order. Empty is any."),
        _Column("to", "The family that it makes next. Empty is any."),
        _Column("machine", "Where this row holds. Empty is every machine."),
        _Column("time (min)", "The time to change over, on top of the setup."),
    ]
    rows = [("Steel", "Brass", "Lathe", 45), ("Steel", "Brass", None, 15), ("Brass", "Steel", None, 20)]
    about = "The first row that matches holds, and any other change is free. Delete this sheet if you have none."
    return _Sheet("Changeovers", about, columns, rows)


def _write(book: Workbook, sheet: _Sheet) -> None:
    """Help stands in a text box and in the titles' comments, so that the cells hold nothing but the table."""
    page = book.add_worksheet(sheet.name)
    heading = book.add_format(
        {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "text_wrap": True, "valign": "vcenter"}
    )
    for at, column in enumerate(sheet.columns):
        cells = [row[at] for row in sheet.rows]
        width = max(10, min(len(column.title), 13) + 2, *(len(str(cell)) + 2 for cell in cells))
        style = book.add_format({"num_format": column.number_format, "align": "left"})
        page.set_column(at, at, width, style)
        page.write(0, at, column.title, heading)
        page.write_comment(0, at, column.help, {"x_scale": 2})
        page.write_column(1, at, cells, style)
    lines = [sheet.about, "", *(f"{column.title}: {column.help}" for column in sheet.columns)]
    height = _ROW_PIXELS * (1 + sum(1 + len(line) // _HELP_CHARACTERS for line in lines))
    looks = {"fill": {"color": "#FFF9E5"}, "line": {"color": "#D9CFA3"}, "font": {"size": 10}, "object_position": 3}
    box = {"width": _HELP_PIXELS, "height": height, "x_offset": 16, "y_offset": 8, **looks}
    page.insert_textbox(1, len(sheet.columns), "\n".join(lines), box)
    page.set_row(0, 32)
    page.freeze_panes(1, 0)
    page.set_landscape()
    page.fit_to_pages(1, 0)
