"""Numbers that were read, and suggest that the table means something else."""

import itertools
import re
from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.formats.plans.headers.renames import rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key, squashed
from fdafsp_cli.formats.plans.tables.orders import JobColumn
from fdafsp_cli.formats.plans.tables.rows import Operation
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import looks_like_coded_date
from fdafsp_cli.formats.plans.values.durations import SYMBOLS, unit_choice
from fdafsp_cli.formats.plans.values.labels import NO_SETUP
from fdafsp_cli.formats.plans.values.times import ONE, Plan, quoted
from fdafsp_cli.model.instance import ASSEMBLY
from fdafsp_cli.model.ticks import NO_DUE

_STATISTIC = re.compile(r"max(imum)?|min(imum)?|median|count|capacity|(machine )?load|setups?( time)?", re.IGNORECASE)
_OUTLIER = 4  # a column whose least value is this many times the others' largest mean is hardly a machine
_FAR = 20  # due dates this many times later than all the work are hardly working times
_LARGE = 100_000
_SAMPLE = 200  # cells


def of_times(table: Table, operations: list[Operation], plan: Plan, given: NDArray[np.bool_], routing: bool) -> None:
    """`given` is [factory, job, machine]: whether the table has a time."""
    if not routing:  # it is normal for a product to skip a machine
        _gaps(table, plan, given)
    blank = {
        each.row
        for each in operations
        if each.stage.setup and all(table.raw(each.row, at).lower() in NO_SETUP for at in each.stage.setup)
    }
    if blank:
        table.notes.remark(
            f"the setup is empty in {len(blank):,} of the rows, first in row {min(blank)}, and counts as 0"
        )
    _sums(table, plan)
    _coded_dates(table)
    if plan.allowed is not None:
        _zero_rows(table, operations, plan, plan.allowed)
    if table.columns.wide:
        _odd_machines(table, plan)
    else:
        _after_assembly(table, operations[: _SAMPLE * len(plan.machines)])
        _counted_setups(table)


def _gaps(table: Table, plan: Plan, given: NDArray[np.bool_]) -> None:
    possible = np.broadcast_to(given[..., -1:], given.shape)
    if len(gaps := np.argwhere(possible & ~given)):
        factory, job, machine = gaps[0]
        place = f" in {quoted(plan.factory_names[factory])}" if plan.allowed is not None else ""
        text = (
            f"there is no {'time' if table.columns.wide else 'row'} for {len(gaps):,} of the {possible.sum():,} pairs "
            f"of job and machine, such as {quoted(plan.jobs[job])} on {quoted(plan.machines[machine])}{place}; "
            "such a job needs nothing from that machine"
        )
        if table.columns.wide:
            table.notes.remark(text)
        else:
            table.notes.doubt(f"{text}. A row with the time 0 says so")


def _sums(table: Table, plan: Plan) -> None:
    """A total under a name that is not known as one."""
    likely = plan.times[..., 1, 1]
    others = likely.sum(axis=2, keepdims=True) - likely
    if len(plan.jobs) > 1 and len(plan.machines) > 2 and (np.count_nonzero(likely, axis=2) > 2).any():
        for name in itertools.compress(plan.machines, (likely == others).all(axis=(0, 1))[:-1]):
            _no_machine(table, name, f"each time on {quoted(name)} is the sum of its job's others")
    if len(plan.jobs) > 2 and likely[:, -1].any() and (likely[:, -1] == likely[:, :-1].sum(axis=1)).all():
        cause = f"each time of {quoted(plan.jobs[-1])} is the sum of those above it"
        table.notes.doubt(f"{cause}; if that is no job, name it Total")
    for name in filter(_STATISTIC.fullmatch, plan.jobs):
        table.notes.doubt(f"{quoted(name)} was read as a job; delete it if it is none")
    for name in filter(_STATISTIC.fullmatch, plan.machines):
        _no_machine(table, name, f"{quoted(name)} was read as a machine")


def _no_machine(table: Table, name: str, cause: str) -> None:
    stage = next((stage for stage in table.columns.stages if stage.machine == name), None)
    columns = (*stage.setup, *stage.time) if stage else ()
    if table.columns.titles.renamed.keys().isdisjoint(columns) and not table.columns.titles.renames.gave(name):
        cure = " ".join(map(table.cure, columns)) or rename_option(name)
        table.notes.doubt(f"{cause}. If it is one, say {rename_option(name, name)}. If not: {cure}", f"machine {name}")


def _odd_machines(table: Table, plan: Plan) -> None:
    """Any column of numbers may be a machine, but some hardly are, and none can work after assembly."""
    likely = plan.times[..., 1, 1].max(axis=0)
    means = likely.sum(axis=0, dtype=float) / np.maximum(np.count_nonzero(likely, axis=0), 1)
    names = [stage.machine for stage in table.columns.stages]
    last = max(at for at, name in enumerate(names) if loose_key(name) in ASSEMBLY_NAMES)
    is_sorted = not last or _is_sorted(names)
    for machine, name in enumerate(plan.machines[:-1]):
        own, others, taken = (
            likely[:, machine],
            np.delete(means, machine).max(),
            f"{quoted(name)} was read as a machine",
        )
        stage = table.columns.stages[names.index(name)]
        in_doubt = not (stage.setup or len(stage.time) > 1 or table.columns.units[stage.time[0]])  # that it is a time
        steps = set(np.diff(own).tolist())
        if in_doubt and others and own.any() and own[own > 0].min() >= _OUTLIER * others:
            _no_machine(table, name, f"{taken}, though its numbers are far above the other times")
        elif in_doubt and len(own) > 3 and len(steps) == 1 and steps.pop() > 0:
            _no_machine(table, name, f"{taken}, though its numbers only count the rows")
        elif names.index(name) > last and not is_sorted:
            _no_machine(table, name, f"{taken} that works before assembly, though its column comes after")


