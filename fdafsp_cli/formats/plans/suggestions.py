"""Which --rename would make a header of titles that are not known. It is only ever suggested, never applied."""

import itertools
import re
from collections.abc import Callable

from fdafsp_cli.formats.plans.columns import Columns
from fdafsp_cli.formats.plans.dates import is_date, weekday_of
from fdafsp_cli.formats.plans.header import Layout, Miss
from fdafsp_cli.formats.plans.labels import is_time_like
from fdafsp_cli.formats.plans.layouts import CALENDAR, CHANGEOVERS
from fdafsp_cli.formats.plans.renames import rename_option
from fdafsp_cli.formats.plans.shop import likely_assembly
from fdafsp_cli.formats.plans.vocabulary import ASSEMBLY_NAMES, loose_key
from fdafsp_cli.formats.plans.wide import machine_columns, may_be_time
from fdafsp_cli.formats.sheets.cells import Sheet

_SAMPLE = 500  # rows
_ROLES = {"orders": ("job",), "calendar": ("day", "start", "end"), "changeovers": ("from", "to", "time")}


def header_cure(sheet: Sheet, miss: Miss, layout: Layout) -> str:
    """Empty where the cells give no hint."""
    if any(map(is_time_like, miss.titles.written[1:])) and not miss.roles:
        return ""
    guess = _Guess(Columns(miss.titles, Sheet(sheet.rows[: miss.row + _SAMPLE]), miss.row))
    if layout.kind == "times":
        guess.times()
    else:
        for role in _ROLES[layout.kind]:
            if guess.take(role, guess.is_numeric if role in ("time", "start", "end") else lambda _: True) is None:
                return ""
    return f"Say which column is which, as with {' '.join(guess.cures)}" if guess.cures else ""


def likely_layout(sheet: Sheet, miss: Miss) -> Layout | None:
    """By its cells: a calendar has weekdays, and changeovers have two columns with the same names."""
    columns = Columns(miss.titles, Sheet(sheet.rows[: miss.row + _SAMPLE]), miss.row)
    names = [{cell for cell in columns.cells(at) if not is_time_like(cell)} for at in range(len(columns.texts))][:6]
    if any(weekday_of(re.split(r"\W", cell)[0]) is not None for cells in names[:1] for cell in cells):
        return CALENDAR
    return CHANGEOVERS if any(len(a & b) > 1 for a, b in itertools.combinations(names, 2)) else None


class _Guess:
    def __init__(self, columns: Columns) -> None:
        self._columns, self.cures = columns, list[str]()
        self._cells = {at: list(columns.cells(at)) for at in range(len(columns.texts))}
        taken = columns.known.keys() | columns.titles.left_out
        self._free = [at for at, cells in self._cells.items() if cells and at not in taken]

    def is_numeric(self, column: int) -> bool:
        return 2 * sum(is_time_like(cell) and not is_date(cell) for cell in self._cells[column]) > len(
            self._cells[column]
        )

    def _variety(self, column: int) -> int:
        return len(set(self._cells[column]))

    def take(self, role: str, fits: Callable[[int], bool]) -> int | None:
        """The column that has the role, or else the first free one that fits."""
        if (at := self._columns.claim(role)) is None and (at := next(filter(fits, self._free), None)) is not None:
            self._free.remove(at)
            self._columns.roles[role] = at
            self.cures.append(self._columns.titles.cure(at, role))
        return at

    def times(self) -> None:
        if (job := self.take("job", lambda _: True)) is None:
            return
        has_times = any(title.role == "time" for title in self._columns.known.values())
        if self._variety(job) == len(self._cells[job]) and not has_times and self._columns.claim("machine") is None:
            names = list(machine_columns(self._columns))
            if len(names) > 1 and not any(loose_key(name) in ASSEMBLY_NAMES for name in names):
                self.cures.append(rename_option(likely_assembly(names), "assembly"))
            return
        self._free.sort(key=lambda at: (self.is_numeric(at), not self._tells_rows_apart(job, at)))
        machine = self.take("machine", lambda _: True)
        self._free.sort(key=lambda at: (-self._variety(at), -at))
        self.take("time", lambda at: self.is_numeric(at) and may_be_time(self._columns.texts[at]))
        if machine is not None and not self.is_numeric(machine):
            titles = self._columns.titles
            names = [titles.renames.name(cell, titles.scope) for cell in dict.fromkeys(self._cells[machine])]
            if self.cures and names and not any(loose_key(name) in ASSEMBLY_NAMES for name in names):
                self.cures.append(rename_option(likely_assembly(names), "assembly"))

    def _tells_rows_apart(self, job: int, column: int) -> bool:
        return len(set(zip(self._cells[job], self._cells[column], strict=False))) > self._variety(job)
