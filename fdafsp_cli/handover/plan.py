"""A finished plan: a schedule, and all that is known about it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.values.dates import is_date, parse_date
from fdafsp_cli.model.decoder import objective_value
from fdafsp_cli.model.delivery import Delivery, deliveries
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, fuzzy_max
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import DEFAULT_CONFIDENCE, Caution, Chance, Risk, is_uncertain
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.timescale import Timescale
from fdafsp_cli.model.work import Work, work_of

if TYPE_CHECKING:
    from fdafsp_cli.solver import Result


class Origin(NamedTuple):
    """The search that found a schedule."""

    algorithm: str
    seed: int
    result: "Result"
    defaults: Sequence[str] = ()  # what `plan` chose where the user did not


class Status(StrEnum):
    LATE = "late"  # its expected completion is after its due date
    LIKELY_LATE = "likely late"  # it is not, but the job is late in most samples
    AT_RISK = "at risk"  # its chance of being on time is under the confidence
    ON_TIME = "on time"


class Deadline(NamedTuple):
    time: float
    date: datetime | None = None  # if it was given as one


def read_deadline(given: str | None, instance: Instance) -> Deadline | None:
    """A number in the instance's unit, or a date. One without an hour is the end of that day's work."""
    if given is None:
        return None
    clock, found = instance.context.clock, f"found --deadline {given}"
    try:
        time = float(given)
    except ValueError:
        if not is_date(given):
            raise InputError(f"{found}; expected a time, 0 or more, or a date such as 2027-01-08T16:00") from None
        if not clock:
            cure = 'Give --start and --hours, such as "Mon-Fri 08:00-16:00", or the deadline as a time from the start'
            raise InputError(f"{found}, a date, but the plan has no calendar. {cure}") from None
        day = parse_date(given, "--deadline")
        moment = day if isinstance(day, datetime) else clock.end_of_day(day)
        if moment < clock.start:
            raise InputError(f"{found}, before the plan's start, {clock.start:%Y-%m-%d %H:%M}") from None
        return Deadline(float(clock.working_time(day)), moment)
    if not 0 <= time < math.inf:
        raise InputError(f"{found}; expected a time, 0 or more")
    return Deadline(time)


class Load(NamedTuple):
    """The expected time that one machine spends on each kind of work."""

    factory: int
    machine: int
    changeovers: float
    setups: float
    work: float
    share: float  # of the expected makespan, for all three


@dataclass(frozen=True)
class Plan:
    instance: Instance
    schedule: Schedule
    rule: MaxRule
    objective: Objective
    risk: Risk | None = None
    deadline: Deadline | None = None  # only with a risk
    origin: Origin | None = None
    file: str = "FILE"  # the name of the input
    options: Mapping[str, Sequence[str]] = field(default_factory=dict)  # how it was read, for `evaluate` to repeat

    @cached_property
    def scale(self) -> Timescale:
        return Timescale.of(self.instance)

    @cached_property
    def uncertain(self) -> bool:
        return is_uncertain(self.instance)

    @cached_property
    def makespan(self) -> Fuzzy:
        return self.instance.fuzzy(fuzzy_max(self.work.completions.tolist(), self.rule))

    @cached_property
    def value(self) -> Fuzzy:
        if self.origin:
            return self.origin.result.value
        return objective_value(self.instance, self.schedule, self.objective, self.rule)

    @cached_property
    def work(self) -> Work:
        return work_of(self.instance, self.schedule, self.rule)

    @cached_property
    def deliveries(self) -> list[Delivery]:
        """In the order of the rows of `work`."""
        return deliveries(self.instance, self.work)

    @cached_property
    def by_factory(self) -> list[list[Delivery]]:
        factories: list[list[Delivery]] = [[] for _ in self.schedule]
        for delivery in self.deliveries:
            factories[delivery.factory].append(delivery)
        return factories

    @cached_property
    def used_factories(self) -> list[int]:
        return [factory for factory, jobs in enumerate(self.schedule) if jobs]

    @cached_property
    def loads(self) -> list[Load]:
        """Of the factories that have jobs."""
        firsts = np.searchsorted(self.work.factories, self.used_factories)
        totals = np.add.reduceat(self.work.busy, firsts).round(8).tolist()
        return [
            Load(factory, machine, *busy, share=sum(busy) / (self.makespan.expected or 1))  # type: ignore[misc]
            for factory, machines in zip(self.used_factories, totals, strict=True)
            for machine, busy in enumerate(machines)
        ]

    @cached_property
    def waiting(self) -> dict[int, float]:
        """The jobs for whose material a machine waits, with their release dates."""
        jobs = self.work.jobs[self.work.waits.any(axis=1)]
        return dict(zip(jobs.tolist(), (self.instance.releases[jobs] / self.instance.scale).tolist(), strict=True))

    @property
    def caution(self) -> Caution | None:
        return self.origin.result.caution if self.origin else None

    @property
    def confidence(self) -> float:
        """The chance with which promises are made, and under which a job is at risk."""
        return self.risk.confidence if self.risk else DEFAULT_CONFIDENCE

    @property
    def noun(self) -> str:
        """The objective's name in a sentence. Where times have a unit, the reader is a planner."""
        if self.objective is Objective.TARDINESS and self.scale.unit:
            return "total lateness" if self.instance.weight is None else "weighted lateness"
        return self.objective.noun

    def due_dates(self, jobs: Sequence[Delivery]) -> list[datetime | None]:
        """As they were given: one in closed time has the working time of the last closing."""
        given, converted = self.instance.context.due_at, self.scale.dates([each.due for each in jobs])  # type: ignore[arg-type]
        return [(given[each.job] if given else None) or date for each, date in zip(jobs, converted, strict=True)]

    def on_time(self, delivery: Delivery) -> Chance | None:
        return self.risk.on_time.get(delivery.job) if self.risk else None

    def status(self, delivery: Delivery) -> Status | None:
        if delivery.due is None:
            return None
        if delivery.late:
            return Status.LATE
        chance = self.on_time(delivery)
        if chance and chance.share < 0.5:
            return Status.LIKELY_LATE
        return Status.AT_RISK if chance and chance.share < self.confidence else Status.ON_TIME

    @cached_property
    def worries(self) -> list[Delivery]:
        """The late jobs, latest first, and then the others that are not safely on time, least sure first."""
        late = sorted((each for each in self.deliveries if each.late), key=lambda each: -(each.lateness or 0))
        unsure = (each for each in self.deliveries if self.status(each) in (Status.LIKELY_LATE, Status.AT_RISK))
        return late + sorted(unsure, key=lambda each: self.on_time(each) or 0)

    def factory_title(self, factory: int) -> str:
        name = self.instance.factory_names[factory]
        return f"Factory {name}" if name.isdigit() else name

    def job_title(self, job: int) -> str:
        name = self.instance.job_names[job]
        return f"job {name}" if name.isdigit() else name
