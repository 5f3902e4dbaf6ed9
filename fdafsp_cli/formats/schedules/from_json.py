"""Schedules in JSON: a result of `solve`, or only its lists of job names."""

import json
import re
from os import PathLike
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.schedules.settings import KEYS, LISTS, Settings, whole_number
from fdafsp_cli.formats.schedules.stated import Outline, ScheduleFile
from fdafsp_cli.formats.sheets.cells import tidy_name
from fdafsp_cli.formats.sheets.decoding import read_text

_KEYS = ("format", "schedule", *KEYS)
_EXPECTED = 'a list of job names for each factory, such as {"schedule": [["3", "1"], ["2"]]}'
_SCALAR = re.compile(r'"(?:[^"\\]|\\.)*"|[^\s\[\],]+')


def read_json_schedule(path: str | PathLike[str]) -> ScheduleFile:
    text = read_text(path)
    try:
        # Numbers keep their spelling, so that the jobs 1.1 and 1.10 stay apart.
        content = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
        stated = content if isinstance(content, dict) else {"schedule": content}
        if stated.get("format") is not None and whole_number(str(stated["format"])) != 1:
            raise InputError(f"found the format {quoted(str(stated['format']))}; expected 1, which this version reads")
        if "schedule" not in stated:
            raise InputError(f'found no "schedule"; expected {_EXPECTED}')
        names = _names(stated["schedule"])
        labels = _labels(stated.get("factory_names"), len(names))
        settings = Settings.parse({key: _texts(key, stated[key]) for key in KEYS if stated.get(key) is not None})
    except json.JSONDecodeError as error:
        cause = f"found no valid JSON at column {error.colno} ({error.msg.lower()}); expected {_EXPECTED}"
        raise InputError(cause, path, error.lineno) from None
    except RecursionError:
        raise InputError(f"found lists nested too deeply; expected {_EXPECTED}", path) from None
    except InputError as error:
        raise InputError(str(error), path) from None
    return ScheduleFile(path, names, _lines(text, sum(map(len, names))), Outline(labels, len(names), settings))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = {}
    for spelling, value in pairs:
        key = re.sub(r"[ -]", "_", spelling.strip().lower())
        key = key if key in _KEYS else spelling
        if key in content:
            raise InputError(f"found the key {quoted(key)} twice; keep one")
        content[key] = value
    return content


def _texts(key: str, value: Any) -> list[str]:
    return list(map(str, value if isinstance(value, list) and key in LISTS else [value]))


def _names(schedule: Any) -> list[list[str]]:
    for sequence in schedule if isinstance(schedule, list) else [schedule]:
        if not (isinstance(sequence, list) and all(isinstance(name, str) for name in sequence)):
            raise InputError(f"found {quoted(json.dumps(sequence))} for a factory; expected {_EXPECTED}")
    return [list(map(tidy_name, sequence)) for sequence in schedule]


def _labels(names: Any, count: int) -> list[str]:
    if names is None:
        return []
    if not (isinstance(names, list) and len(names) >= count and all(isinstance(name, str) for name in names)):
        raise InputError(f'found {quoted(json.dumps(names))} for "factory_names"; expected a name for each list')
    return list(map(tidy_name, names[:count]))


def _lines(text: str, count: int) -> list[int]:
    """The lines of the first `count` names of the schedule, which the JSON parser does not keep."""
    key = re.search(r'"schedule"\s*:', text, re.IGNORECASE)
    lines: list[int] = []
    line, position = 1, 0
    for _, name in zip(range(count), _SCALAR.finditer(text, key.end() if key else 0), strict=False):
        line, position = line + text.count("\n", position, name.start()), name.start()
        lines.append(line)
    return lines + [line] * (count - len(lines))
