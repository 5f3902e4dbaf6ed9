"""When each job of a schedule is done, and how that compares with its due date."""

from typing import NamedTuple

from fdafsp_cli.model.fuzzy import Fuzzy, rank_key
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.model.work import Work


class Delivery(NamedTuple):
    job: int
    factory: int
    completion: Fuzzy
    due: float | None
    lateness: float | None  # the expected completion less the due date

    @property
    def late(self) -> bool:
        return self.lateness is not None and self.lateness > 0


def deliveries(instance: Instance, work: Work) -> list[Delivery]:
    """By factory, and then in order of work."""

    def against_due(end: list[int], due: int) -> tuple[float | None, float | None]:
        if due == NO_DUE:
            return None, None
        return instance.expected(4 * due), instance.expected(rank_key(end)[0] - 4 * due)

    columns = work.jobs, work.factories, work.completions, instance.due_dates()[work.jobs]
    return [
        Delivery(job, factory, instance.fuzzy(end), *against_due(end, due))
        for job, factory, end, due in zip(*(column.tolist() for column in columns), strict=True)
    ]
