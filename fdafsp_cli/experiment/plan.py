"""What an experiment consists of: its runs, their order and their seeds."""

import hashlib
import json
import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.catalogue.lookup import find_algorithm
from fdafsp_cli.catalogue.plugin import Plugin
from fdafsp_cli.errors import InputError, InputNote
from fdafsp_cli.experiment.task import Entrant, Key, Task
from fdafsp_cli.formats.config import Config
from fdafsp_cli.formats.plans.headers.renames import Renames
from fdafsp_cli.formats.plans.instances import find_instances, read_plan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.formats.runs.experiment_json import Record
from fdafsp_cli.formats.runs.row import Run, visible
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

PAPER_RUNS = 20
MOST_RUNS = 10_000_000
_SEEDS = 10**11  # a spreadsheet rounds, or shows with an exponent, a number that is any longer


@dataclass(frozen=True)
class Settings:
    runs: int
    seed: int
    budget: Budget
    rule: MaxRule
    objective: Objective = Objective.MAKESPAN
    stop_at_optimum: bool = False

    @classmethod
    def choose(
        cls,
        config: Config,
        runs: int | None,
        seed: int | None,
        budget: dict[str, Any],
        rule: MaxRule | None,
        objective: Objective | None,
    ) -> "Settings":
        """The options that were given, else the config's settings, else the paper's."""
        if runs is not None and runs < 1:
            raise InputError(f"found --runs {runs}; expected 1 or more")
        return cls(
            runs or config.settings.get("runs", PAPER_RUNS),
            config.settings.get("seed", 1) if seed is None else seed,
            Budget(**budget),
            rule or MaxRule.parse(config.settings.get("max_rule", "rank")),
            config.objective(objective),
        )

    def record(self) -> dict[str, Any]:
        budget = {name: value for name, value in vars(self.budget).items() if value is not None}
        problem = {"objective": str(self.objective), "max_rule": str(self.rule)}
        stopping = {"stop_at_optimum": True} if self.stop_at_optimum else {}
        return {"seed": self.seed, "runs": self.runs, **problem, "budget": budget, **stopping}


@dataclass(frozen=True)
class Borrowed:
    """The runs that a plan takes from another experiment."""

    name: str
    folder: Path
    record: Record  # that experiment's
    runs: list[Run]
    entrants: dict[str, Entrant]  # those of its algorithms that can be run here
    every_run: list[Run]  # of that experiment, borrowed or not


