"""A finished plan: a schedule, and all that is known about it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fdafsp_cli.model.decoder import makespan, objective_value
from fdafsp_cli.model.delivery import Delivery, deliveries
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Caution, Chance, Risk
from fdafsp_cli.model.schedule import Schedule

if TYPE_CHECKING:
    from fdafsp_cli.solver import Result

_USUAL_CONFIDENCE = 0.9


class Origin(NamedTuple):
    """The search that found a schedule."""

    algorithm: str
    seed: int
    result: "Result"


@dataclass(frozen=True)
class Plan:
    instance: Instance
    schedule: Schedule
    rule: MaxRule
    objective: Objective
    risk: Risk | None = None
    deadline: float | None = None  # only with a risk
    origin: Origin | None = None

    @cached_property
    def makespan(self) -> Fuzzy:
        return makespan(self.instance, self.schedule, self.rule)

    @cached_property
    def value(self) -> Fuzzy:
        return objective_value(self.instance, self.schedule, self.objective, self.rule)

    @cached_property
    def deliveries(self) -> list[Delivery]:
        return deliveries(self.instance, self.schedule, self.rule)

    @cached_property
    def by_factory(self) -> list[list[Delivery]]:
        factories: list[list[Delivery]] = [[] for _ in self.schedule]
        for delivery in self.deliveries:
            factories[delivery.factory].append(delivery)
        return factories

    @property
    def caution(self) -> Caution | None:
        return self.origin.result.caution if self.origin else None

    @property
    def confidence(self) -> float:
        """The chance with which promises are made, and under which a job is at risk."""
        return self.caution.confidence if self.caution else _USUAL_CONFIDENCE

    def on_time(self, delivery: Delivery) -> Chance | None:
        return self.risk.on_time.get(delivery.job) if self.risk else None

    def at_risk(self, delivery: Delivery) -> bool:
        """Whether a job that is expected on time is too likely not to be."""
        chance = self.on_time(delivery)
        return not delivery.late and chance is not None and chance.share < self.confidence

    @cached_property
    def worries(self) -> list[Delivery]:
        """The late jobs, latest first, and then those at risk, least sure first."""
        late = sorted((each for each in self.deliveries if each.late), key=lambda each: -(each.lateness or 0))
        return late + sorted(filter(self.at_risk, self.deliveries), key=lambda each: self.on_time(each) or 0)

    def factory_title(self, factory: int) -> str:
        name = self.instance.factory_names[factory]
        return f"Factory {name}" if name.isdigit() else name
