"""What people need to know about an instance, and the search does not."""

from dataclasses import dataclass
from datetime import datetime

from fdafsp_cli.model.calendar import Clock


@dataclass(frozen=True)
class Context:
    """None of this enters an instance's hash."""

    unit: str | None = None  # of the times, in the plural: "minutes"
    clock: Clock | None = None  # only with a calendar
    due_at: tuple[datetime | None, ...] = ()  # for each job, where its due date was given as a date
    details: tuple[tuple[str, tuple[str, ...]], ...] = ()  # titles such as Product, each with a text for each job
    warnings: tuple[str, ...] = ()  # where another reading of the input would change the result
