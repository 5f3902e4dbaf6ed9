"""From rows to operations, each a job on a machine. Titles, headings and footnotes are told from them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import Stage
from fdafsp_cli.formats.plans.headers.vocabulary import understood
from fdafsp_cli.formats.plans.messages.notes import row_numbers
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.labels import DASHES, is_time_like, mentions_total
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell
from fdafsp_cli.formats.sheets.cells import name_in
from fdafsp_cli.wording import listed

_DITTO = ('"', "''", "\u3003", "\u201d")
_RULE = re.compile(r"[-=_\u2013\u2014 ]*")
_NUMBERS = re.compile(r"\d+")
_QUOTED_NOTES = 3


class Operation(NamedTuple):
    """Until totals are dropped, the job or the machine may be empty."""

    row: int
    job: str
    machine: str
    stage: Stage
    factory: str = ""


class Body(NamedTuple):
    operations: list[Operation]
    headings: dict[int, str]  # rows that name a job and no machine, and so may hold its due date or weight


def read_body(table: Table) -> Body:
    header, times = table.header, table.columns.times
    filled = table.filled
    above, below = [row for row in filled if row < header.first], [row for row in filled if row > header.last]
    timed = {row for row in below if any(is_time_like(table.raw(row, column)) for column in times)}
    timed -= {row for row in timed if _is_spare(table, row)}
    untimed = _sort_untimed(table, [row for row in below if row not in timed], timed)
    notes = {row for row, kind in untimed.items() if kind == "note"}
    body = Body([], {})
    for row, job, machine in _names(table, [row for row in below if row not in notes]):
        if untimed.get(row) == "heading":
            body.headings[row] = job
        else:
            body.operations.extend(_operations(table, row, job, machine))
    if not body.operations:
        cause = "found no rows under the header; expected one for each job and machine"
        raise InputError(cause, table.path, header.last)
    jobs = {operation.job for operation in body.operations}
    lone = {row: job for row, job in body.headings.items() if job not in jobs}
    _doubt_headings(table, lone, notes, jobs)
    note_text(table, sorted([*above, *notes, *lone]))
    check_widths(table, [row for row in below if row not in untimed])
    return body


def rows_by_stage(table: Table, operations: list[Operation]) -> dict[Stage, list[int]]:
    rows: dict[Stage, list[int]] = {stage: [] for stage in table.columns.stages}
    for operation in operations:
        rows[operation.stage].append(operation.row)
    return rows


def _is_spare(table: Table, row: int) -> bool:
    """A row that names nothing, and whose times are zeros or formulas that failed, as below a template's last job."""
    roles = table.columns.roles
    if table.raw(row, roles["job"]) or table.raw(row, roles.get("machine")) or table.raw(row, roles.get("factory")):
        return False
    cells = (table.raw(row, at) for at in table.columns.times)
    return all(isinstance(cell, FaultyCell) or not cell.strip("0.,:") for cell in cells)


def _sort_untimed(table: Table, rows: list[int], timed: set[int]) -> dict[int, str]:
    """Which rows without a time are a `heading` or a `note`. The others are operations, and get their own errors."""
    if not rows:
        return {}
    job_at, machine_at = table.columns.roles["job"], table.columns.roles.get("machine")
    jobs, machines = ({table.raw(row, at) for row in timed} - {""} for at in (job_at, machine_at))
    end, kinds = max(timed, default=len(table.sheet.rows)), {}
    for row in rows:
        job, machine = table.raw(row, job_at), table.raw(row, machine_at)
        times = {table.raw(row, column) for column in table.columns.times} - {""}
        if all(map(_RULE.fullmatch, table.sheet.rows[row - 1])) or _is_spare(table, row):
            kinds[row] = "note"
        elif not machine and not times:
            kinds[row] = "heading" if job and not isinstance(job, FaultyCell) else "note"
        elif machine in machines or (job in jobs and machine != job) or (times and times <= DASHES):
            continue
        elif row > end or len({job, machine, *times} - {""}) == 1 == bool(job) or not (job or machine):
            _refuse_titles(table, row)
            kinds[row] = "note"
    return kinds


def _refuse_titles(table: Table, row: int) -> None:
    """A stray `Low` or `hours` over a column of times would change their meaning."""
    for at in table.columns.times:
        title = understood(cell := table.raw(row, at))
        if title and cell != table.raw(row, table.columns.roles["job"]) and (title.part or title.unit):
            cause = f"found {quoted(cell)}, which looks like a title; move it right under the header, or delete it"
            raise table.error(cause, row, at)


