"""The table of times: from its rows to the times of each job or product, on each machine, in each factory."""

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import Stage
from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT
from fdafsp_cli.formats.plans.headers.vocabulary import understood
from fdafsp_cli.formats.plans.messages import doubts
from fdafsp_cli.formats.plans.messages.notes import row_numbers
from fdafsp_cli.formats.plans.tables.factories import Factories
from fdafsp_cli.formats.plans.tables.rows import Operation, check_inherited, read_body
from fdafsp_cli.formats.plans.tables.shop import name_assembly
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.tables.totals import drop_totals
from fdafsp_cli.formats.plans.values.durations import Durations
from fdafsp_cli.formats.plans.values.labels import DASHES
from fdafsp_cli.formats.plans.values.times import Plan, quoted
from fdafsp_cli.formats.plans.values.unit_column import apply_unit_columns
from fdafsp_cli.formats.sheets.cell_kinds import PLACEHOLDER, DoubtfulZero
from fdafsp_cli.model.instance import ASSEMBLY, check_size


def read_operations(table: Table) -> tuple[list[Operation], dict[int, str]]:
    """Also the rows that belong to a job, in order, each with its name."""
    body = read_body(table)
    apply_unit_columns(table, [operation.row for operation in body.operations])
    kept = [operation for operation in body.operations if operation.machine != LEFT_OUT]
    if not (operations := drop_totals(table, kept)):
        raise table.error("found no times that are not left out; expected some for each job", table.header.last)
    check_inherited(table, operations)
    operations = name_assembly(table, operations)
    known = {operation.job for operation in operations}
    rows = {row: job for row, job in body.headings.items() if job in known}
    rows |= {each.row: each.job for each in body.operations if each.machine == LEFT_OUT and each.job in known}
    rows |= {operation.row: operation.job for operation in operations}
    return operations, dict(sorted(rows.items()))


def route_times(
    table: Table, operations: list[Operation], factories: Factories, durations: Durations, by_product: bool
) -> tuple[Plan, list[Stage]]:
    """Also each machine's columns."""
    _check_repeats(table, operations)
    jobs = _numbered([operation.job for operation in operations])
    sites = _numbered(factories.names if any(operation.factory for operation in operations) else [])
    stages = {operation.machine: operation.stage for operation in operations}
    in_order = [stage.machine for stage in table.columns.stages] + list(stages)
    machines = _numbered([*(name for name in in_order if name in stages and name != ASSEMBLY), ASSEMBLY])
    try:
        check_size(len(jobs), len(machines) - 1, factories.count, unequal=bool(sites))
    except InputError as error:
        raise InputError(str(error), table.path) from None

    times = np.zeros((len(sites) or 1, len(jobs), len(machines), 2, 3), np.int64)
    given = np.zeros(times.shape[:3], bool)
    # Rows for all factories come first, so that a factory's own override them.
    for row, job, machine, stage, factory in sorted(operations, key=lambda operation: bool(operation.factory)):
        if sites and machine == ASSEMBLY and table.raw(row, stage.time[len(stage.time) // 2]) in DASHES:
            cure = "write 0 for no time, or leave the row out where a factory cannot make the job"
            raise table.error(f"found a dash for assembly; {cure}", row, *stage.time)
        at = sites[factory] if factory else slice(None), jobs[job], machines[machine]
        times[at] = durations.triple(row, stage.setup, setup=True), durations.triple(row, stage.time)
        given[at] = True
    if not times[..., 1, :].any():
        _refuse_placeholders(table, operations)
    allowed = given[..., -1]
    if idle := [each.row for each in operations if each.factory and not allowed[sites[each.factory], jobs[each.job]]]:
        table.notes.doubt(f"did not use {row_numbers(idle)}: a job can go only where it has an assembly time")
    plan = Plan(factories.count, times, allowed if sites else None, list(jobs), list(machines), factories.names)
    doubts.of_times(table, operations, plan, given, by_product)
    return plan, [stages[name] for name in machines]


def _check_repeats(table: Table, operations: list[Operation]) -> None:
    rows: dict[tuple[str, str, str], int] = {}
    for row, job, machine, _, factory in operations:
        if (first := rows.setdefault((job, machine, factory), row)) != row:
            place = quoted(machine) + (f" in {quoted(factory)}" if factory else "")
            cure = "a job visits a machine once, so add up their times, or tell them apart by a column named factory"
            for at, title in enumerate(table.columns.titles.read):
                differs = table.raw(row, at) != table.raw(first, at) and at not in table.columns.used
                if differs and title and not understood(title) and not table.columns.holds_times(at):
                    cure = f"expected one row for it. If {table.title(at)} is its factory: {table.cure(at, 'factory')}"
                    break
            raise table.error(f"found job {quoted(job)} on {place} again, after row {first}; {cure}", row)


def _refuse_placeholders(table: Table, operations: list[Operation]) -> None:
    """In a plan without any work, formulas that give 0 were never calculated."""
    for row, _, _, stage, _ in operations:
        if isinstance(table.raw(row, stage.time[0]), DoubtfulZero):
            raise table.error(f"found '0', {PLACEHOLDER}", row, stage.time[0])


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
