"""Which --rename would make a header of titles that are not known. It is only ever suggested, never applied."""

import itertools
import re
from collections.abc import Callable, Sequence

from fdafsp_cli.formats.plans.headers.columns import Columns
from fdafsp_cli.formats.plans.headers.header import Layout, Miss
from fdafsp_cli.formats.plans.headers.layouts import CALENDAR, CHANGEOVERS, ORDERS, TIMES
from fdafsp_cli.formats.plans.headers.renames import rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key
from fdafsp_cli.formats.plans.headers.wide import machine_columns, may_be_time
from fdafsp_cli.formats.plans.messages.hints import hinted_role, title_as
from fdafsp_cli.formats.plans.tables.shop import likely_assembly
from fdafsp_cli.formats.plans.values.dates import is_date, weekday_of
from fdafsp_cli.formats.plans.values.labels import is_time_like
from fdafsp_cli.formats.sheets.cells import Sheet

_SAMPLE = 500  # rows
_ROLES = {"calendar": ("day", "start", "end"), "changeovers": ("from", "to", "time")}


def header_cure(
    sheet: Sheet, miss: Miss, layout: Layout, others: Sequence[tuple[Sheet, Miss]] = (), *, dated: bool = False
) -> str:
    """Empty where the cells give no hint.

    The cure for the times covers their orders and calendar, if those are among `others`. A `dated` plan needs a unit.
    """
    if any(map(is_time_like, miss.titles.written[1:])) and not miss.roles:
        return "If this row holds data, put a row of titles above it"
    guess, rest = _Guess(sheet, miss), [_Guess(*other) for other in others]
    if layout is TIMES:
        for other, each in zip(others, rest, strict=True):
            if likely_layout(*other) is CALENDAR:
                each.side_table(CALENDAR)
        guess.times(rest, "minutes" if dated or any(each.has_dates for each in (guess, *rest)) else "")
    elif layout is ORDERS:
        guess.orders()
    else:
        guess.side_table(layout)
    cures = " ".join(cure for each in (guess, *rest) for cure in each.cures)
    return ". ".join(filter(None, (*guess.advice, cures and f"Say which column is which, as with {cures}")))


def likely_layout(sheet: Sheet, miss: Miss) -> Layout | None:
    """By its cells: a calendar has weekdays, and changeovers have two columns with the same names."""
    names = [{cell for cell in cells if not is_time_like(cell)} for cells in _Guess(sheet, miss).cells.values()][:6]
    if any(weekday_of(re.split(r"\W", cell)[0]) is not None for cells in names[:1] for cell in cells):
        return CALENDAR
    return CHANGEOVERS if any(len(a & b) > 1 for a, b in itertools.combinations(names, 2)) else None


