"""A plan's tables of jobs and of machines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from fdafsp_cli.handover.plan import Plan, Status
from fdafsp_cli.handover.verdict import lateness
from fdafsp_cli.handover.words import Value, cases, length, percent, share, text
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.timescale import Timescale

STATUS, CHANCE, NOTE = "Status", "Chance on time", "Note"
Column = Sequence[Value]

_LEADING_DETAILS = 3
_NUMBER = re.compile(r"(0|[1-9][0-9]{0,8})(\.[0-9]{0,5}[1-9])?")  # one that a spreadsheet shows as it is spelt
_OWN_TITLE = re.compile(  # ours, and those that `evaluate` would take for part of a schedule
    r"(factory|job|machine|order|position|sequence|due|finish|promise|status|note|day|weight|lateness|completion.*"
    r"|chance on time|release)( \(\w+\))?",
    re.IGNORECASE,
)


class Table(NamedTuple):
    columns: dict[str, Column]
    statuses: Sequence[Status | None] = ()  # of each row, if its rows are jobs

    def only(self, titles: Iterable[str]) -> "Table":
        wanted = set(titles)
        return Table({title: column for title, column in self.columns.items() if title in wanted}, self.statuses)


def is_text(column: Column) -> bool:
    return isinstance(next((value for value in column if value is not None), ""), str)


def decimals(column: Iterable[Value]) -> int:
    """The most that a number in a column has."""
    numbers = (value for value in set(column) if isinstance(value, float) and not value.is_integer())
    return max((len(format_number(number).partition(".")[2]) for number in numbers), default=0)


def texts(column: Column, scale: Timescale) -> list[str]:
    """Numbers get the same number of decimals, so that they line up."""
    digits = decimals(column)
    spelt = {
        value: f"{Decimal(str(value)):.{digits}f}" if isinstance(value, int | float) else text(value, scale)
        for value in set(column)
    }
    return [spelt[value] for value in column]


def details(plan: Plan) -> dict[str, Column]:
    """The user's own columns, such as the customer, with a value for each job."""
    columns: dict[str, Column] = {}
    for title, cells in plan.instance.context.details:
        title = title[:1].upper() + title[1:] + " (input)" * bool(_OWN_TITLE.fullmatch(title))
        while title in columns:
            title += "*"
        kind = float if all(_NUMBER.fullmatch(cell) for cell in set(cells) if cell) else str
        columns[title] = [kind(cell) if cell else None for cell in cells]
    return columns


def minor_details(plan: Plan) -> list[str]:
    """The titles of those that stand after the dates, as only a few fit before them."""
    return list(details(plan))[_LEADING_DETAILS:]


def job_table(plan: Plan, jobs: Sequence[Delivery]) -> Table:
    """Only the columns that say something."""
    instance, scale = plan.instance, plan.scale
    dated, ends = instance.due is not None, [each.completion.expected for each in jobs]
    columns: dict[str, Column] = {
        "Factory": [instance.factory_names[each.factory] for each in jobs],
        "Job": [instance.job_names[each.job] for each in jobs],
        **{title: [column[each.job] for each in jobs] for title, column in details(plan).items()},
    }
    if scale.clock:
        columns |= {"Due": plan.due_dates(jobs)} if dated else {}
        columns["Finish"] = scale.dates(ends)
    else:
        columns[scale.titled("Completion")] = ends
        columns |= {scale.titled("Due"): [each.due for each in jobs]} if dated else {}
    if dated and not scale.unit:
        columns["Lateness"] = [each.lateness for each in jobs]
    if plan.risk and (plan.uncertain or scale.clock):
        promises = [plan.risk.promises[each.job] for each in jobs]
        rounded = [-(-round(promise * instance.scale, 6) // 1) / instance.scale for promise in promises]
        columns |= {"Promise": scale.dates(promises)} if scale.clock else {scale.titled("Promise"): rounded}
    if dated and plan.risk and plan.uncertain:
        columns[CHANCE] = [plan.on_time(each) for each in jobs]
    if instance.weight is not None:
        columns["Weight"] = (instance.weight[[each.job for each in jobs]] / instance.weight_scale).tolist()
    if dated:
        columns[STATUS] = [status_text(plan, each) for each in jobs]
    if any(notes := job_remarks(plan, jobs)):
        columns[NOTE] = notes
    return Table(columns, [plan.status(each) for each in jobs])


def job_figures(plan: Plan, jobs: Sequence[Delivery]) -> Iterator[tuple[str, Column]]:
    """Further columns, to calculate with."""
    instance, scale = plan.instance, plan.scale
    if instance.release is not None:
        releases = [(instance.release.item(each.job) / instance.scale) or None for each in jobs]
        yield "Release" if scale.clock else scale.titled("Release"), scale.points(releases, starts=True)  # type: ignore[arg-type]
    if instance.due is not None and scale.unit:
        yield scale.titled("Lateness"), [each.lateness for each in jobs]
    for part in ("low", "likely", "high"):
        yield scale.titled(f"Completion {part}"), [getattr(each.completion, part) for each in jobs]


def status_text(plan: Plan, delivery: Delivery) -> str | None:
    status = plan.status(delivery)
    return lateness(plan, delivery) if delivery.late and plan.scale.unit else status and status.value


def job_remarks(plan: Plan, jobs: Sequence[Delivery]) -> list[str | None]:
    scale, started = plan.scale, set(plan.work.jobs[plan.work.started].tolist())
    releases = zip(plan.waiting.items(), scale.dates(list(plan.waiting.values()), starts=True), strict=True)
    until = {job: scale.date_text(at) if isinstance(at, date) else scale.when(time) for (job, time), at in releases}

    def remarks(each: Delivery) -> Iterator[str]:
        if each.job in started:
            yield "started"
        if each.job in until:
            yield f"waits for material until {until[each.job]}"

    return ["; ".join(remarks(each)) or None for each in jobs]


def job_legend(plan: Plan) -> Iterator[str]:
    """How to read the table of jobs."""
    end, working = ("finish", "working ") if plan.scale.clock else ("completion", "")
    if plan.uncertain:
        yield f"A {end} is the expected one: (low + 2 x likely + high) / 4."
        yield f"The promise is the {'date' if working else 'time'} that a job meets {cases(plan.confidence)}."
    elif working:
        yield "No time is uncertain, so the date to promise is the finish."
    if plan.instance.due is not None:
        yield f"Lateness is the {working}time from the due date to the {end}."
        if plan.uncertain:
            yield (
                "A job that is not late is likely late if its chance of being on time is under 50%, "
                f"and at risk if that is under {percent(plan.confidence)}%."
            )


def load_table(plan: Plan) -> Table:
    instance, loads, scale = plan.instance, plan.loads, plan.scale
    columns: dict[str, Column] = {
        "Factory": [instance.factory_names[load.factory] for load in loads],
        "Machine": [instance.machine_names[load.machine] for load in loads],
        "Full": [share(load.share) for load in loads],
        "Work": [length(load.work, scale) for load in loads],
    }
    if any(load.setups for load in loads):
        columns["Setups"] = [length(load.setups, scale) for load in loads]
    if instance.changeovers is not None:
        columns["Changeovers"] = [length(load.changeovers, scale) for load in loads]
    return Table(columns)


def load_legend(plan: Plan) -> str:
    until = f"the {'working ' * bool(plan.scale.clock)}time until all jobs are done"
    return f"How full a machine is: the share of {until} in which it works, sets up or changes over."