@dataclass(frozen=True)
class Plan:
    kind: str  # "bench" or "tune"
    title: str  # starts the default folder's name
    instances: dict[str, Instance]
    entrants: dict[str, Entrant]  # by their names in runs.csv
    settings: Settings
    reading: ReadOptions = field(default_factory=ReadOptions)
    labels: dict[str, str] = field(default_factory=dict)  # display names
    borrowed: Borrowed | None = None

    def __post_init__(self) -> None:
        if self.count > MOST_RUNS:
            raise InputError(f"found {self.count:,} runs in all; expected at most {MOST_RUNS:,}")

    @property
    def count(self) -> int:
        return len(self.instances) * len(self.entrants) * self.settings.runs

    @cached_property
    def hashes(self) -> dict[str, str]:
        """Each instance's, of all that the objective depends on."""
        return {name: instance.fingerprint_for(self.settings.objective) for name, instance in self.instances.items()}

    @cached_property
    def optima(self) -> dict[str, float]:
        """The proven expected values at which runs stop, by instance."""
        known = read_best_known() if self.settings.stop_at_optimum else {}
        found = {name: known.get((digest, self.settings.rule)) for name, digest in self.hashes.items()}
        return {name: best.expected for name, best in found.items() if best and best.proven}

    def missing(self, finished: Collection[Key]) -> Iterator[Key]:
        """Repetition by repetition, and algorithms innermost: wherever it stops, they have had equal turns."""
        for run in range(1, self.settings.runs + 1):
            for instance in self.instances:
                for name in self.entrants:
                    if (key := Key(instance, name, run)) not in finished:
                        yield key

    def task(self, key: Key, entrant: Entrant | None = None) -> Task:
        """All algorithms share the seed of an instance and a repetition. `entrant` is for a borrowed run."""
        instance, settings = self.instances[key.instance], self.settings
        seed = int(_digest([settings.seed, self.hashes[key.instance], key.run]), 16) % _SEEDS
        entrant, optimum = entrant or self.entrants[key.algorithm], self.optima.get(key.instance)
        return Task(key, seed, instance, entrant, settings.budget, settings.rule, settings.objective, optimum)

    def folder_name(self) -> str:
        """The same for more runs and more algorithms, since those extend an experiment."""
        settings = self.settings.record()
        ((unit, amount),) = settings["budget"].items()
        identity = [self.settings.seed, self.settings.rule, unit, float(amount)]
        identity += sorted(map(list, self.hashes.items()))
        suffix = {"time_factor": "n", "time_limit": "s", "max_evaluations": "e"}[unit]
        title = re.sub(r"[^A-Za-z0-9_-]+", "-", self.title)[:50].strip("-")
        title += f"-{self.settings.objective}" if self.settings.objective.is_sum else ""
        return f"{self.kind}-{title}-{str(amount).removesuffix('.0')}{suffix}-{_digest(identity)[:6]}"


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def load_instances(
    targets: Iterable[str], config: Config, reading: ReadOptions, objective: Objective | None
) -> dict[str, Instance]:
    """`objective` is the option, which beats the config."""
    instances: dict[str, Instance] = {}
    files: dict[str, Path] = {}
    renames = Renames(reading.rename)  # each need match in one file only
    for file in find_instances(targets):
        instance = read_plan(file, reading, config.objective(objective), renames).instance
        instance.check_objective(config.objective(objective))
        name = visible(instance.name) or "unnamed"
        if name in instances:
            raise InputError(f"found two instances named {name!r}, {files[name]} and {file}; rename one")
        instances[name], files[name] = replace(instance, name=name), file
    renames.check()
    if (
        not objective
        and "objective" not in config.settings
        and all(each.due is not None for each in instances.values())
    ):
        cause = "the due dates play no part in the makespan; to minimise lateness, add --objective tardiness"
        warnings.warn(cause, InputNote, stacklevel=2)
    return instances


def instances_title(instances: Collection[str]) -> str:
    return next(iter(instances)) if len(instances) == 1 else f"{len(instances)}-instances"


def load_algorithms(names: Iterable[str], config: Config) -> list[Algorithm]:
    """The algorithms that names, groups, variants and FILE.py:NAME stand for, each once."""
    chosen: dict[str, Algorithm] = {}
    for name in filter(None, map(str.strip, names)):
        for algorithm in (find_algorithm(each, config) for each in GROUPS.get(name.lower(), [name])):
            if _origin(chosen.setdefault(algorithm.name, algorithm)) != _origin(algorithm):
                raise InputError(f"found two algorithms named {algorithm.name!r}; rename one of the functions")
    if not chosen:
        raise InputError(f"found no algorithm; expected names, or the groups {', '.join(GROUPS)}")
    return list(chosen.values())


def _origin(algorithm: Algorithm) -> tuple[str, str]:
    return algorithm.variant_of, algorithm.code.digest if isinstance(algorithm, Plugin) else ""


def enter(algorithm: Algorithm, config: Config, instances: Iterable[Instance], settings: Settings) -> Entrant:
    """Refuses a bad parameter, or an instance that the algorithm can't take, before any run."""
    for instance in instances:
        try:
            algorithm.check(instance, settings.rule, settings.objective)
        except InputError as error:
            raise InputError(f"{algorithm.name} cannot run on {instance.name}: {error}") from None
    values, given = algorithm.configure(config), config.parameters.get(algorithm.name, {})
    defaulted = tuple(name for name in values if name not in given)
    origin = algorithm.code if isinstance(algorithm, Plugin) else algorithm.variant_of or algorithm.name
    return Entrant(origin, values, defaulted)
