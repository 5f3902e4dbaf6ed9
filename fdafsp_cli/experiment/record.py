"""experiment.json: what an experiment's runs were made with, and whether a plan may add to them."""

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from fdafsp_cli.catalogue.built_in import FIRST_RELEASE, FIRST_VALUES
from fdafsp_cli.catalogue.code import code_hash
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.machine import describe_machine, describe_software
from fdafsp_cli.experiment.plan import Plan
from fdafsp_cli.experiment.task import Entrant
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.runs.experiment_json import FORMAT, NEWEST_FORMAT, SUM_FORMAT, Record, read_record
from fdafsp_cli.search.budget import TRACE_FRACTIONS
from fdafsp_cli.wording import FEW, listed

_MAY_CHANGE = ("runs", "stop_at_optimum")  # neither changes a run's expected value
_ORIGIN = ("software", "machine")  # by which an experiment is known again under another name
_FIX = "or give another folder as --out"


class OtherParameters(InputError):
    """The folder has runs of one of the plan's algorithms, made with other parameters."""


def new_record(plan: Plan) -> Record:
    record = _own_record(plan)
    if reading := _reading(plan.reading):
        record["reading"] = reading
    if borrowed := plan.borrowed:
        entries = {name: {"borrowed": borrowed.name} | entry for name, entry in borrowed.record["algorithms"].items()}
        record["algorithms"] = entries | record["algorithms"]
        record["against"] = {"name": borrowed.name, **{key: borrowed.record.get(key) for key in _ORIGIN}}
        if other := _other_software(borrowed.record):
            record["against"]["later_software"] = other
    for name in plan.labels.keys() & record["algorithms"].keys():
        record["algorithms"][name]["label"] = plan.labels[name]
    return record


def _other_software(record: Record) -> list[Record]:
    """What else made an experiment's runs: the software that resumed it, and that of the runs that it borrowed."""
    source = record.get("against", {})
    return [*record.get("later_software", []), *([source["software"], *_other_software(source)] if source else [])]


def _format(plan: Plan) -> int:
    """The oldest that holds the plan, so that an older release opens all that it can read rightly, and no more."""
    if plan.borrowed or any(instance.constrained for instance in plan.instances.values()):
        return NEWEST_FORMAT
    return SUM_FORMAT if plan.settings.objective.is_sum else FORMAT


def _own_record(plan: Plan) -> Record:
    return {
        "format": _format(plan),
        "kind": plan.kind,
        "settings": plan.settings.record(),
        "algorithms": {name: _entry(entrant) for name, entrant in plan.entrants.items()},
        "trace_fractions": list(TRACE_FRACTIONS),
        "instances": {
            name: {"hash": plan.hashes[name], "jobs": each.jobs, "machines": each.machines, "factories": each.factories}
            for name, each in plan.instances.items()
        },
        "software": describe_software(),
        "machine": describe_machine(),
    }


def _entry(entrant: Entrant) -> Record:
    if code := entrant.plugin:
        origin = {"name": code.name, "file": Path(code.path).name, "hash": code.digest}
    else:
        origin = {"code": code_hash(str(entrant.algorithm))}
    return {"name": entrant.algorithm, "parameters": json.loads(json.dumps(entrant.parameters)), **origin}


def _reading(options: ReadOptions) -> Record:
    """The options that the tables were read with, under the names that a config has for them."""
    given = {
        "factories": list(options.factories) if isinstance(options.factories, tuple) else None,
        "rename": [f"{old}={new}" for old, new in options.rename],
        "with": [Path(str(table)).name for table in options.tables],
        "start": options.start and str(options.start),
        "hours": list(options.hours),
    }
    return {name: value for name, value in given.items() if value}


def resume(path: Path, plan: Plan, with_runs: Collection[str]) -> tuple[Plan, Record]:
    """The plan as it goes on with the record at `path`, and that record with the plan's runs and algorithms.

    `with_runs` are the algorithms in runs.csv.
    """
    old = read_record(path, f"restore the file, {_FIX}")
    try:
        if with_runs and old["software"].get("fdafsp") == FIRST_RELEASE:
            plan = _with_first_values(plan, old["algorithms"])
        new = new_record(plan)
        _check_source(path, old.get("against"), new.get("against"))
        _check_settings(path, old, new)
        _check_instances(path, old["instances"], new["instances"], old.get("reading", {}))
        kept = {name: entry for name, entry in old["algorithms"].items() if name in with_runs}
        _check_algorithms(path, kept, new["algorithms"])
        order = [name for name in old["algorithms"] | new["algorithms"] if name in kept or name in new["algorithms"]]
        old["algorithms"] = {name: _merged(kept.get(name), new["algorithms"].get(name, {})) for name in order}
        for name in (name for name in _MAY_CHANGE if name in new["settings"]):
            old["settings"][name] = max(old["settings"].get(name, 0), new["settings"][name])
        if new["software"] not in [old["software"], *old.get("later_software", [])]:
            old.setdefault("later_software", []).append(new["software"])
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError(f"found a damaged or missing entry ({error}); restore the file, {_FIX}", path) from None
    return plan, old


