"""Decodes an experiment's stored schedules again, and compares them with what its rows claim."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from fdafsp_cli.analysis.description import Description, read_description
from fdafsp_cli.analysis.results import counted, listed
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.runs.reader import RUNS_FILE, WAITING_FILE, read_rows
from fdafsp_cli.formats.runs.row import SCALE, Run, title_key, visible
from fdafsp_cli.model.decoder import objective_value
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import parse_schedule_text
from fdafsp_cli.resources import INSTANCES


@dataclass(frozen=True)
class Audit:
    rows: int
    faults: list[str]  # one for each row that does not hold


def audit(folder: Path, files: Iterable[Path], factories: int | None) -> Audit:
    """`files` are the instances that are not shipped. `factories` is for results with no experiment.json."""
    description = read_description(folder)
    paths = [path for path in (folder / RUNS_FILE, folder / WAITING_FILE) if path.exists()]
    rows = [(path, row) for path in paths for row in read_rows(path, description.objective)]
    faults = [str(row) for _, row in rows if isinstance(row, InputError)]
    runs = [(path, row) for path, row in rows if isinstance(row, Run)]
    if not runs:
        return Audit(len(rows), faults)
    path, first = runs[0]
    if "schedule" not in first.header:
        raise InputError("found no column schedule; expected one, with cells such as [3 1][2]", path)
    stated = next(filter(None, (run.cell("max_rule") for _, run in runs)), "rank")
    rule = description.max_rule or MaxRule.parse(title_key(stated))
    names = dict.fromkeys(run.instance for _, run in runs)
    instances = _instances(folder, names, files, description, first.objective, factories)
    held: list[tuple[Path, Run, Fuzzy]] = []
    for path, run in runs:
        try:
            held.append((path, run, _true_value(run, instances[run.instance], rule)))
        except InputError as error:
            faults.append(_fault(path, run, str(error)))
    return Audit(len(rows), faults + _false_optima(held))


def _true_value(run: Run, instance: Instance, rule: MaxRule) -> Fuzzy:
    """Raises what is wrong with the row. Values are compared to six decimals."""
    true = objective_value(instance, parse_schedule_text(run.cell("schedule")), run.objective, rule)
    if run.value != tuple(map(_millionths, true)):
        claimed = ", ".join(map(run.cell, ("low", "likely", "high")))
        raise InputError(f"it claims ({claimed}), but its schedule's {run.objective.noun} is {true}")
    if run.cell("expected") and not math.isclose(
        run.amount("expected"), true.expected, rel_tol=1e-14, abs_tol=1 / SCALE
    ):
        raise InputError(f"it claims the expected value {run.cell('expected')}, but its schedule's is {true.expected}")
    return true


def _false_optima(held: list[tuple[Path, Run, Fuzzy]]) -> list[str]:
    """A proof cannot be checked from a row, but a better schedule refutes it."""
    best: dict[str, float] = {}
    for _, run, value in held:
        best[run.instance] = min(value.expected, best.get(run.instance, math.inf))
    return [
        _fault(path, run, f"it claims that {value.expected} is optimal, but another row has {best[run.instance]}")
        for path, run, value in held
        if run.cell("status").casefold() == "optimal" and value.expected > best[run.instance]
    ]


def _millionths(value: float) -> int:
    return round(Decimal(str(value)) * SCALE)


def _fault(path: Path, run: Run, cause: str) -> str:
    return f"{path}, line {run.line}: {run.algorithm} on {run.instance}, run {run.number}: {cause}"


def _instances(
    folder: Path,
    names: Iterable[str],
    files: Iterable[Path],
    description: Description,
    objective: Objective,
    factories: int | None,
) -> dict[str, Instance]:
    """For each name the given file, or else the shipped one, that has the content that experiment.json records."""
    given = defaultdict(list)
    for file in files:
        given[visible(file.stem)].append(file)
    found: dict[str, Instance] = {}
    absent: list[str] = []
    changed: list[str] = []
    for name in names:
        count = description.sizes[name].factories if name in description.sizes else factories
        candidates = given[name] or _shipped(name)
        instances = (read_instance(file, count, objective=objective) for file in candidates)
        digest = description.hashes.get(name)
        if instance := next((each for each in instances if digest in (None, each.fingerprint_for(objective))), None):
            found[name] = instance
        else:
            (changed if candidates else absent).append(name)
    causes = [f"cannot find {counted(len(absent), 'instance')} ({listed(absent)})"] if absent else []
    causes += [f"found other content than the runs were made on for {listed(changed)}"] if changed else []
    if causes:
        advice = "give the files of those names, or their folder, as in `fdafsp check FOLDER plans/`"
        raise InputError(f"{', and '.join(causes)}; {advice}", folder)
    return found


def _shipped(name: str) -> list[Path]:
    return [file for file in INSTANCES.rglob("*.*") if file.stem == name]
