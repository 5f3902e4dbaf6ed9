"""Schedules in JSON: a result of `solve`, or only its lists of job names."""

import json
import re
from dataclasses import dataclass
from os import PathLike
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.decoding import read_text
from fdafsp_cli.formats.table import tidy_name
from fdafsp_cli.formats.times import quoted
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule, checked_schedule

_EXPECTED = 'a list of job names for each factory, such as {"schedule": [["3", "1"], ["2"]]}'
_SCALAR = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s\[\],]+')


@dataclass(frozen=True)
class ScheduleFile:
    """What a file states, before it is matched with an instance."""

    path: str | PathLike[str]
    names: list[list[str]]
    lines: list[int]  # of each name in turn
    max_rule: MaxRule | None
    factories: int | None

    def schedule(self, instance: Instance) -> Schedule:
        jobs = {tidy_name(name): job for job, name in enumerate(instance.job_names)}
        seen = set()
        for name, line in zip((name for names in self.names for name in names), self.lines, strict=True):
            if name not in jobs:
                known = ", ".join(map(quoted, instance.job_names[:3])) + (", ..." if instance.jobs > 3 else "")
                cause = f"found the job {quoted(name)}; expected one of the {instance.jobs} in {instance.name}: {known}"
                raise InputError(cause, self.path, line)
            if name in seen:
                raise InputError(f"the schedule repeats job {quoted(name)}; expected each job once", self.path, line)
            seen.add(name)
        if any(self.names[instance.factories :]):
            raise InputError(
                f"the schedule lists {len(self.names)} factories, but the instance has {instance.factories}; "
                f"if that is meant, give --factories {len(self.names)}",
                self.path,
            )
        try:
            return checked_schedule(instance, ([jobs[name] for name in names] for names in self.names))
        except InputError as error:
            raise InputError(str(error), self.path, self.lines[0] if self.lines else None) from None


def read_schedule(path: str | PathLike[str], instance: Instance) -> Schedule:
    """Reads a schedule from JSON, and checks that it has each of the instance's jobs once."""
    return read_schedule_file(path).schedule(instance)


def read_schedule_file(path: str | PathLike[str]) -> ScheduleFile:
    text = read_text(path)
    try:
        # Numbers keep their spelling, so that the jobs 1.1 and 1.10 stay apart.
        content = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
        stated = content if isinstance(content, dict) else {"schedule": content}
        if stated.get("format") not in (None, "1", "1.0"):
            raise InputError(f"found the format {quoted(str(stated['format']))}; expected 1, which this version reads")
        if "schedule" not in stated:
            raise InputError(f'found no "schedule"; expected {_EXPECTED}')
        names = _names(stated["schedule"])
        rule = MaxRule.parse(str(stated["max_rule"]).strip().lower()) if stated.get("max_rule") else None
        factories = None if stated.get("factories") is None else _factories(str(stated["factories"]))
    except json.JSONDecodeError as error:
        cause = f"found no valid JSON at column {error.colno} ({error.msg.lower()}); expected {_EXPECTED}"
        raise InputError(cause, path, error.lineno) from None
    except RecursionError:
        raise InputError(f"found lists nested too deeply; expected {_EXPECTED}", path) from None
    except InputError as error:
        raise InputError(str(error), path) from None
    return ScheduleFile(path, names, _lines(text, sum(map(len, names))), rule, factories)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"found the key {quoted(key)} twice; keep one")
        content[key] = value
    return content


def _names(schedule: Any) -> list[list[str]]:
    for sequence in schedule if isinstance(schedule, list) else [schedule]:
        if not (isinstance(sequence, list) and all(isinstance(name, str) for name in sequence)):
            raise InputError(f"found {quoted(json.dumps(sequence))} for a factory; expected {_EXPECTED}")
    return [list(map(tidy_name, sequence)) for sequence in schedule]


def _factories(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d{0,17}", text):
        raise InputError(f'found {quoted(text)} for "factories"; expected a whole number, 1 or more')
    return int(text)


def _lines(text: str, count: int) -> list[int]:
    """The lines of the first `count` names of the schedule, which the JSON parser does not keep."""
    key = re.search(r'"schedule"\s*:', text)
    lines: list[int] = []
    line, position = 1, 0
    for _, name in zip(range(count), _SCALAR.finditer(text, key.end() if key else 0), strict=False):
        line, position = line + text.count("\n", position, name.start()), name.start()
        lines.append(line)
    return lines + [line] * (count - len(lines))
