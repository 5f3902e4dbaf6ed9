"""experiment.json: what an experiment's runs were made with, and whether a plan may add to them."""

import json
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from fdafsp_cli.catalogue.built_in import FIRST_RELEASE, FIRST_VALUES
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.machine import describe_machine, describe_software
from fdafsp_cli.experiment.plan import Plan
from fdafsp_cli.experiment.task import Entrant
from fdafsp_cli.formats.runs.experiment_json import FORMAT, SUM_FORMAT, Record, read_record
from fdafsp_cli.search.budget import TRACE_FRACTIONS

_MAY_CHANGE = ("runs", "stop_at_optimum")  # neither changes a run's expected value
_FIX = "or give another folder as --out"


class OtherParameters(InputError):
    """The folder has runs of one of the plan's algorithms, made with other parameters."""


def new_record(plan: Plan) -> Record:
    return {
        "format": SUM_FORMAT if plan.settings.objective.is_sum else FORMAT,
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
    code = entrant.plugin
    origin = {"name": code.name, "file": Path(code.path).name, "hash": code.digest} if code else {}
    return {"name": entrant.algorithm, "parameters": json.loads(json.dumps(entrant.parameters)), **origin}


def resume(path: Path, plan: Plan, with_runs: Collection[str]) -> tuple[Plan, Record]:
    """The plan as it goes on with the record at `path`, and that record with the plan's runs and algorithms.

    `with_runs` are the algorithms in runs.csv.
    """
    old = read_record(path, f"restore the file, {_FIX}")
    try:
        if with_runs and old["software"].get("fdafsp") == FIRST_RELEASE:
            plan = _with_first_values(plan, old["algorithms"])
        new = new_record(plan)
        _check_settings(path, old, new)
        _check_instances(path, old["instances"], new["instances"])
        kept = {name: entry for name, entry in old["algorithms"].items() if name in with_runs}
        _check_algorithms(path, kept, new["algorithms"])
        order = [name for name in old["algorithms"] | new["algorithms"] if name in kept or name in new["algorithms"]]
        old["algorithms"] = {name: (kept | new["algorithms"])[name] for name in order}
        for name in (name for name in _MAY_CHANGE if name in new["settings"]):
            old["settings"][name] = max(old["settings"].get(name, 0), new["settings"][name])
        if new["software"] not in [old["software"], *old.get("later_software", [])]:
            old.setdefault("later_software", []).append(new["software"])
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError(f"found a damaged or missing entry ({error}); restore the file, {_FIX}", path) from None
    return plan, old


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


def _check_instances(path: Path, old: Record, new: Record) -> None:
    for name in old | new:
        if name not in old or name not in new:
            side = "experiment" if name in old else "command"
            raise InputError(f"found other instances: only the {side} has {name!r}; use the same ones, {_FIX}", path)
        if (was := old[name]["factories"]) != (now := new[name]["factories"]):
            cause = f"the instance {name!r} had {was} factories in these runs, and now has {now}"
            raise InputError(f"{cause}; use the same number, {_FIX}", path)
        if old[name]["hash"] != new[name]["hash"]:
            raise InputError(f"the instance {name!r} has changed since these runs; restore it, {_FIX}", path)


def _check_algorithms(path: Path, old: Record, new: Record) -> None:
    for name in (name for name in old if name in new):
        was, now = old[name], new[name]
        if was.get("hash") != now.get("hash"):
            cause = f"{now.get('file', name)} has changed since the runs of {name} were made"
            raise InputError(f"{cause}; undo the edit, delete those rows from runs.csv, {_FIX}", path)
        if was["name"] != now["name"]:
            raise InputError(f"found a study of {was['name']}, and not of {now['name']}; move it, {_FIX}", path)
        for parameter in was["parameters"] | now["parameters"]:
            before, after = was["parameters"].get(parameter), now["parameters"].get(parameter)
            if before != after:
                cause = f"the runs of {name} had other parameters: {parameter} = {before!r}, and now {after!r}"
                raise OtherParameters(f"{cause}; use the same, {_FIX}", path)