def _merged(kept: Record | None, new: Record) -> Record:
    """An algorithm with runs keeps the entry that they were made with, and may get another display name."""
    return new if kept is None else kept | ({"label": new["label"]} if "label" in new else {})


def _with_first_values(plan: Plan, entries: Record) -> Plan:
    """What the user leaves open keeps release 0.1.0's value, if that is recorded. The entries gain those they lack."""
    entrants = dict(plan.entrants)
    for name, entry in entries.items():
        first = {} if "hash" in entry else FIRST_VALUES.get(entry["name"], {})
        recorded = entry["parameters"] = first | entry["parameters"]
        if entrant := entrants.get(name):
            kept = {key: first[key] for key in entrant.defaulted if key in first and recorded[key] == first[key]}
            entrants[name] = replace(entrant, parameters=entrant.parameters | kept)
    return replace(plan, entrants=entrants)


def _check_settings(path: Path, old: Record, new: Record) -> None:
    if old["kind"] != new["kind"]:
        raise InputError(f"found the results of `fdafsp {old['kind']}`; move them, {_FIX}", path)
    stored = {"objective": "makespan"} | old["settings"]  # release 0.1.0 had no other
    for name, value in new["settings"].items():
        if name not in _MAY_CHANGE and stored[name] != value:
            was, now = (json.dumps(each).strip("{}").replace('"', "") for each in (stored[name], value))
            cause = f"this experiment has other settings: its {name} is {was}, and the command's is {now}"
            raise InputError(f"{cause}; use the same, {_FIX}", path)


def _check_source(path: Path, old: Record | None, new: Record | None) -> None:
    if old and not new:
        raise InputError(f"this experiment borrows runs from {old['name']}; give that as --against, {_FIX}", path)
    if new and not old:
        raise InputError("this experiment was not begun with --against; give another folder as --out", path)
    if old and new and any(old[key] != new[key] for key in _ORIGIN):
        raise InputError(f"this experiment borrows from {old['name']}, and not from this one; use that, {_FIX}", path)


def _check_instances(path: Path, old: Record, new: Record, reading: Record) -> None:
    read_with = f" (it was read with {json.dumps(reading, ensure_ascii=False)[1:-1]})" if reading else ""
    for name in old | new:
        if name not in old or name not in new:
            side, own, other = ("experiment", old, new) if name in old else ("command", new, old)
            names = listed((repr(each) for each in own if each not in other), FEW)
            raise InputError(f"found other instances: only the {side} has {names}; use the same ones, {_FIX}", path)
        if (was := old[name]["factories"]) != (now := new[name]["factories"]):
            cause = f"the instance {name!r} had {was} factories in these runs, and now has {now}"
            raise InputError(f"{cause}; use the same number, {_FIX}", path)
        if old[name]["hash"] != new[name]["hash"]:
            raise InputError(f"the instance {name!r} has changed since these runs{read_with}; restore it, {_FIX}", path)


def _check_algorithms(path: Path, old: Record, new: Record) -> None:
    for name in (name for name in old if name in new):
        was, now = old[name], new[name]
        if ("borrowed" in was) != ("borrowed" in now):
            raise InputError(f"found both borrowed runs and runs of its own for {name}; rename yours, {_FIX}", path)
        if was.get("hash") != now.get("hash"):
            cause = f"{now.get('file', name)} has changed since the runs of {name} were made"
            raise InputError(f"{cause}; undo the edit, delete those rows from runs.csv, {_FIX}", path)
        if was["name"] != now["name"]:
            raise InputError(f"found runs of {was['name']}, and not of {now['name']}; move them, {_FIX}", path)
        for parameter in was["parameters"] | now["parameters"]:
            before, after = was["parameters"].get(parameter), now["parameters"].get(parameter)
            if before != after:
                cause = f"the runs of {name} had other parameters: {parameter} = {before!r}, and now {after!r}"
                raise OtherParameters(f"{cause}; use the same, {_FIX}", path)