def _after_assembly(table: Table, operations: list[Operation]) -> None:
    """A routing lists its steps in order, but no machine can work after assembly."""
    routes: dict[tuple[str, str], list[str]] = defaultdict(list)
    for operation in operations:
        routes[operation.job, operation.factory].append(operation.machine)
    cut = [(route[: route.index(ASSEMBLY)], route) for route in routes.values() if ASSEMBLY in route]
    if all(head for head, _ in cut) and not all(_is_sorted(route) for _, route in cut):
        before = {name for head, _ in cut for name in head}
        after = Counter(name for head, route in cut for name in route[len(head) + 1 :] if name not in before)
        for name in (name for name, count in after.items() if count > 1):
            cause = f"{quoted(name)} was read as a machine that works before assembly, though its rows come after"
            _no_machine(table, name, cause)


def _is_sorted(names: list[str]) -> bool:
    """As in a pivot table."""
    return names in (sorted(names), sorted(names, key=str.casefold))


def _counted_setups(table: Table) -> None:
    for at in table.columns.stages[0].setup:
        is_plural = squashed(table.columns.titles.read[at]) in ("setups", "changeovers")
        if is_plural and (cells := set(table.columns.cells(at))) <= set("01234") and cells - {"0"}:
            cause = f"the column {table.title(at)} was read as setup times. If that is right, say"
            table.notes.doubt(f"{cause} {table.cure(at, 'setup')}. If it counts the setups: {table.cure(at)}")


def _coded_dates(table: Table) -> None:
    for at in table.columns.times:
        cells = list(itertools.islice(table.columns.cells(at), _SAMPLE))
        if cells and not table.columns.units[at] and all(map(looks_like_coded_date, cells)):
            cause = f"the times in {table.title(at)} look like calendar dates: {cells[0]} may be "
            cure = f"If they are times, give their unit. If not: {table.cure(at)}"
            table.notes.doubt(f"{cause}{looks_like_coded_date(cells[0])}. {cure}")


def _zero_rows(table: Table, operations: list[Operation], plan: Plan, allowed: NDArray[np.bool_]) -> None:
    """A pivot table or a groupby fills in 0 where a factory does not make a job."""
    busy = plan.times.any(axis=(2, 3, 4))
    if len(free := np.argwhere(allowed & ~busy & (allowed & busy).any(axis=0))):
        factory, job = plan.factory_names[free[0][0]], plan.jobs[free[0][1]]
        row = next(each.row for each in operations if each.job == job and each.factory in (factory, ""))
        cause = f"all times of job {quoted(job)} in {quoted(factory)} are 0, so that factory makes it in no time"
        more = f" ({len(free):,} such cases)" if len(free) > 1 else ""
        table.doubt(
            f"{cause}{more}; delete the rows where a factory cannot make a job", row, table.columns.roles["job"]
        )


def due_scale(column: JobColumn, plan: Plan) -> None:
    """Due dates without a unit, which no job can meet or which none can miss, are probably in another."""
    table, at, due = column.table, column.at, np.array(plan.due)
    if table.columns.units[at] or at in table.columns.doubted or not all(map(_is_plain, column.cells.values())):
        return
    dated, unit = (due != NO_DUE) & (due > 0), column.source.durations.unit
    own = plan.times[..., 1, 0]  # at its quickest, in each factory
    least = own[..., :-1].max(axis=2) + own[..., -1]
    least = least.min(axis=0, where=True if plan.allowed is None else plan.allowed, initial=NO_DUE)
    taken = f"the column {table.title(at)} has no unit, and was taken in {unit or 'that of the times'}"
    if dated.sum() > 1 and unit and (2 * due[dated] < least[dated]).all():
        table.notes.doubt(f"{taken}, though then no job can be on time. {unit_choice(table, at, unit)}")
    elif dated.any() and due[dated].min() > max(_FAR * plan.times[..., 2].sum(dtype=float), _LARGE * ONE):
        cure = f"If they are working times, give their unit: {table.unit_cure(at, SYMBOLS[unit or 'minutes'])}"
        table.notes.doubt(f"{taken}, though its numbers are so large that they may be calendar dates. {cure}")


def _is_plain(cell: str) -> bool:
    return not getattr(cell, "affix", "") and not re.search(r"[:a-df-z]", cell, re.IGNORECASE)


def of_releases(column: JobColumn, times: list[int | None]) -> None:
    table = column.table
    if set(column.cells.values()) <= {"0", "1"} and table.columns.known[column.at].rank > 0:
        cause = f"the column {table.title(column.at)} has only 0 and 1, and was read as release dates"
        table.notes.doubt(f"{cause}. If it means no and yes: {table.cure(column.at)}")
    for job in [job for job, time in enumerate(times) if time and time < 0][:1]:
        cause = "a negative release date was read as 0, the start of the plan; write 0, or leave the cell empty"
        column.table.doubt(cause, column.row_of(job), column.at)
