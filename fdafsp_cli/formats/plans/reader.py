"""An instance from the sheets of a file, step by step."""

from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.account import note_columns, note_day_numbers, note_gaps, summary
from fdafsp_cli.formats.plans.durations import Durations
from fdafsp_cli.formats.plans.labels import DASHES
from fdafsp_cli.formats.plans.notes import row_numbers
from fdafsp_cli.formats.plans.orders import Orders
from fdafsp_cli.formats.plans.rows import Operation, check_inherited, read_body
from fdafsp_cli.formats.plans.shop import name_assembly, name_factories
from fdafsp_cli.formats.plans.source import Table, find_table
from fdafsp_cli.formats.plans.times import Plan, quoted
from fdafsp_cli.formats.plans.totals import drop_totals
from fdafsp_cli.formats.plans.vocabulary import loose_key
from fdafsp_cli.formats.sheets.cell_kinds import PLACEHOLDER, DoubtfulZero
from fdafsp_cli.formats.sheets.cells import Sheet
from fdafsp_cli.model.instance import ASSEMBLY, Instance, check_size
from fdafsp_cli.model.objective import Objective


def read_table_instance(path: Path, sheets: list[Sheet], factories: int | None, objective: Objective) -> Instance:
    table = find_table(path, sheets)
    body = read_body(table)
    operations = drop_totals(table, body.operations)
    check_inherited(table, operations)
    operations = name_assembly(table, operations)
    _check_routes(table, operations)
    operations, factories = name_factories(table, operations, factories)
    _check_repeats(table, operations)
    durations = Durations(table, operations, table.notes)
    plan = _plan(table, operations, factories, durations)

    known = set(plan.jobs)
    jobs = {row: job for row, job in body.headings.items() if job in known}
    jobs |= {operation.row: operation.job for operation in operations}
    orders = Orders(table, dict(sorted(jobs.items())), durations)
    plan.due, plan.weight = orders.due(list(plan.jobs), objective), orders.weight(list(plan.jobs), objective)

    note_day_numbers(table, plan)
    if durations.marks.assumption:
        table.notes.doubt(durations.marks.assumption)
    note_columns(table, list(jobs), durations.unit)
    instance = durations.reader.instance(path, plan)
    table.notes.tell(path, summary(table, instance, durations.unit))
    return instance


def _check_routes(table: Table, operations: list[Operation]) -> None:
    assembled = {operation.job for operation in operations if operation.machine == ASSEMBLY}
    for row, job, *_ in operations:
        if job not in assembled:
            lack = f"no time under '{ASSEMBLY}'" if table.columns.wide else f"no row for the machine '{ASSEMBLY}'"
            alike = [name for name in sorted(assembled) if loose_key(name) == loose_key(job)]
            cure = f"if it is {quoted(alike[0])}, spell it so" if alike else "every job needs one"
            cause = f"job {quoted(job)} has {lack}, so no factory can make it; {cure}"
            if (at := table.columns.roles.get("machine")) is not None and not table.header.is_own:
                cause += f" (the machines were taken from the column {table.title(at)})"
            raise table.error(cause, row)
    if all(operation.machine == ASSEMBLY for operation in operations):
        raise InputError(f"found only '{ASSEMBLY}' rows; expected at least one fabrication machine", table.path)


def _check_repeats(table: Table, operations: list[Operation]) -> None:
    rows: dict[tuple[str, str, str], int] = {}
    for row, job, machine, _, factory in operations:
        if (first := rows.setdefault((job, machine, factory), row)) != row:
            place = quoted(machine) + (f" in {quoted(factory)}" if factory else "")
            cure = "expected one row for it, or a column named factory that tells them apart"
            raise table.error(f"found job {quoted(job)} on {place} again, after row {first}; {cure}", row)


def _plan(table: Table, operations: list[Operation], factories: int, durations: Durations) -> Plan:
    jobs = _numbered([operation.job for operation in operations])
    sites = _numbered([operation.factory for operation in operations if operation.factory])
    in_order = [stage.machine for stage in table.columns.stages] + [operation.machine for operation in operations]
    used = {operation.machine for operation in operations} - {ASSEMBLY}
    machines = _numbered([*(machine for machine in in_order if machine in used), ASSEMBLY])
    try:
        check_size(len(jobs), len(machines) - 1, factories, unequal=bool(sites))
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
    plan = Plan(factories, times, allowed if sites else None, list(jobs), list(machines), list(sites))
    note_gaps(table, operations, plan, given)
    return plan


def _refuse_placeholders(table: Table, operations: list[Operation]) -> None:
    """In a plan without any work, formulas that give 0 were never calculated."""
    for row, _, _, stage, _ in operations:
        if isinstance(table.raw(row, stage.time[0]), DoubtfulZero):
            raise table.error(f"found '0', {PLACEHOLDER}", row, stage.time[0])


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
