"""One run as it travels to a worker, and what comes back."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from fdafsp_cli.catalogue.plugin import PluginSource
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget


class Key(NamedTuple):
    instance: str
    algorithm: str
    run: int  # from 1


@dataclass(frozen=True)
class Entrant:
    """An algorithm with every parameter set. A user's own carries its source, so workers need no shared files."""

    algorithm: str | PluginSource
    parameters: dict[str, Any]
    defaulted: tuple[str, ...] = ()  # the parameters that the user left open

    @property
    def plugin(self) -> PluginSource | None:
        return self.algorithm if isinstance(self.algorithm, PluginSource) else None


@dataclass(frozen=True)
class Task:
    key: Key
    seed: int
    instance: Instance
    entrant: Entrant
    budget: Budget
    rule: MaxRule
    objective: Objective
    optimum: float | None = None  # a proven expected value, at which the run stops
    stop_after: int | None = None  # evaluations, after which a replay stops
    samples: tuple["Replay", ...] = ()  # by which the machine's speed is measured, to scale the budget


class Replay(NamedTuple):
    """A borrowed run up to a point for which its row records the evaluations, the time and the value."""

    task: Task
    seconds_each: float  # per evaluation, as recorded
    expected: float


@dataclass(frozen=True)
class Outcome:
    """A finished run's row of runs.csv, or else why it failed."""

    key: Key
    row: dict[str, str] | None = None
    failure: str = ""
    warnings: tuple[str, ...] = ()


class Signal(Enum):
    """What a worker tells its watchdog during a task."""

    QUIET = auto()  # nothing was heard
    STARTED = auto()
    ADVANCED = auto()  # it has made more evaluations
    COMPILING = auto()
    COMPILED = auto()


class Executor(Protocol):
    """Where runs are made. Closing it ends the runs that are under way."""

    @property
    def slots(self) -> int:
        """How many runs it makes at a time."""

    def perform(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        """Starts the tasks in order, and yields one outcome for each as it ends."""

    def close(self) -> None: ...
