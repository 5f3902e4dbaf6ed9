"""An instance from the tables of a plan, step by step."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.renames import Renames
from fdafsp_cli.formats.plans.messages import doubts
from fdafsp_cli.formats.plans.messages.account import account_of, carried, note_columns
from fdafsp_cli.formats.plans.messages.unread import doubt_unread
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.reading import Reading
from fdafsp_cli.formats.plans.tables.calendar import calendar_text, read_calendar
from fdafsp_cli.formats.plans.tables.changeovers import check_extent, read_changeovers
from fdafsp_cli.formats.plans.tables.factories import Factories, find_factories
from fdafsp_cli.formats.plans.tables.operations import read_operations, route_times
from fdafsp_cli.formats.plans.tables.orders import JobColumn, JobColumns, Jobs, JobTable, find_jobs
from fdafsp_cli.formats.plans.tables.rows import check_widths, note_text, rows_by_stage
from fdafsp_cli.formats.plans.tables.search import File, Tables, find_tables
from fdafsp_cli.formats.plans.tables.shop import check_routes
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.durations import Durations
from fdafsp_cli.formats.plans.values.quantities import multiply, started_jobs, weights
from fdafsp_cli.formats.plans.values.times import Plan, quoted
from fdafsp_cli.formats.plans.values.timing import Timing
from fdafsp_cli.formats.sheets.cells import name_in
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.instance import check_size
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.wording import counted, listed


def read_tables(files: list[File], options: ReadOptions, objective: Objective | None, renames: Renames) -> Reading:
    path, tables = files[0].path, find_tables(files, renames, dated=bool(options.hours or options.start))
    times, orders = tables.times, tables.orders
    operations, rows = read_operations(times)
    jobs = find_jobs(times, list(dict.fromkeys(operation.job for operation in operations)), orders)
    check_routes(times, operations, set(jobs.routes))
    operations, factories = find_factories(times, operations, orders, list(jobs.rows), options)

    durations = Durations(times, rows_by_stage(times, operations), routing=jobs.by_product)
    changes = _changeover_times(tables.changeovers, durations)
    calendar = read_calendar(tables.calendar, options.hours)
    timing = Timing(times, durations, calendar, options)
    routes, stages = route_times(times, operations, factories, durations, jobs.by_product)
    plan = _plan_of_jobs(routes, jobs, factories, orders, path)

    sources = [JobTable(times, durations, rows, jobs.routes, is_orders=False)]
    if orders:
        sources.insert(0, JobTable(orders, Durations(orders, {}), jobs.rows, jobs.names, is_orders=True))
        sources[0].durations.follow(durations)
    columns = JobColumns(sources)
    quantity = multiply(plan, times, columns, stages, jobs.by_product)
    _read_job_columns(plan, columns, timing, objective)
    product, family = columns.find("product"), columns.find("family")
    if tables.changeovers and changes:
        families = _families(jobs, product, family)
        names = plan.factory_names or [str(number + 1) for number in range(plan.factories)]
        plan.changeovers = read_changeovers(tables.changeovers, changes, families, plan.machines, names)
    details = carried(sources, {"Product": product, "Quantity": quantity, "Family": family})
    plan.context = replace(plan.context, unit=durations.unit or None, clock=timing.clock, details=details)

    timing.doubt_unused(tables.calendar or times)
    for each in filter(None, (changes, *(source.durations for source in sources))):
        each.note_assumptions()
    used = {source.table: list(source.rows) for source in sources}
    for table in tables.by_kind().values():
        note_columns(table, used.setdefault(table, table.rows), routing=table is times and jobs.by_product)
        doubt_unread(table, used[table], plan, sources, jobs)
    instance = durations.reader.instance(path, plan)
    accounts = tuple(
        account_of(kind, table, used[table], durations.unit, routing=table is times and jobs.by_product)
        for kind, table in tables.by_kind().items()
    )
    _tell(tables)
    defaults = ["One factory, since none is named; --factories gives their number or names."] * factories.assumed
    defaults += filter(None, [timing.default])
    hours = calendar_text(calendar) if calendar else ""
    return Reading(instance, tuple(defaults), accounts, _left_out(tables, routes, jobs), hours)


def _tell(tables: Tables) -> None:
    """One note for the whole plan, and then each warning."""
    for kind, table in tables.by_kind().items():
        if table is not tables.times:
            table.notes.hand_over(tables.times.notes, kind)
    for table in tables.by_kind().values():
        table.tell()


def _changeover_times(table: Table | None, durations: Durations) -> Durations | None:
    if table is None:
        return None
    check_extent(table)
    note_text(table, [row for row in table.filled if row < table.header.first])
    check_widths(table, table.rows)
    changes = Durations(table, dict.fromkeys(table.columns.stages, table.rows))
    durations.join(changes)
    return changes


def _plan_of_jobs(routes: Plan, jobs: Jobs, factories: Factories, orders: Table | None, path: Path) -> Plan:
    """Gives each job the times of its route, and keeps it to the factories that its order names."""
    if orders is None:
        return routes
    try:
        unequal = routes.allowed is not None or bool(factories.limits)
        check_size(len(jobs.names), len(routes.machines) - 1, factories.count, unequal=unequal)
    except InputError as error:
        raise InputError(str(error), path) from None
    numbers = {name: number for number, name in enumerate(routes.jobs)}
    own = [numbers[name] for name in jobs.routes]
    plan = replace(routes, jobs=jobs.names, times=routes.times[:, own])
    if routes.allowed is not None:
        plan.allowed = routes.allowed[:, own]
    elif factories.limits:
        plan.allowed, plan.times = np.ones((factories.count, len(own)), bool), plan.times.repeat(factories.count, 0)
    for job, row in enumerate(jobs.rows):
        if plan.allowed is not None and (limit := factories.limits.get(row)):
            if not plan.allowed[limit, job].any():
                able = listed(quoted(plan.factory_names[at]) for at in np.flatnonzero(plan.allowed[:, job]).tolist())
                cause = (
                    f"found {quoted(orders.name(row, 'factory'))}, but only {able} can make {quoted(jobs.routes[job])}"
                )
                raise orders.error(
                    f"{cause}; change the factory, or add its times", row, orders.columns.roles["factory"]
                )
            plan.allowed[np.setdiff1d(np.arange(factories.count), limit), job] = False
    return plan


def _read_job_columns(plan: Plan, columns: JobColumns, timing: Timing, objective: Objective | None) -> None:
    due, release, position = map(columns.find, ("due", "release", "position"))
    dates = [cell for column in (due, release) if column for cell in column.cells.values()]
    is_needed = objective in (None, Objective.TARDINESS)
    if found := columns.read(due, lambda column: timing.moments(column, dates), needed=is_needed):
        plan.due, plan.context = [NO_DUE if time is None else time for time in found.times], Context(due_at=found.dates)
        if due and not found.dates:
            doubts.due_scale(due, plan)
    is_needed = objective.is_sum if objective else plan.due is not None
    plan.weight = columns.read(columns.find("weight"), weights, needed=is_needed)
    is_needed = release is not None and release.is_meant
    if found := columns.read(release, lambda column: timing.moments(column, dates), needed=is_needed):
        plan.release = [max(time or 0, 0) for time in found.times]
        if release and not found.dates:
            doubts.of_releases(release, found.times)
    plan.started = columns.read(position, started_jobs(plan), needed=bool(position and position.is_meant)) or ()


def _families(jobs: Jobs, product: JobColumn | None, family: JobColumn | None) -> list[str]:
    """By family, or else by product, or else by job."""
    families = list(jobs.routes if jobs.by_product else jobs.names)
    for column in filter(None, (product, family)):
        if column is family or not jobs.by_product:
            names = JobColumns.read(column, _names, needed=True) or []
            families = [name or other for name, other in zip(names, families, strict=True)]
    return families


def _names(column: JobColumn) -> list[str | None]:
    return column.values(lambda row: name_in(column.cells[row]))


def _left_out(tables: Tables, routes: Plan, jobs: Jobs) -> tuple[str, ...]:
    ordered = set(jobs.routes)
    spare = [name for name in routes.jobs if name not in ordered]
    products = f"the routings of {counted(len(spare), 'product')} that no order has: " if spare else ""
    return (*tables.unused, *([products + listed(spare, 12)] if spare else []))