def _names(table: Table, rows: list[int]) -> Iterator[tuple[int, str, str]]:
    """An empty cell takes the name above it: a job's, and a machine's where machines are the outer column."""
    roles, job, machine = table.columns.roles, "", ""
    wide, machines_lead = table.columns.wide, roles.get("machine", roles["job"]) < roles["job"]
    for row in rows:
        own_job, own_machine = own_name(table, row, "job"), own_name(table, row, "machine")
        inherits = not (own_job and (own_machine or wide)) and not any(map(mentions_total, table.sheet.rows[row - 1]))
        if wide:
            job = own_job or (job if inherits and table.raw(row, roles.get("factory")) else "")
        else:
            job = own_job or job
            machine = own_machine or (machine if machines_lead and inherits and own_job else "")
        yield row, job, machine


def own_name(table: Table, row: int, role: str) -> str:
    name = table.name(row, role)
    return "" if name in _DITTO else name


def _operations(table: Table, row: int, job: str, machine: str) -> list[Operation]:
    if not table.columns.wide:
        return [Operation(row, job, machine, table.columns.stages[0])]
    stages = [each for each in table.columns.stages if any(table.raw(row, at) for at in (*each.setup, *each.time))]
    return [Operation(row, job, stage.machine, stage) for stage in stages]


def check_inherited(table: Table, operations: list[Operation]) -> None:
    """A name is taken from above only in a table that never repeats one: elsewhere an empty cell may be a slip."""
    factory_at = table.columns.roles.get("factory")
    for role in ("job",) if table.columns.wide else ("job", "machine"):
        at = table.columns.roles[role]
        cells = {operation.row: table.raw(operation.row, at) for operation in operations}
        if not (empty := [row for row, cell in cells.items() if not cell or cell in _DITTO]):
            continue
        named = {row: (cell, table.raw(row, factory_at)) for row, cell in cells.items() if cell and cell not in _DITTO}
        unnamed = [operation.row for operation in operations if not getattr(operation, role)]
        slips = (
            [row for row in empty if not cells[row]] if any(named[row] == named.get(row - 1) for row in named) else []
        )
        for row in (unnamed or slips)[:1]:
            raise table.error(f"found no name; expected a {role} in every row, or only in the first of each", row, at)
        table.notes.remark(f"a row without a {role} belongs to the {role} above it")


def _doubt_headings(table: Table, lone: dict[int, str], notes: set[int], jobs: set[str]) -> None:
    """A skipped row may be a job whose times are missing, or name the factory of the rows below it."""
    roles = table.columns.roles
    shapes = {_NUMBERS.sub("0", job) for job in jobs if _NUMBERS.search(job)} if lone else set()
    for row, job in lone.items():
        if _NUMBERS.sub("0", job) in shapes or table.raw(row, roles.get("due")) not in ("", job):
            table.doubt(f"job {quoted(job)} has no times, and was left out; add them, or delete it", row, roles["job"])
    at = roles.get("factory")
    if at is not None and not any(table.raw(row, at) for row in table.rows if row not in notes):
        for row in sorted(row for row in notes if table.raw(row, at))[:1]:
            cure = f"write the factory in each of its rows, or leave the column out: {table.cure(at)}"
            table.doubt(
                f"{quoted(table.raw(row, at))} stands in a row without a job, and was not read; {cure}", row, at
            )


def note_text(table: Table, rows: list[int]) -> None:
    if rows:
        texts = (quoted(name_in(next(filter(None, table.sheet.rows[row - 1])))) for row in rows)
        table.notes.remark(f"skipped the text in {row_numbers(rows)} ({listed(texts, _QUOTED_NOTES)})")


def check_widths(table: Table, rows: list[int]) -> None:
    """An unquoted delimiter in a name or a number shifts the rest of its row into the wrong columns."""
    if not table.sheet.delimiter:
        return
    width = len(table.columns.titles.written)
    padded = max(width, min((len(table.sheet.rows[row - 1]) for row in rows), default=0))
    for row in rows:
        if any((cells := table.sheet.rows[row - 1])[width:]) or len(cells) > padded:
            cause = f"found {len(cells)} cells under a header of {width}"
            raise table.error(f"{cause}; put quotes around a name or number that has {table.sheet.delimiter!r}", row)
