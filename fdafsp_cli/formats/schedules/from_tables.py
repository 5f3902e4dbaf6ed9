"""Schedules as tables: a list of factory and job, a timetable, or the sheet of jobs in a plan's workbook."""

import itertools
import re
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.renames import Renames, rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import squashed
from fdafsp_cli.formats.plans.messages.notes import row_numbers, were_not_read
from fdafsp_cli.formats.plans.tables.shop import slips
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import DateReader, is_date
from fdafsp_cli.formats.plans.values.labels import is_total_label
from fdafsp_cli.formats.plans.values.times import TimeReader, quoted
from fdafsp_cli.formats.schedules.edits import doubt_edits
from fdafsp_cli.formats.schedules.sheet import SUMMARY_SHEET, choose_columns, find_schedule, is_own, summary_settings
from fdafsp_cli.formats.schedules.stated import Outline, ScheduleFile
from fdafsp_cli.formats.sheets.cell_kinds import DateCell
from fdafsp_cli.formats.sheets.cells import read_sheets
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.wording import counted

_CLOCK = re.compile(r"(\d+):(\d\d)(?::(\d\d))?")
_ORDERING = re.compile(r"start|begin|finish|\bend|complet|sequen|seq\b|order|prio|rank|queue|step|turn|slot|pos\b|#")
_NO_ORDER = ("due", "weight", "quantity", "release", "time", "setup", "factories", "family")


class _Entry(NamedTuple):
    row: int
    factory: str
    job: str


class ScheduleTable:
    """Read in two steps, since its outline says how to read the plan, and the plan which column has the jobs."""

    def __init__(self, path: Path, renames: Renames) -> None:
        self._sheets = read_sheets(path)
        self._table = table = find_schedule(path, self._sheets, renames)
        labels: dict[str, str] = {}
        for entry in _entries(table, quiet=True):
            labels.setdefault(entry.factory.casefold(), entry.factory)
        self.outline = Outline(list(labels.values()), len(labels), summary_settings(path, self._sheets))

    def stated(self, instance: Instance, *, declared: bool) -> ScheduleFile:
        """In each factory, jobs run in the order of their rows, unless a column gives their positions.

        Unless the factories' names were `declared` elsewhere, a misspelt one would count as a factory.
        """
        table, roles = self._table, self._table.columns.roles
        choose_columns(table, instance)
        entries = _once_each(table, _entries(table)) if "machine" in roles else _entries(table)
        groups: dict[str, list[_Entry]] = defaultdict(list)
        for entry in entries:
            groups[entry.factory.casefold()].append(entry)
        lists = _by_position(table, list(groups.values())) if "position" in roles else list(groups.values())
        if not declared and not self.outline.is_numbered(instance.factories):
            _doubt_slips(table, lists)
        self._note_unread(lists)
        if is_own(table.columns.titles.read):
            doubt_edits(table, {each.job: each.row for each in entries}, instance)
        size = f"{counted(len(entries), 'job')} in {counted(len(lists), 'factory', 'factories')}"
        source = f" from the sheet {table.sheet.name!r}" if table.sheet.name else ""
        table.tell(f"read {size}{source}, {'by position' if 'position' in roles else 'in the order of the rows'}")
        outline = self.outline._replace(labels=[group[0].factory for group in lists], lists=len(lists))
        names, lines = (
            [[each.job for each in group] for group in lists],
            [each.row for group in lists for each in group],
        )
        return ScheduleFile(table.path, names, lines, outline)

    def _note_unread(self, lists: list[list[_Entry]]) -> None:
        """A timetable's other columns, and those of a plan's workbook, are figures that follow from the order."""
        table, columns = self._table, self._table.columns
        filled = {
            at for group in lists for each in group for at, cell in enumerate(table.sheet.rows[each.row - 1]) if cell
        }
        unread = sorted(filled - columns.used - columns.titles.left_out)
        if unread and _start_column(table) is None:
            names, own = list(map(table.title, unread)), is_own(columns.titles.read)
            figures = f"the columns from {names[0]} to {names[-1]} were not read: figures follow from the order"
            table.notes.remark(figures if own and len(names) > 2 else were_not_read("column", names))
            for at in () if own or "position" in columns.roles else unread:
                if _gives_other_order(table, lists, at):
                    cause = f"the jobs run in the order of the rows, but the column {table.title(at)} gives another"
                    cure = (
                        f"To keep the rows' order: {table.cure(at)}. To go by that column: {table.cure(at, 'position')}"
                    )
                    table.doubt(f"{cause}. {cure}", table.header.last, at)
        others = [sheet for sheet in self._sheets if sheet is not table.sheet and any(map(any, sheet.rows))]
        if names := [repr(sheet.name) for sheet in others if sheet.name != SUMMARY_SHEET]:
            table.notes.remark(f"{were_not_read('sheet', names)}, so changes there do not count")


def _entries(table: Table, *, quiet: bool = False) -> list[_Entry]:
    """A factory may be named only in its first row. If others are named in each, an empty cell is an error."""
    entries: list[_Entry] = []
    skipped = [row for row in table.filled if row < table.header.first]
    unnamed, factory, repeated = [], "", False
    for row in table.rows:
        own, job = table.name(row, "factory"), table.name(row, "job")
        if not job or (repeated and not own and is_total_label(job)):
            factory = own or factory
            skipped.append(row)
            continue
        repeated |= bool(entries) and own == entries[-1].factory
        unnamed += [] if own else [row]
        entries.append(_Entry(row, factory := own or factory, job))
    if not entries:
        raise InputError("found no rows under the header; expected one for each job", table.path, table.header.last)
    if unnamed and (repeated or not entries[0].factory):
        cause = "found no name; expected a factory in every row, or only in the first of each"
        raise table.error(cause, unnamed[0], table.columns.roles["factory"])
    if unnamed and not quiet:
        table.notes.remark("a row without a factory belongs to the factory above it")
    if skipped and not quiet:
        table.notes.remark(f"skipped {row_numbers(skipped)}, without a job")
    return entries


