"""When each job of a schedule is done, and how that compares with its due date."""

from typing import NamedTuple

from fdafsp_cli.model.decoder import job_ends
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.ticks import NO_DUE


class Delivery(NamedTuple):
    job: int
    factory: int
    completion: Fuzzy
    due: float | None
    lateness: float | None  # the expected completion less the due date

    @property
    def late(self) -> bool:
        return self.lateness is not None and self.lateness > 0


def deliveries(instance: Instance, schedule: Schedule, rule: MaxRule) -> list[Delivery]:
    """By factory, and then in order of work."""
    ends, due_dates = job_ends(instance, schedule, rule), instance.due_dates().tolist()

    def against_due(job: int) -> tuple[float | None, float | None]:
        if due_dates[job] == NO_DUE:
            return None, None
        due = 4 * due_dates[job]
        return instance.expected(due), instance.expected(rank_key(ends[job])[0] - due)

    return [
        Delivery(job, factory, instance.fuzzy(ends[job]), *against_due(job))
        for factory, sequence in enumerate(schedule)
        for job in sequence
    ]
