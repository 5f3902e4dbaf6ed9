"""Each factory's work as a table, at the likely times."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.tables import NOTE, STATUS, Column, Table, details, job_remarks, status_text
from fdafsp_cli.handover.words import length
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.work import Work

DAY, MACHINE = "Day", "Machine"
_FOR_THE_SHOP_FLOOR = ("product", "quantity")  # of the user's own columns
_SLACK = 1e-7  # of a unit of time: far less than a second, and more than a float's error
_MOST_DAYS = 30  # on which one operation is listed
_JOBS_IN_A_ROW = 10
Indices = NDArray[np.intp]


def work_lists(plan: Plan) -> Iterator[tuple[int, Table]]:
    """For each factory that has jobs: by day and machine if there is a calendar, and otherwise by job."""
    carried = {title: column for title, column in details(plan).items() if title.casefold() in _FOR_THE_SHOP_FLOOR}
    own = {title: np.array(column, object) for title, column in {"Job": plan.instance.job_names, **carried}.items()}
    opens, days = plan.scale.days(plan.work.end.max())
    for factory in plan.used_factories:
        work = plan.work.of(factory)
        yield factory, _by_day(plan, work, own, opens, np.array(days)) if days else _by_job(plan, work, own)


def _by_job(plan: Plan, work: Work, own: dict[str, NDArray]) -> Table:
    at = rows, machines = np.nonzero(work.used)
    times = {"Setup starts": work.setup_start, "Work starts": work.start, "Work ends": work.end}
    times |= {"End low": work.ends[..., 0], "End high": work.ends[..., 2]}
    times |= {} if plan.instance.changeovers is None else {"Changeover": work.changeover}
    columns: dict[str, Column] = {
        "Order": (rows + 1).tolist(),
        **{title: column[work.jobs[rows]].tolist() for title, column in own.items()},
        MACHINE: [plan.instance.machine_names[machine] for machine in machines.tolist()],
        **{plan.scale.titled(title): values[at].tolist() for title, values in times.items()},
    }
    return Table(columns | _notes({"started": work.started[rows], "waits for material": work.waits[at]}))


def _by_day(plan: Plan, work: Work, own: dict[str, NDArray], opens: NDArray, days: NDArray) -> Table:
    """An operation has a row on each day on which it is set up or worked on."""
    rows, machines = np.nonzero(work.used)

    def day_span(start: NDArray, end: NDArray) -> tuple[Indices, Indices]:
        first = np.searchsorted(opens, start[rows, machines] + _SLACK, "right") - 1
        return first, np.maximum(first, np.searchsorted(opens, end[rows, machines] - _SLACK) - 1)

    (setup_first, setup_last), (first, last) = (
        day_span(work.setup_start, work.setup_end),
        day_span(work.start, work.end),
    )
    has_setup = (work.setup_end > work.setup_start)[rows, machines]
    earlier = _each_day(setup_first, np.where(has_setup, np.minimum(setup_last, first - 1), -1))
    operation, day = np.concatenate([earlier, _each_day(first, last)], axis=1)
    order = np.lexsort((rows[operation], machines[operation], day))
    operation, day = operation[order], day[order]
    at, scale = (rows[operation], machines[operation]), plan.scale
    sets_up = has_setup[operation] & (day <= setup_last[operation])
    columns: dict[str, Column] = {
        DAY: days[day].tolist(),
        MACHINE: [plan.instance.machine_names[machine] for machine in at[1].tolist()],
        **{title: column[work.jobs[at[0]]].tolist() for title, column in own.items()},
    }
    if has_setup.any():
        columns["Setup starts"] = scale.dates(np.where(sets_up, work.setup_start[at], np.nan), starts=True)
    if plan.instance.changeovers is not None:
        changes = np.where(day == setup_first[operation], work.changeover[at], 0).tolist()
        said = {change: length(change, scale) for change in set(changes) if change}
        columns["Changeover"] = [said.get(change) for change in changes]
    ends = scale.dates(work.end[at])
    starts = scale.dates(work.start[at], starts=True)
    columns["Work starts"] = [start and end and min(start, end) for start, end in zip(starts, ends, strict=True)]
    columns["Work ends"] = ends
    notes = {
        "started": work.started[at[0]],
        "setup only": day < first[operation],
        "waits for material": work.waits[at] & (day <= first[operation]),
        "continued": day > first[operation],
    }
    return Table(columns | _notes(notes))


def _each_day(first: Indices, last: Indices) -> Indices:
    """Two rows: each operation's index once for each of its days, and those days."""
    counts = np.clip(last - first + 1, 0, _MOST_DAYS)
    operations = np.repeat(np.arange(len(first)), counts)
    return np.array([operations, np.arange(len(operations)) - (np.cumsum(counts) - counts - first)[operations]])


def _notes(flags: dict[str, NDArray[np.bool_]]) -> dict[str, Column]:
    codes = np.array(list(flags.values())).T @ (1 << np.arange(len(flags)))
    words = ["; ".join(note for bit, note in enumerate(flags) if code >> bit & 1) for code in range(2 ** len(flags))]
    return {NOTE: [words[code] or None for code in codes.tolist()]} if codes.any() else {}


def condensed(table: Table) -> Table:
    """A list by day as one row for each day and machine, which names its jobs in order."""
    columns, rows = table.columns, []
    starts, ends = columns["Work starts"], columns["Work ends"]
    for (day, machine), group in groupby(range(len(starts)), lambda row: (columns[DAY][row], columns[MACHINE][row])):
        turns = list(group)
        for first in range(0, len(turns), _JOBS_IN_A_ROW):
            part = turns[first : first + _JOBS_IN_A_ROW]
            jobs = ", ".join(str(columns["Job"][row]) for row in part)
            rows.append((day, machine, starts[part[0]], ends[part[-1]], jobs))
    titles = DAY, MACHINE, "Work starts", "Work ends", "Jobs, in order"
    return Table(dict(zip(titles, zip(*rows, strict=True), strict=True)))


def work_grid(plan: Plan, factory: int) -> Table:
    """The compact form for a page without dates: a row for each job, and a column for each machine."""
    work, jobs = plan.work.of(factory), plan.by_factory[factory]
    columns: dict[str, Column] = {
        "Order": range(1, len(jobs) + 1),
        "Job": [plan.instance.job_names[each.job] for each in jobs],
    }
    for machine, name in enumerate(plan.instance.machine_names):
        parts = (part[:, machine].tolist() for part in (work.used, work.changeover, work.start, work.end))
        taken = name in (*columns, STATUS, NOTE)
        columns[name + " " * taken] = [_span(*times) if used else None for used, *times in zip(*parts, strict=True)]
    if plan.instance.due is not None:
        columns[STATUS] = [status_text(plan, each) for each in jobs]
    if any(notes := job_remarks(plan, jobs)):
        columns[NOTE] = notes
    return Table(columns, [plan.status(each) for each in jobs])


def _span(changeover: float, start: float, end: float) -> str:
    before = f"[{format_number(changeover)}]\N{NO-BREAK SPACE}" if changeover else ""
    return f"{before}{format_number(start)}\N{EN DASH}{format_number(end)}"
