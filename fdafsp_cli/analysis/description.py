"""What analysis takes from experiment.json. Other programs' results have none, so all of it is optional."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, Record, read_record
from fdafsp_cli.formats.runs.row import visible
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

_FIX = "restore it, or move it away to analyse runs.csv alone"
_SIZE_IN_NAME = re.compile(r"(?<![0-9])([0-9]{1,6})x([0-9]{1,6})x([0-9]{1,6})(?![0-9])")


class Size(NamedTuple):
    jobs: int
    factories: int
    machines: int


class Entry(NamedTuple):
    """What ran under one name of runs.csv."""

    algorithm: str  # two settings of one algorithm share it
    parameters: dict[str, Any]
    file: str  # of a user's algorithm


@dataclass(frozen=True)
class Description:
    is_study: bool = False  # a Taguchi study, whose "algorithms" are parameter settings
    objective: Objective | None = None
    max_rule: MaxRule | None = None
    budget: Budget | None = None
    stop_at_optimum: bool = False
    settings: list[str] = field(default_factory=list)  # in words
    runs: int = 0  # planned, of each algorithm on each instance
    algorithms: dict[str, Entry] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # display names, by algorithm
    platforms: dict[str, dict[str, str]] = field(default_factory=dict)  # machine and software: "own" and "borrowed"
    trace_fractions: list[float] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)
    sizes: dict[str, Size] = field(default_factory=dict)
    record: Record = field(default_factory=dict, repr=False)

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
    record = read_record(path, _FIX)
    with reading_record(folder):
        return _describe(record)


@contextmanager
def reading_record(folder: Path) -> Iterator[None]:
    """Around code that looks into experiment.json."""
    try:
        yield
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"found a missing or damaged entry ({error}); {_FIX}", folder / RECORD_FILE) from None


def _describe(record: Record) -> Description:
    settings = record.get("settings", {})
    instances = {visible(name): entry for name, entry in record.get("instances", {}).items()}
    algorithms = {visible(name): entry for name, entry in record.get("algorithms", {}).items()}
    rule = MaxRule.parse(settings["max_rule"]) if "max_rule" in settings else None
    budget = Budget(**settings["budget"]) if "budget" in settings else None
    words = [f"{budget} per run"] if budget else []
    words += [f"max rule {rule}"] if rule else []
    words += [f"seed {int(settings['seed'])}"] if "seed" in settings else []
    words += ["stopping at proven optima"] if settings.get("stop_at_optimum") else []
    return Description(
        is_study=record.get("kind") == "tune",
        objective=Objective.parse(settings["objective"]) if "objective" in settings else None,
        max_rule=rule,
        budget=budget,
        stop_at_optimum=bool(settings.get("stop_at_optimum")),
        settings=words,
        runs=int(settings.get("runs", 0)),
        algorithms={
            name: Entry(str(entry.get("name", name)), dict(entry.get("parameters", {})), str(entry.get("file", "")))
            for name, entry in algorithms.items()
        },
        labels={name: visible(entry["label"]) for name, entry in algorithms.items() if entry.get("label")},
        platforms={"own": _platform(record), "borrowed": _platform(record.get("against", {}))},
        trace_fractions=[float(fraction) for fraction in record.get("trace_fractions", [])],
        hashes={name: str(entry["hash"]) for name, entry in instances.items()},
        sizes={name: Size(*(int(entry[key]) for key in Size._fields)) for name, entry in instances.items()},
        record=record,
    )


def _platform(record: Record) -> dict[str, str]:
    """A resumed experiment may have had several versions of a library."""
    parts = [record.get("machine", {}), record.get("software", {}), *record.get("later_software", [])]
    keys = dict.fromkeys(key for part in parts for key in part)
    return {key: ", ".join(dict.fromkeys(visible(str(part[key])) for part in parts if key in part)) for key in keys}
