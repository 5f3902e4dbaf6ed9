"""The instance text format: three header lines, then a line of 2(m + 1) times for each job."""

import functools
import re
from array import array
from collections.abc import Callable
from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.decoding import read_text
from fdafsp_cli.formats.times import TimeReader, quoted, ticks_text
from fdafsp_cli.model.instance import Instance, check_size

_HEADERS = ("jobs", "machines", "factories")
_HEADER = re.compile(rf"({'|'.join(_HEADERS)})\b[\s:=]*(.*)")
_TIME = re.compile(r"\([^()]*\)|[^\s()]+|\S")


def read_text_instance(path: Path, factories: int | None = None) -> Instance:
    reader, times = TimeReader(), array("q")
    parse_time = functools.lru_cache(maxsize=20_000)(functools.partial(_parse_time, reader))
    size: dict[str, int] = {}
    jobs = last = 0
    for number, raw in enumerate(read_text(path).split("\n"), 1):
        if not (line := raw.partition("#")[0].strip()):
            continue
        last = number
        try:
            if header := _HEADER.fullmatch(line.lower()):
                _add_header(size, header[1], header[2])
                continue
            if "jobs" not in size or "machines" not in size:
                missing = " and ".join(f"'{name} N'" for name in _HEADERS if name not in size)
                raise InputError(
                    f"found {quoted(line)}; expected the header {missing}. Is this a file of another problem, "
                    "or a table that should be named .csv or .tsv?"
                )
            if jobs == size["jobs"]:
                raise InputError(f"found more job lines than the header's 'jobs {jobs}'; remove them or correct it")
            times.frombytes(_parse_job(line, size["machines"], parse_time))
            jobs += 1
        except InputError as error:
            raise InputError(str(error), path, number) from None
    if factories is not None:
        size["factories"] = factories
    if not last:
        raise InputError("the file is empty; expected the header lines jobs, machines and factories, then times", path)
    for name in _HEADERS:
        if name not in size:
            raise InputError(f"found no header line '{name} N'; add it at the top", path)
    if jobs < size["jobs"]:
        raise InputError(f"the file ends after {jobs} job lines; expected {size['jobs']}, as in its header", path, last)
    return reader.instance(path, size["factories"], np.frombuffer(times, np.int64).reshape(jobs, -1, 2, 3))


def _add_header(size: dict[str, int], name: str, value: str) -> None:
    if name in size:
        raise InputError(f"found a second header line '{name}'; expected one instance in a file")
    if not re.fullmatch(r"-?\d{1,100}", value):
        raise InputError(f"found {quoted(value)} after '{name}'; expected a whole number, alone on the line")
    size[name] = int(value)
    check_size(*(size.get(header, 1) for header in _HEADERS))


def _parse_job(line: str, machines: int, parse_time: Callable[[str], bytes]) -> bytes:
    words = line.split()
    if "(" in line or any(word[0] == "," or word[-1] == "," for word in words):
        line = ",".join(part.strip() for part in line.split(","))
        words = _TIME.findall(line.replace("),(", ")("))
    times = b"".join(map(parse_time, words))
    if len(words) != 2 * (machines + 1):
        raise InputError(
            f"found {len(words)} times; expected {2 * (machines + 1)}: a setup and a time for each of "
            f"{machines} machines, then for assembly"
        )
    return times


def _parse_time(reader: TimeReader, word: str) -> bytes:
    numbers = (word[1:-1].strip() if word[0] == "(" and word[-1] == ")" else word).split(",")
    if len(numbers) not in (1, 3):
        raise InputError(f"found {quoted(word)}; expected low,likely,high or one number, with a point for decimals")
    return reader.triple(numbers).tobytes()


def instance_text(instance: Instance) -> str:
    """The canonical spelling. It has no names: jobs are numbered from 1."""
    machines = ", ".join(f"on M{machine + 1}" for machine in range(instance.machines))
    lines = [f"{name} {getattr(instance, name)}" for name in _HEADERS]
    lines.append(f"# setup and time {machines}, then of assembly")
    for job in np.stack([instance.setup, instance.time], axis=2):
        triples = job.reshape(-1, 3).tolist()
        lines.append("  ".join(",".join(ticks_text(tick, instance.scale) for tick in triple) for triple in triples))
    return "\n".join(lines) + "\n"
