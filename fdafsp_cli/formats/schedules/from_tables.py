"""Schedules as tables: a list of factory and job, a timetable, or the sheet of jobs in a schedule's workbook."""

import itertools
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.header import listing
from fdafsp_cli.formats.plans.labels import is_total_label
from fdafsp_cli.formats.plans.notes import Notes, counted, listed, row_numbers, were_not_read
from fdafsp_cli.formats.plans.times import TimeReader, quoted
from fdafsp_cli.formats.plans.vocabulary import squashed, understood, words
from fdafsp_cli.formats.schedules.stated import ScheduleFile, Settings
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell
from fdafsp_cli.formats.sheets.cells import Sheet, letters, name_in, read_sheets

JOBS_SHEET = "Jobs"
SUMMARY_SHEET = "Summary"

_POSITIONS = ("position", "pos", "sequence", "seq", "sequenceno", "seqno", "rank", "slot")
_SETTINGS = {squashed(key): key for key in Settings._fields}
_SEARCHED_ROWS = 100


class _Entry(NamedTuple):
    row: int
    factory: str
    job: str


@dataclass
class _List:
    path: Path
    sheet: Sheet
    header: int  # its row; 0 if there is none
    columns: dict[str, int]
    notes: Notes = field(default_factory=Notes)

    @property
    def titles(self) -> list[str]:
        return self.sheet.rows[self.header - 1] if self.header else []

    def cell(self, row: int, role: str) -> str:
        cells, at = self.sheet.rows[row - 1], self.columns.get(role)
        cell = cells[at] if at is not None and at < len(cells) else ""
        if isinstance(cell, FaultyCell):
            raise self.error(f"found {quoted(cell)}, {cell.cause}", row, role)
        return cell

    def error(self, cause: str, row: int, role: str) -> InputError:
        sheet = f"sheet {self.sheet.name!r}, " if self.sheet.name else ""
        return InputError(f"{sheet}cell {letters(self.columns[role])}{row} ({role}): {cause}", self.path, row)

    def number(self, row: int, role: str) -> Decimal:
        cell = self.cell(row, role)
        try:
            return TimeReader.check(cell.removeprefix("'").replace(",", "."))
        except InputError as error:
            raise self.error(str(error), row, role) from None


def read_table_schedule(path: Path) -> ScheduleFile:
    """In each factory, jobs run in the order of their rows, unless a column gives their positions."""
    sheets = read_sheets(path)
    table = _find_list(path, sheets)
    entries = _entries(table)
    if "machine" in table.columns:
        entries = _once_each(table, entries)
    groups: dict[str, list[_Entry]] = defaultdict(list)
    for entry in entries:
        groups[entry.factory.casefold()].append(entry)
    lists = [_by_position(table, group) if "position" in table.columns else group for group in groups.values()]
    _note_unread(table, sheets, entries)
    size = f"{counted(len(entries), 'job')} in {counted(len(lists), 'factory', 'factories')}"
    source = f" from the sheet {table.sheet.name!r}" if table.sheet.name else ""
    order = "by position" if "position" in table.columns else "in the order of the rows"
    table.notes.tell(path, f"read {size}{source}, {order}")
    names = [[entry.job for entry in group] for group in lists]
    lines = [entry.row for group in lists for entry in group]
    return ScheduleFile(path, names, lines, [group[0].factory for group in lists], _settings(path, sheets))


def _find_list(path: Path, sheets: list[Sheet]) -> _List:
    filled = [(sheet, _filled_rows(sheet)[:_SEARCHED_ROWS]) for sheet in sheets]
    found = [each for sheet, rows in filled if (each := _list_in(path, sheet, rows))]
    found = [each for each in found if each.sheet.name.casefold() == JOBS_SHEET.casefold()] or found
    if len(found) > 1:
        names = listed(repr(each.sheet.name) for each in found)
        raise InputError(f"found a schedule in each of the sheets {names}; name the one to read {JOBS_SHEET!r}", path)
    if found:
        return found[0]
    expected = "expected a header with the columns factory and job"
    rows = [(row, sheet.rows[row - 1]) for sheet, rows in filled for row in rows]
    if not rows:
        raise InputError(f"the file is empty; {expected}", path)
    row, cells = max(rows, key=lambda pair: sum(bool(understood(cell)) for cell in pair[1]))
    sheet, *others = [sheet for sheet, rows in filled if rows]
    if not others and max(map(len, sheet.rows)) == 2 and not _has_title(rows[0][1]):
        table = _List(path, sheet, 0, {"factory": 0, "job": 1})
        table.notes.remark("without a header, the first column was taken as factory and the second as job")
        return table
    raise InputError(f"found {listing(cells)}; {expected}", path, row)


def _has_title(cells: list[str]) -> bool:
    return any(title and title.role in ("factory", "job") for title in map(understood, cells))


def _counts_up(sheet: Sheet, header: int, column: int) -> bool:
    cells = {cells[column] for cells in sheet.rows[header:] if column < len(cells)} - {""}
    return "1" in cells and all(cell.replace(".", "", 1).isdigit() for cell in cells)


def _filled_rows(sheet: Sheet) -> list[int]:
    return [row for row, cells in enumerate(sheet.rows, 1) if any(cells)]


