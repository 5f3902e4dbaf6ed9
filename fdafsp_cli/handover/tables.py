"""A plan's tables: its jobs, and each factory's work."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import Value, percent, text
from fdafsp_cli.model.decoder import Operation, timetable
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.fuzzy import Fuzzy

STATUS, LATE, AT_RISK, ON_TIME = "Status", "late", "at risk", "on time"


class Table(NamedTuple):
    header: list[str]
    rows: list[list[Value]]

    def is_text(self, column: int) -> bool:
        return any(isinstance(row[column], str) for row in self.rows)

    def decimals(self, column: int) -> int:
        """The most that a number in the column has."""
        numbers = (row[column] for row in self.rows if isinstance(row[column], float))
        return max((len(text(number).partition(".")[2]) for number in numbers), default=0)

    def texts(self, column: int) -> list[str]:
        """Numbers get the same number of decimals, so that they line up."""
        decimals, values = self.decimals(column), (row[column] for row in self.rows)
        return [
            f"{Decimal(text(each)):.{decimals}f}" if isinstance(each, int | float) else text(each) for each in values
        ]


def status(plan: Plan, delivery: Delivery) -> str | None:
    if delivery.due is None:
        return None
    return LATE if delivery.late else AT_RISK if plan.at_risk(delivery) else ON_TIME


def job_table(plan: Plan, deliveries: Iterable[Delivery], *, ranges: bool = False) -> Table:
    """Only the columns that say something. `ranges` adds the three values of each completion."""
    instance = plan.instance
    columns: dict[str, Callable[[Delivery], Value]] = {
        "Factory": lambda each: instance.factory_names[each.factory],
        "Job": lambda each: instance.job_names[each.job],
        "Completion": lambda each: each.completion.expected,
    }
    if instance.due is not None:
        columns |= {"Due": lambda each: each.due, "Lateness": lambda each: each.lateness}
        columns |= {"Chance on time": plan.on_time} if plan.risk else {}
    if instance.weight is not None:
        columns["Weight"] = lambda each: (
            Fuzzy.from_ticks([instance.weights[each.job]] * 3, instance.weight_scale).likely
        )
    if instance.due is not None:
        columns[STATUS] = lambda each: status(plan, each)
    if ranges:
        columns["Completion low"] = lambda each: each.completion.low
        columns["Completion likely"] = lambda each: each.completion.likely
        columns["Completion high"] = lambda each: each.completion.high
    return Table(list(columns), [[cell(each) for cell in columns.values()] for each in deliveries])


def job_notes(plan: Plan) -> Iterator[str]:
    """How to read the table of jobs."""
    yield "A completion is the expected one: (low + 2 x likely + high) / 4."
    if plan.instance.due is not None:
        yield "Lateness is completion less due date, so a negative one is time to spare."
        yield f"A job that is not late is at risk if its chance of being on time is under {percent(plan.confidence)}%."


def work_lists(plan: Plan) -> Iterator[tuple[int, list[list[Operation]]]]:
    """Each factory that has jobs, with each job's operations in turn."""
    for factory, work in groupby(timetable(plan.instance, plan.schedule, plan.rule), lambda each: each.factory):
        yield factory, [list(operations) for _, operations in groupby(work, lambda each: each.job)]