class _Guess:
    def __init__(self, sheet: Sheet, miss: Miss) -> None:
        self._columns = columns = Columns(miss.titles, Sheet(sheet.rows[: miss.row + _SAMPLE]), miss.row)
        self.cures, self.advice = list[str](), list[str]()
        self.cells = {at: list(columns.cells(at)) for at in range(len(columns.texts))}
        taken = columns.known.keys() | columns.titles.left_out
        self._free = [at for at, cells in self.cells.items() if cells and at not in taken]
        self._hints = {at: hinted_role(columns.texts[at]) for at in self._free}

    @property
    def has_dates(self) -> bool:
        """Due dates or release dates, or the days of a calendar."""
        roles = self._hints | {at: title.role for at, title in self._columns.known.items()}
        firsts = [(role, cell) for at, role in roles.items() for cell in self.cells[at][:1]]
        return any(role == "end" or (role in ("due", "release") and is_date(cell)) for role, cell in firsts)

    def is_numeric(self, column: int) -> bool:
        cells = self.cells[column]
        return 2 * sum(is_time_like(cell) and not is_date(cell) for cell in cells) > len(cells)

    def _variety(self, column: int) -> int:
        return len(set(self.cells[column]))

    def _find(self, role: str, fits: Callable[[int], bool] | None = None) -> int | None:
        """The column that has the role, or else a free one that fits: by its title, or else the first."""
        if (at := self._columns.claim(role, beside=("product",))) is not None:
            return at
        fitting = [at for hint in (role, "") for at in filter(fits, self._free) if self._hints[at] == hint]
        return next(iter(fitting), None)

    def _give(self, column: int | None, role: str, unit: str = "") -> None:
        if column in self._free:
            self._free.remove(column)
            self._columns.roles[role], title = column, self._columns.texts[column]
            self.cures.append(self._columns.titles.cure(column, title_as(role, title, unit)))
            if role == "time" and title_as(role, title, unit) != title_as(role, title):
                self.advice.append("Dates need the unit of the times, so write (h) for (min) if they are hours")

    def take(self, role: str, fits: Callable[[int], bool] | None = None, unit: str = "") -> int | None:
        self._give(at := self._find(role, fits or (lambda _: True)), role, unit)
        return at

    def _take_hinted(self, *roles: str, unit: str = "") -> None:
        for role in roles:
            self.take(role, lambda at: bool(self._hints[at]), unit)

    def _holding(self, names: set[str]) -> int | None:
        """The first column whose cells are mostly among these names."""
        counts = {at: sum(cell in names for cell in cells) for at, cells in self.cells.items()}
        return next((at for at, count in counts.items() if 2 * count > len(self.cells[at])), None)

    def side_table(self, layout: Layout) -> None:
        """A calendar or changeovers. Without all their columns, there is no cure."""
        for role in _ROLES[layout.kind]:
            if self.take(role, self.is_numeric if role in ("time", "start", "end") else None) is None:
                self.cures.clear()
                return

    def orders(self, key: int | None = None, role: str = "product") -> None:
        """`key` is the column that the times go by."""
        self._give(key, role)
        self.take("job")
        self._take_hinted("product", "quantity", "due")

    def times(self, others: list["_Guess"], unit: str) -> None:
        if self._is_transposed():
            self.advice.append("Its rows are machines. Transpose it, so that each row is a job")
            return
        if "job" not in self._hints.values():
            self._hints |= {at: "job" for at in self._free if self._hints[at] == "product"}
        if (job := self._find("job", lambda _: True)) is None:
            return
        self._give(job, self._cure_orders(job, others))
        self._columns.roles["job"] = job
        has_times = any(title.role == "time" for title in self._columns.known.values())
        if self._variety(job) == len(self.cells[job]) and not has_times and self._columns.claim("machine") is None:
            self._take_hinted("quantity", "due")
            if len(names := list(machine_columns(self._columns))) > 1:
                self._name_assembly(names)
            return
        self._free.sort(key=lambda at: (self.is_numeric(at), not self._tells_rows_apart(job, at)))
        machine = self.take("machine")
        self._free.sort(key=lambda at: (-self._variety(at), -at))
        self._take_times(unit)
        self._take_hinted("quantity", "due")
        if machine is not None and self.cures and self.cells[machine] and not self.is_numeric(machine):
            titles = self._columns.titles
            self._name_assembly(
                [titles.renames.name(cell, titles.scope) for cell in dict.fromkeys(self.cells[machine])]
            )

    def _cure_orders(self, key: int, others: list["_Guess"]) -> str:
        """What the times go by: `product`, if another table has their names beside its jobs."""
        for other in others:
            if (at := other._holding(set(self.cells[key]))) is not None and not other._names_families(at):
                title = other._columns.known.get(at)
                is_job = title.rank_as("product") is None if title else not at and other._hints.get(at) != "product"
                role = "job" if is_job or other._hints.get(at) == "job" else "product"
                other.orders(at, role)
                return role
        return "product" if hinted_role(self._columns.texts[key]) == "product" else "job"

    def _names_families(self, column: int) -> bool:
        """Changeovers have the same names in a second column, or as titles."""
        own = set(self.cells[column])
        rivals = [self._columns.texts, *(cells for at, cells in self.cells.items() if at != column)]
        return not self.is_numeric(column) and any(own.intersection(cells) for cells in rivals)

    def _take_times(self, unit: str) -> None:
        texts, numeric = self._columns.texts, list(filter(self.is_numeric, self._free))
        if self.take("time", lambda at: at in numeric and may_be_time(texts[at]), unit) is not None:
            self._take_hinted("setup", "unit", unit=unit)
        elif numeric:
            title, at = self._columns.titles.shown(numeric[0]), numeric[0]
            self.advice.append(f"Add a column of times, unless {title} has the time of each whole job")
            self._give(at, "time", unit)

    def _name_assembly(self, machines: list[str]) -> None:
        if not any(loose_key(name) in ASSEMBLY_NAMES for name in machines):
            self.cures.append(rename_option(likely_assembly(machines), "assembly"))

    def _is_transposed(self) -> bool:
        first, *others = self.cells.values()
        has_assembly = any(loose_key(name) in ASSEMBLY_NAMES for name in first)
        are_times = bool(others) and all(map(self.is_numeric, range(1, len(self.cells))))
        return has_assembly and are_times and len(set(first)) == len(first)

    def _tells_rows_apart(self, job: int, column: int) -> bool:
        return len(set(zip(self.cells[job], self.cells[column], strict=False))) > self._variety(job)