def _doubt_slips(table: Table, lists: list[list[_Entry]]) -> None:
    groups = {group[0].factory: group for group in lists}
    for name, meant in slips({name: len(group) for name, group in groups.items()}):
        cause = f"{quoted(name)} was read as a factory of its own. If it is one, name them all with --factories"
        cure = f"If it is {quoted(meant)}: {rename_option(name, meant)}"
        table.doubt(f"{cause}. {cure}", groups[name][0].row, table.columns.roles["factory"])


def _start_column(table: Table) -> int | None:
    """Of a timetable that this program wrote."""
    return next((at for at, title in enumerate(table.columns.titles.read) if squashed(title) == "startlikely"), None)


def _numbers(table: Table, rows: list[int], column: int) -> dict[int, float]:
    """By row, what a column's numbers, hours or dates sort by."""
    dates, numbers = DateReader((), (table.raw(row, column) for row in rows)), {}
    for row in rows:
        cell = raw if isinstance(raw := table.raw(row, column), DateCell) else table.cell(row, column)
        try:
            if clock := _CLOCK.fullmatch(cell):
                numbers[row] = sum(int(part or 0) / 60**power for power, part in enumerate(clock.groups()))
            elif is_date(cell) and not cell.rstrip(".").replace(".", "", 1).isdigit():
                moment = dates.read(cell)
                moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
                numbers[row] = (moment - datetime.min).total_seconds()
            else:
                numbers[row] = float(TimeReader.check(re.sub(r"^['#]|(?:st|nd|rd|th)$", "", cell).replace(",", ".")))
        except InputError as error:
            raise table.error(str(error), row, column) from None
    return numbers


def _once_each(table: Table, entries: list[_Entry]) -> list[_Entry]:
    """A timetable has a job once for each machine. All must agree on its factory and on the order."""
    roles, start = table.columns.roles, _start_column(table)
    starts = _numbers(table, [each.row for each in entries], start) if start and "position" not in roles else {}
    firsts: dict[str, _Entry] = {}
    latest: dict[tuple[str, str], _Entry] = {}  # by factory and machine
    for entry in entries:
        first = firsts.setdefault(entry.job, entry)
        if first.factory.casefold() != entry.factory.casefold():
            cause = f"found job {quoted(entry.job)} in {quoted(entry.factory)}, but in {quoted(first.factory)}"
            raise table.error(f"{cause} in row {first.row}; move all of a job's rows", entry.row, roles["factory"])
        queue = entry.factory.casefold(), table.name(entry.row, "machine")
        if (before := latest.get(queue)) and "position" not in roles:
            if firsts[before.job].row >= first.row:
                cause = f"found job {quoted(entry.job)} again, or after {quoted(before.job)} on this machine only"
                raise table.error(f"{cause}; expected one order on all machines of a factory", entry.row, roles["job"])
            if starts and starts[entry.row] < starts[before.row]:
                cause = f"the times disagree with the order of the rows, as in row {entry.row}, and were not read"
                table.notes.doubt(cause, "times")
        latest[queue] = entry
    return list(firsts.values())


def _by_position(table: Table, groups: list[list[_Entry]]) -> list[list[_Entry]]:
    column = table.columns.roles["position"]
    positions = _numbers(table, [each.row for group in groups for each in group], column)
    lists = [sorted(group, key=lambda each: positions[each.row]) for group in groups]
    by_rows = f"to go by the rows, delete the column or give {table.cure(column)}"
    for before, entry in (pair for group in lists for pair in itertools.pairwise(group)):
        if positions[before.row] == positions[entry.row]:
            found = f"position {table.raw(entry.row, column)} in {quoted(entry.factory)}"
            cure = f"renumber them (2.5 goes between 2 and 3). Or, {by_rows}"
            raise table.error(f"found {found} again, after row {before.row}; {cure}", entry.row, column)
    if lists != groups and column not in table.columns.titles.renamed:
        table.notes.doubt(f"the rows are in another order than their positions, which were followed; {by_rows}")
    return lists


def _gives_other_order(table: Table, groups: list[list[_Entry]], column: int) -> bool:
    """Whether its title speaks of an order or its cells count the jobs off, and it sorts the rows otherwise."""
    title, text = table.columns.known.get(column), "".join(table.columns.titles.read[column : column + 1]).lower()
    if title and title.role in _NO_ORDER:
        return False
    with suppress(InputError):
        numbers = _numbers(table, [each.row for group in groups for each in group], column)
        runs = [[numbers[each.row] for each in group] for group in groups]
        if any(run != sorted(run) for run in runs) and all(len(set(run)) == len(run) for run in runs):
            is_hour = any(":" in cell for cell in table.columns.cells(column))
            named = is_hour or (_ORDERING.search(text) and not (title and title.role == "job"))
            return bool(named) or _count_off(runs) or _count_off([list(numbers.values())])
    return False


def _count_off(runs: list[list[float]]) -> bool:
    """1, 2, 3 or 10, 20, 30, in any order, perhaps from 0."""
    return any(
        all(sorted(run) == [step * (first + at) for at in range(len(run))] for run in runs)
        for step in (1, 10)
        for first in (0, 1)
    )
