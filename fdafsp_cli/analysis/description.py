"""What analysis takes from experiment.json. Other programs' results have none, so all of it is optional."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, Record, read_record
from fdafsp_cli.formats.runs.row import visible
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

_SIZE_IN_NAME = re.compile(r"(?<![0-9])([0-9]{1,6})x([0-9]{1,6})x([0-9]{1,6})(?![0-9])")


class Size(NamedTuple):
    jobs: int
    factories: int
    machines: int


@dataclass(frozen=True)
class Description:
    is_study: bool = False  # a Taguchi study, whose "algorithms" are parameter settings
    objective: Objective | None = None
    max_rule: MaxRule | None = None
    settings: list[str] = field(default_factory=list)  # in words
    algorithms: list[str] = field(default_factory=list)
    planned_runs: int = 0
    trace_fractions: list[float] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, Size] = field(default_factory=dict)

    def size(self, instance: str) -> Size | None:
        """The recorded size, or else the one in a name such as 6x20x8 (factories, jobs, machines)."""
        if instance in self.sizes:
            return self.sizes[instance]
        match = _SIZE_IN_NAME.search(instance)
        return Size(jobs=int(match[2]), factories=int(match[1]), machines=int(match[3])) if match else None


def read_description(folder: Path) -> Description:
    path = folder / RECORD_FILE
    if not path.exists():
        return Description()
    fix = "restore it, or move it away to analyse runs.csv alone"
    record = read_record(path, fix)
    try:
        return _describe(record)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"found a missing or damaged entry ({error}); {fix}", path) from None


def _describe(record: Record) -> Description:
    settings = record.get("settings", {})
    instances = {visible(name): entry for name, entry in record.get("instances", {}).items()}
    algorithms = [visible(name) for name in record.get("algorithms", {})]
    rule = MaxRule.parse(settings["max_rule"]) if "max_rule" in settings else None
    words = [f"{Budget(**settings['budget'])} per run"] if "budget" in settings else []
    words += [f"max rule {rule}"] if rule else []
    words += [f"seed {int(settings['seed'])}"] if "seed" in settings else []
    words += ["stopping at proven optima"] if settings.get("stop_at_optimum") else []
    return Description(
        is_study=record.get("kind") == "tune",
        objective=Objective.parse(settings["objective"]) if "objective" in settings else None,
        max_rule=rule,
        settings=words,
        algorithms=algorithms,
        planned_runs=int(settings.get("runs", 0)) * len(instances) * len(algorithms),
        trace_fractions=[float(fraction) for fraction in record.get("trace_fractions", [])],
        hashes={name: str(entry["hash"]) for name, entry in instances.items()},
        sizes={name: Size(*(int(entry[key]) for key in Size._fields)) for name, entry in instances.items()},
    )