def _list_in(path: Path, sheet: Sheet, rows: list[int]) -> _List | None:
    for row in rows:
        claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for at, cell in enumerate(sheet.rows[row - 1]):
            if title := understood(cell):
                claims[title.role].append((title.rank, at))
            elif squashed(cell) in (*_POSITIONS, "startlikely"):
                claims["position" if squashed(cell) in _POSITIONS else "start"].append((0, at))
        if "job" in claims and "factory" in claims:
            # Beside the jobs, a column `Order` holds their positions or else the numbers of their orders.
            for rank, at in sorted(claims["job"])[1:]:
                if (
                    "position" not in claims
                    and "order" in words(sheet.rows[row - 1][at])
                    and _counts_up(sheet, row, at)
                ):
                    claims["position"].append((rank, at))
            roles = [role for role in ("factory", "job", "position", "machine", "start") if role in claims]
            table = _List(path, sheet, row, {role: min(claims[role])[1] for role in roles})
            for role in roles:
                if [rank for rank, _ in claims[role]].count(min(claims[role])[0]) > 1:
                    raise table.error(f"found the column {role!r} twice; rename one", row, role)
            return table
    return None


def _entries(table: _List) -> list[_Entry]:
    """A factory may be named only in its first row. If others are named in each, an empty cell is an error."""
    titles = table.titles
    rows = [row for row in _filled_rows(table.sheet) if table.sheet.rows[row - 1] != titles]
    entries: list[_Entry] = []
    skipped, unnamed, factory, repeated = [], [], "", False
    for row in rows:
        own, job = (name_in(table.cell(row, role)) if row > table.header else "" for role in ("factory", "job"))
        if not job or (repeated and not own and is_total_label(job)):
            factory = own or factory
            skipped.append(row)
            continue
        repeated |= bool(entries) and own == entries[-1].factory
        unnamed += [] if own else [row]
        entries.append(_Entry(row, factory := own or factory, job))
    if not entries:
        raise InputError("found no rows under the header; expected one for each job", table.path, table.header)
    if unnamed and (repeated or not entries[0].factory):
        cause = "found no name; expected a factory in every row, or only in the first of each"
        raise table.error(cause, unnamed[0], "factory")
    if unnamed:
        table.notes.remark("a row without a factory belongs to the factory above it")
    if skipped:
        table.notes.remark(f"skipped {row_numbers(skipped)}, without a job")
    return entries


def _once_each(table: _List, entries: list[_Entry]) -> list[_Entry]:
    """A timetable has a job once for each machine. All must agree on its factory and on the order."""
    firsts: dict[str, _Entry] = {}
    latest: dict[tuple[str, str], _Entry] = {}  # by factory and machine
    for entry in entries:
        first = firsts.setdefault(entry.job, entry)
        if first.factory.casefold() != entry.factory.casefold():
            cause = f"found job {quoted(entry.job)} in {quoted(entry.factory)}, but in {quoted(first.factory)}"
            raise table.error(f"{cause} in row {first.row}; move all of a job's rows", entry.row, "factory")
        queue = entry.factory.casefold(), table.cell(entry.row, "machine")
        if (before := latest.get(queue)) and "position" not in table.columns:
            if firsts[before.job].row >= first.row:
                cause = f"found job {quoted(entry.job)} again, or after {quoted(before.job)} on this machine only"
                raise table.error(f"{cause}; expected one order on all machines of a factory", entry.row, "job")
            if "start" in table.columns and table.number(entry.row, "start") < table.number(before.row, "start"):
                cause = f"the times disagree with the order of the rows, as in row {entry.row}, and were not read"
                table.notes.doubt(cause, "times")
        latest[queue] = entry
    return list(firsts.values())


def _by_position(table: _List, group: list[_Entry]) -> list[_Entry]:
    positions = {entry: table.number(entry.row, "position") for entry in group}
    ordered = sorted(group, key=positions.__getitem__)
    for before, entry in itertools.pairwise(ordered):
        if positions[before] == positions[entry]:
            cause = f"found position {positions[entry]} in {quoted(entry.factory)} again, after row {before.row}"
            cure = "renumber them (2.5 goes between 2 and 3), or delete the column to go by the order of the rows"
            raise table.error(f"{cause}; {cure}", entry.row, "position")
    if ordered != group:
        table.notes.doubt("the rows are in another order than their positions; to go by the rows, delete that column")
    return ordered


def _note_unread(table: _List, sheets: list[Sheet], entries: list[_Entry]) -> None:
    """A timetable's other columns are its own times, which follow from the order."""
    titles = table.titles
    filled = {at for entry in entries for at, cell in enumerate(table.sheet.rows[entry.row - 1]) if cell}
    if (unread := sorted(filled - set(table.columns.values()))) and "start" not in table.columns:
        names = [repr(titles[at]) if any(titles[at : at + 1]) else letters(at) for at in unread]
        is_workbook = table.sheet.name == JOBS_SHEET and "Completion" in titles
        figures = f"the columns from {names[0]} to {names[-1]} were not read: figures follow from the order"
        table.notes.remark(figures if is_workbook and len(names) > 2 else were_not_read("column", names))
    others = [sheet for sheet in sheets if sheet is not table.sheet and any(map(any, sheet.rows))]
    if names := [repr(sheet.name) for sheet in others if sheet.name != SUMMARY_SHEET]:
        table.notes.remark(f"{were_not_read('sheet', names)}, so changes there do not count")


def _settings(path: Path, sheets: list[Sheet]) -> Settings:
    rows = (row for sheet in sheets if sheet.name == SUMMARY_SHEET for row in sheet.rows if len(row) > 1)
    try:
        return Settings.parse({_SETTINGS[key]: row[1] for row in rows if (key := squashed(row[0])) in _SETTINGS})
    except InputError as error:
        raise InputError(f"sheet {SUMMARY_SHEET!r}: {error}", path) from None
