"""A list of holidays: a column of dates without hours, perhaps with a name for each."""

import re
from pathlib import Path

from fdafsp_cli.formats.plans.headers.columns import Columns
from fdafsp_cli.formats.plans.headers.header import Header, Layout
from fdafsp_cli.formats.plans.headers.renames import Renames
from fdafsp_cli.formats.plans.headers.titles import Titles
from fdafsp_cli.formats.plans.tables.calendar import is_dated
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import time_of_day
from fdafsp_cli.formats.sheets.cells import Sheet

HOLIDAYS = Layout("holidays", ("day",))
_SAYS_SO = re.compile(r"holiday|closed|closure|shut.?down|days?.off|non.?working|feiertag|f[eé]ri[eé]|festivo", re.I)


def find_holidays(path: Path, sheet: Sheet, renames: Renames) -> Table | None:
    """Dates alone are taken for holidays. Beside other columns, a title or the sheet's name must say that they are."""
    found = ((row, at) for row, cells in enumerate(sheet.rows[:10]) for at, cell in enumerate(cells) if is_dated(cell))
    if not (first := next(found, None)):
        return None
    (above, column), scope = first, sheet.name or path.name
    header = max((row for row in range(1, above + 1) if any(sheet.rows[row - 1][column : column + 1])), default=0)
    titles = Titles.of([sheet.rows[header - 1] if header else [""] * (column + 1)], renames, scope)
    table = Table(path, sheet, Header(header, header, Columns(titles, sheet, header)))
    table.columns.roles["day"] = column
    others = [cell for cells in sheet.rows[header:] for at, cell in enumerate(cells) if cell and at != column]
    if column in titles.left_out or any(is_dated(cell) or (":" in cell and time_of_day(cell)) for cell in others):
        return None
    if not _SAYS_SO.search(" ".join([scope, *titles.read, *(cell for cells in sheet.rows[:above] for cell in cells)])):
        if others or (header and column not in table.columns.known):
            return None
        cure = f"If they are, say {table.cure(column, 'holiday')}" if header else "If they are, title them Holiday"
        table.doubt(f"dates without hours were read as holidays. {cure}", above + 1, column)
    for keys in titles.renamed.values():
        renames.use(keys)
    return table
