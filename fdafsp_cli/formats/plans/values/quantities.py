"""Quantities, weights and positions: the plain numbers that an order has."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import Stage
from fdafsp_cli.formats.plans.tables.orders import JobColumn, JobColumns
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.times import ONE, Plan, quoted
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell, ShownCell
from fdafsp_cli.model.ticks import MAX_TIME

_PIECES = re.compile(r"(?<=\d)\s*(?:pcs?|pieces?|ea|each|units?|stk|stück|x)\.?$", re.IGNORECASE)


def _number(column: JobColumn, row: int) -> int:
    """In millionths."""
    cell, durations = column.cells[row], column.source.durations
    if isinstance(cell, FaultyCell):
        raise InputError(f"found {quoted(cell)}, {cell.cause}")
    if column.role == "weight" and isinstance(cell, ShownCell) and any(map(str.isalpha, cell.affix.strip("x"))):
        raise InputError(f"found {cell}, whose number format shows it with {cell.affix!r}; expected an importance")
    if column.role == "quantity" and _PIECES.search(cell):
        cell = _PIECES.sub("", cell)
    if (value := durations.reader.check(number := durations.marks.with_point(cell))) < 0:
        raise InputError(f"found the negative {column.role} {quoted(cell)}; expected 0 or more")
    if value > MAX_TIME:
        raise InputError(f"found the {column.role} {quoted(cell)}; expected at most {MAX_TIME:,}")
    return durations.reader.number(number)


def _numbers(column: JobColumn) -> list[int | None]:
    def read(row: int) -> int:
        try:
            return _number(column, row)
        except InputError as error:
            advice = "; write the number of pieces" if column.role == "quantity" else ""
            raise InputError(f"{error}{advice if str(error).endswith('a number') else ''}") from None

    return column.values(read)


def weights(column: JobColumn) -> list[int]:
    return [ONE if weight is None else weight for weight in _numbers(column)]


def multiply(plan: Plan, times: Table, columns: JobColumns, stages: list[Stage], by_product: bool) -> JobColumn | None:
    """Scales the times that are for one piece. `stages` has one for each machine. Returns the column of quantities."""
    column, stated = columns.find("quantity"), times.columns.per
    is_implied = by_product and column is not None and column.source.is_orders
    default = "per piece" if is_implied else ""
    for stage in times.columns.stages if default else ():
        stated |= {at: stated.get(at, default) for at in stage.time}
    scaled = [machine for machine, stage in enumerate(stages) if stated.get(stage.time[0]) == "per piece"]
    unsure = [at for stage in times.columns.stages for at in stage.time if at not in stated]
    if column is None:
        if scaled:
            _doubt_missing(times, columns)
        return None
    if unsure and set(column.cells.values()) - {"1"}:
        _doubt_unused(times, column, unsure, partly=bool(scaled))
    if not scaled:
        column.table.columns.dropped.add(column.at)
        return column
    for at, text in columns.sources[-1].durations.clocks.items():
        if stated.get(at) == "per piece":
            cause = f"{text!r} in the column {times.title(at)} was read as hours and minutes for one piece"
            cure = f"If that is right, say {times.unit_cure(at, 'h:mm')}. If not: {times.unit_cure(at, 'mm:ss')}"
            times.notes.doubt(f"{cause}. {cure}")
    quantities = np.array(columns.read(column, _quantities, needed=True), np.int64)[:, None, None]
    pieces = plan.times[:, :, scaled, 1]
    for _, job, *_ in np.argwhere(pieces * (quantities / ONE) > MAX_TIME * ONE)[:1]:
        cause = f"found a quantity that makes a time more than {MAX_TIME:,}; use a larger unit"
        raise column.table.error(cause, column.row_of(job), column.at)
    whole, fraction = np.divmod(quantities, ONE)
    high, low = np.divmod(pieces, ONE)  # in two parts, so that no product overflows
    plan.times[:, :, scaled, 1] = pieces * whole + high * fraction + (low * fraction + ONE // 2) // ONE
    return column


def _quantities(column: JobColumn) -> list[int]:
    values = _numbers(column)
    for job, value in enumerate(values):
        if value is None:
            cause = f"found no quantity for job {quoted(column.source.keys[job])}; expected its number of pieces"
            raise column.table.error(cause, column.row_of(job), column.at)
    if 0 in values:
        cause = "a job with the quantity 0 was planned with its setups alone; delete it if nothing is to be made"
        column.table.doubt(cause, column.row_of(values.index(0)), column.at)
    return [value or 0 for value in values]


def _doubt_missing(times: Table, columns: JobColumns) -> None:
    cures = " ".join(
        times.cure(at, re.sub(r"(?i)(?:\bper|/)[\W_]*\w+|_per_\w+|\b(?:piece|unit)\b", "", title) + " per job")
        for at, title in enumerate(times.columns.titles.read)
        if times.columns.per.get(at) == "per piece"
    )
    cause = "the times are for one piece, but there is no column of quantities, so each job was taken as one piece"
    times.notes.doubt(f"{cause}. Add or rename a column quantity. If the times are for whole jobs: {cures}")


def _doubt_unused(times: Table, column: JobColumn, unsure: list[int], *, partly: bool) -> None:
    def cures(per: str) -> str:
        return " ".join(times.cure(at, f"{times.columns.titles.read[at]} {per}") for at in unsure)

    table = column.table
    lost = f"does not multiply {times.title(unsure[0])}" if partly else "was not read"
    whole = cures("per job") if partly or len(unsure) == 1 else table.cure(column.at)
    table.notes.doubt(
        f"the column {table.title(column.at)} {lost}: each time was taken as that of the whole job. If that is right, "
        f"say {whole}. To multiply by the quantity: {cures('per piece')}"
    )


def started_jobs(plan: Plan) -> Callable[[JobColumn], list[list[int]]]:
    """Reads positions as each factory's first jobs."""

    def read(column: JobColumn) -> list[list[int]]:
        table, queues = column.table, defaultdict[int, dict[int, int]](dict)
        for job, position in enumerate(_numbers(column)):
            if position is None:
                continue
            name = quoted(plan.jobs[job])
            places = range(plan.factories) if plan.allowed is None else np.flatnonzero(plan.allowed[:, job]).tolist()
            if not position:
                cause = f"found the position 0 for job {name}; count from 1, and leave the cell empty for a free job"
            elif len(places) > 1:
                cause = f"found a position for job {name}, which {len(places)} factories can make; name its one factory"
            elif (other := queues[places[0]].setdefault(position, job)) != job:
                first = f"job {quoted(plan.jobs[other])} in row {column.row_of(other)}"
                cause = f"found job {name} in the same factory and position as {first}; give each its own: 1, 2, 3"
            else:
                continue
            raise table.error(cause, column.row_of(job), column.at)
        if sum(map(len, queues.values())) == len(plan.jobs) > 1:
            cause = f"every job has a position in the column {table.title(column.at)}, so nothing is left to plan"
            table.notes.doubt(f"{cause}. Keep those of started work only, or leave it out: {table.cure(column.at)}")
        return [[job for _, job in sorted(queues[factory].items())] for factory in range(plan.factories)]

    return read
