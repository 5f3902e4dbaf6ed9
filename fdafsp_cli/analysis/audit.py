"""Decodes an experiment's stored schedules again, and compares them with what its rows claim."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from fdafsp_cli.analysis.description import Description, read_description
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.instances import read_plan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.runs.reader import WAITING_FILE, read_rows, runs_file
from fdafsp_cli.formats.runs.row import SCALE, Run, title_key, visible
from fdafsp_cli.formats.runs.stored_instances import shipped_files, stored_instance
from fdafsp_cli.model.decoder import objective_value
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import parse_schedule_text
from fdafsp_cli.wording import FEW, counted, listed


@dataclass(frozen=True)
class Audit:
    rows: int
    faults: list[str]  # one for each row that does not hold
    borrowed: int = 0  # of the rows


def audit(folder: Path, files: Iterable[Path], options: ReadOptions) -> Audit:
    """`files` are the instances that are neither shipped nor kept in the folder, and `options` say how to read them."""
    description = read_description(folder)
    paths = [path for path in (runs_file(folder), folder / WAITING_FILE) if path.exists()]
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
    instances = _instances(folder, names, files, description, first.objective, options)
    held: list[tuple[Path, Run, Fuzzy]] = []
    for path, run in runs:
        try:
            held.append((path, run, _true_value(run, instances[run.instance], rule)))
        except InputError as error:
            faults.append(_fault(path, run, str(error)))
    return Audit(len(rows), faults + _false_optima(held), sum(bool(run.cell("borrowed")) for _, run in runs))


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
    origin = f", borrowed from {source}" if (source := run.cell("borrowed")) else ""
    return f"{path}, line {run.line}: {run.algorithm} on {run.instance}, run {run.number}{origin}: {cause}"


def _instances(
    folder: Path,
    names: Iterable[str],
    files: Iterable[Path],
    description: Description,
    objective: Objective,
    options: ReadOptions,
) -> dict[str, Instance]:
    """For each name the stored or shipped instance, or else the given file, with the content that the record gives."""
    given = defaultdict(list)
    for file in files:
        given[visible(file.stem)].append(file)
    found: dict[str, Instance] = {}
    absent: list[str] = []
    changed: list[str] = []
    for name in names:
        digest, size = description.hashes.get(name), description.sizes.get(name)
        reading = replace(options, factories=size.factories) if size and options.factories is None else options
        stored = stored_instance(folder, name, digest, size.factories, objective) if digest and size else None
        candidates = given[name] or shipped_files(name)
        instances = (read_plan(file, reading, objective).instance for file in candidates)
        matching = (each for each in instances if digest in (None, each.fingerprint_for(objective)))
        if instance := stored or next(matching, None):
            found[name] = instance
        else:
            (changed if candidates else absent).append(name)
    causes = [f"cannot find {counted(len(absent), 'instance')} ({listed(absent, FEW)})"] if absent else []
    causes += [f"found other content than the runs were made on for {listed(changed, FEW)}"] if changed else []
    if causes:
        advice = "give the files of those names, or their folder, as in `fdafsp check FOLDER plans/`"
        raise InputError(f"{', and '.join(causes)}; {advice}", folder)
    return found
