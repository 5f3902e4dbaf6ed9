"""A schedule: for each factory, its jobs in order, as indices from 0."""

from collections import Counter
from collections.abc import Iterable, Sequence

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.instance import Instance, job_indices

Schedule = tuple[tuple[int, ...], ...]


def checked_schedule(instance: Instance, sequences: Iterable[Iterable[int]]) -> Schedule:
    """A complete schedule in which each job is in a factory that can make it, and started jobs come first."""
    schedule = complete_schedule(instance, sequences)
    for factory, sequence in enumerate(schedule if instance.unequal else ()):
        for job in (job for job in sequence if not instance.allowed[factory, job]):
            able = " or ".join(repr(instance.factory_names[at]) for at in instance.allowed[:, job].nonzero()[0][:5])
            place = f"job {instance.job_names[job]!r} in factory {instance.factory_names[factory]!r}"
            raise InputError(f"the schedule puts {place}, which cannot make it; expected {able}")
    for factory, first in enumerate(instance.started):
        for position, job in enumerate(first):
            if schedule[factory][position : position + 1] != (job,):
                place = f"as number {position + 1} in factory {instance.factory_names[factory]!r}"
                found = f"the schedule moves job {instance.job_names[job]!r}, which has started"
                raise InputError(f"{found}; expected it {place}. To free it, empty its position in the orders")
    return schedule


def complete_schedule(instance: Instance, sequences: Iterable[Iterable[int]]) -> Schedule:
    """Refuses anything but each job exactly once. Factories that are left off the end are empty."""
    schedule = job_indices(sequences)
    if any(schedule[instance.factories :]):
        raise InputError(f"the schedule uses {len(schedule)} factories; the instance has {instance.factories}")
    counts = Counter(job for sequence in schedule for job in sequence)
    if unknown := [job for job in counts if not 0 <= job < instance.jobs]:
        raise InputError(f"the schedule has the job index {unknown[0]}; expected 0 to {instance.jobs - 1}")
    for fault, jobs in (
        ("repeats", [job for job, count in counts.items() if count > 1]),
        ("omits", [job for job in range(instance.jobs) if job not in counts]),
    ):
        if jobs:
            names = ", ".join(repr(instance.job_names[job]) for job in jobs[:5])
            more = f" and {len(jobs) - 5} more" if len(jobs) > 5 else ""
            raise InputError(f"the schedule {fault} job {names}{more}; expected each job once")
    return schedule[: instance.factories] + ((),) * (instance.factories - len(schedule))


def named_schedule(instance: Instance, schedule: Sequence[Sequence[int]]) -> list[list[str]]:
    return [[instance.job_names[job] for job in sequence] for sequence in schedule]


def schedule_text(schedule: Schedule) -> str:
    """The spelling in CSV files: job numbers from 1, such as `[3 1][2]`, which no spreadsheet takes for a number."""
    return "".join(f"[{' '.join(str(job + 1) for job in sequence)}]" for sequence in schedule)


def parse_schedule_text(text: str) -> Schedule:
    try:
        return tuple(tuple(int(job) - 1 for job in part.split()) for part in text.strip()[1:-1].split("]["))
    except ValueError:
        raise InputError(f"found the schedule {text[:40]!r}; expected job numbers such as [3 1][2]") from None
