"""The instance text format: header lines, then a line of 2(m + 1) times for each job, once or for each factory."""

import functools
import json
import re
from array import array
from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.text_matrices import Matrices, matrix_lines
from fdafsp_cli.formats.plans.values.times import Plan, TimeReader, quoted, ticks_text
from fdafsp_cli.formats.sheets.decoding import read_text
from fdafsp_cli.model.instance import Instance, check_size
from fdafsp_cli.model.schedule import Schedule, parse_schedule_text, schedule_text
from fdafsp_cli.model.ticks import NO_DUE

SIZES = ("jobs", "machines", "factories")
NOTHING = "-"  # no due date, or a job that a factory cannot make

_KEYWORD = re.compile(
    rf"({'|'.join(SIZES)}|due|weights?|releases?|family|started|changeovers?|factory)\b[\s:=]*(.*)", re.IGNORECASE
)
_QUOTED_FACTORY = re.compile(r'\s*factory[\s:=]*"(?:[^"\\]|\\.)*"', re.IGNORECASE)
_COMMENT = re.compile(r"#|//|^\s*[%;]")
_TIME = re.compile(r"\([^()]*\)|[^\s()]+|\S")
_WIDE_GAP = re.compile(r"\s*[\t;|]\s*|\s{2,}")


def read_text_instance(path: Path, factories: int | None = None) -> Instance:
    parser, last = _Parser(), 0
    for number, raw in enumerate(read_text(path).split("\n"), 1):
        if line := _without_comment(raw):
            last = number
            try:
                parser.add(line)
            except InputError as error:
                raise InputError(str(error), path, number) from None
    if not last:
        raise InputError("the file is empty; expected the header lines jobs, machines and factories, then times", path)
    if parser.names:
        parser.size.setdefault("factories", len(parser.names))
    if factories is not None:
        parser.size["factories"] = factories
    for name in SIZES:
        if name not in parser.size:
            raise InputError(f"found no header line '{name} N'; add it at the top", path)
    try:
        plan = parser.plan()
    except InputError as error:
        raise InputError(str(error), path, last) from None
    return parser.reader.instance(path, plan)


def _without_comment(line: str) -> str:
    name = _QUOTED_FACTORY.match(line)
    comment = _COMMENT.search(line, name.end() if name else 0)
    return line[: comment.start() if comment else None].strip()


class _Parser:
    """Takes the lines in turn. Its errors give the cause, and the caller adds the place."""

    def __init__(self) -> None:
        self.reader = TimeReader()
        self.size: dict[str, int] = {}
        self.names: list[str] = []  # of the factories
        self._lists: dict[str, list[int]] = {}
        self._times = array("q")
        self._allowed: list[bool] = []  # for each job line
        self._started: Schedule = ()
        self._matrices = Matrices()
        self._time = functools.lru_cache(maxsize=20_000)(self._parse_time)

    def add(self, line: str) -> None:
        found = _KEYWORD.fullmatch(line)
        keyword, value = (found[1].lower(), found[2]) if found else ("", line)
        if keyword in SIZES:
            self._add_size(keyword, value)
        elif keyword.removesuffix("s") in ("due", "weight", "release", "family"):
            self._add_list(keyword.removesuffix("s"), value)
        elif keyword == "started":
            self._add_started(value)
        elif "jobs" not in self.size or "machines" not in self.size:
            missing = " and ".join(f"'{name} N'" for name in SIZES if name not in self.size)
            raise InputError(
                f"found {quoted(line)}; expected the header {missing}. Is this a file of another problem, "
                "or a table that should be named .csv or .tsv?"
            )
        elif keyword.startswith("changeover"):
            self._check_complete("the part above the changeovers")
            self._matrices.open(value, max(self._families) + 1, self.size["machines"])
        elif self._matrices:
            self._matrices.add(line, lambda row, count: b"".join(map(self._time, _words(row, count))))
        elif keyword:
            self._add_factory(value)
        else:
            self._add_job(line)

    def _add_size(self, name: str, value: str) -> None:
        if name in self.size:
            raise InputError(f"found a second header line '{name}'; expected one instance in a file")
        if not (whole := re.fullmatch(r"(-?\d{1,100})(?:\.0+)?", value)):
            raise InputError(f"found {quoted(value)} after '{name}'; expected a whole number, alone on the line")
        self.size[name] = int(whole[1])
        check_size(*(self.size.get(header, 1) for header in SIZES))

    def _add_list(self, name: str, value: str) -> None:
        if name in self._lists:
            raise InputError(f"found a second line '{name}'; expected one, with a value for each job")
        words = [word.rstrip(",") for word in value.split()]
        if len(words) != self.size.get("jobs"):
            raise InputError(f"found {len(words)} values after '{name}'; expected 'jobs N' above it, and N values")
        if name == "due":
            self._lists[name] = [NO_DUE if word == NOTHING else self.reader.signed(word) for word in words]
            return
        if name == "family":
            if self._matrices:
                raise InputError("found 'family' below the changeovers; expected it above them")
            for word in (word for word in words if not re.fullmatch(r"[1-9]\d{0,5}", word)):
                raise InputError(f"found the family {quoted(word)}; expected its row in the changeovers, from 1")
            self._lists[name] = [int(word) - 1 for word in words]
            return
        for word in (word for word in words if self.reader.check(word) < 0):
            raise InputError(f"found the negative {name} {quoted(word)}; expected 0 or more")
        self._lists[name] = list(map(self.reader.number, words))

    @property
    def _families(self) -> list[int]:
        return self._lists.get("family") or list(range(self.size["jobs"]))

    def _add_started(self, value: str) -> None:
        if self._started:
            raise InputError("found a second line 'started'; expected one, such as started [3 1][2]")
        if not re.fullmatch(r"(\[[\d\s]{0,1000000}\]\s*)+", value):
            raise InputError(f"found {quoted(value)} after 'started'; expected each factory's jobs, as in [3 1][][2]")
        self._started = parse_schedule_text(re.sub(r"\]\s+", "]", value))
        for job in (job for jobs in self._started for job in jobs if job not in range(self.size.get("jobs", 0))):
            raise InputError(f"found the started job {job + 1}; expected 'jobs N' above it, and jobs from 1 to N")

    def _add_factory(self, value: str) -> None:
        try:
            name = json.loads(value) if _QUOTED_FACTORY.fullmatch(f"factory {value}") else value
        except json.JSONDecodeError:
            raise InputError(f"found the factory {quoted(value)}; expected a name, or one quoted as in JSON") from None
        if not name or name in self.names:
            raise InputError(f"found the factory {quoted(name)}; expected a name that no other has")
        if self._allowed and not self.names:
            raise InputError("found job lines above the first 'factory'; expected each factory's under its name")
        if self.names:
            self._check_complete(f"factory {quoted(self.names[-1])}")
        self.names.append(name)
        check_size(self.size["jobs"], self.size["machines"], len(self.names), unequal=True)

    def _add_job(self, line: str) -> None:
        jobs, count = self.size["jobs"], 2 * (self.size["machines"] + 1)
        if len(self._allowed) == jobs * (len(self.names) or 1):
            raise InputError(f"found more job lines than the header's 'jobs {jobs}'; remove them or correct it")
        ineligible = line == NOTHING and bool(self.names)
        words = ["0"] * count if ineligible else _words(line, count)
        self._times.frombytes(b"".join(map(self._time, words)))
        if len(words) != count:
            raise InputError(
                f"found {len(words)} times; expected {count}: a setup and a time for each of "
                f"{self.size['machines']} machines, then for assembly"
            )
        self._allowed.append(not ineligible)

    def _parse_time(self, word: str) -> bytes:
        inner = word[1:-1].strip() if word[0] == "(" and word[-1] == ")" else word
        numbers = inner.split(",") if "," in inner else inner.split()
        if len(numbers) not in (1, 3):
            raise InputError(f"found {quoted(word)}; expected low,likely,high or one number, with a point for decimals")
        return self.reader.triple(numbers).tobytes()

    def _check_complete(self, what: str) -> None:
        jobs = self.size["jobs"]
        if (found := len(self._allowed) - jobs * max(len(self.names) - 1, 0)) < jobs:
            raise InputError(f"{what} ends after {found} job lines; expected {jobs}, as in its header")

    def plan(self) -> Plan:
        self._check_complete("the file")
        jobs, factories = self.size["jobs"], self.size["factories"]
        if self.names and len(self.names) != factories:
            raise InputError(f"found times for {len(self.names)} factories by name, but the number {factories}")
        times = np.frombuffer(self._times, np.int64).reshape(len(self.names) or 1, jobs, -1, 2, 3)
        allowed = np.reshape(self._allowed, (factories, jobs)) if self.names else None
        due, weight = self._lists.get("due"), self._lists.get("weight")
        if "family" in self._lists and not self._matrices:
            raise InputError("found families but no changeovers; expected a line 'changeover' and a matrix, at the end")
        return Plan(
            factories,
            times,
            allowed,
            factory_names=self.names,
            due=due,
            weight=weight,
            release=self._lists.get("release"),
            changeovers=self._matrices.changeovers(self._families, factories, self.size["machines"]),
            started=self._started,
        )


def _words(line: str, count: int) -> list[str]:
    """A word for each time. Spaces may also stand within a triple, where that gives `count` times."""
    words = line.split()
    if "(" in line or any(word[0] == "," or word[-1] == "," for word in words):
        return _TIME.findall(",".join(part.strip() for part in line.split(",")).replace("),(", ")("))
    if len(words) == count or "," in line:
        return words
    if len(groups := _WIDE_GAP.split(line)) == count and all(groups):
        return groups
    return [" ".join(words[at : at + 3]) for at in range(0, len(words), 3)] if len(words) == 3 * count else words


def instance_text(instance: Instance) -> str:
    """The canonical spelling. It has no names of jobs or machines: they are numbered from 1."""
    lines = [f"{name} {getattr(instance, name)}" for name in SIZES]
    if instance.due is not None:
        dates = (NOTHING if due == NO_DUE else ticks_text(due, instance.scale) for due in instance.due.tolist())
        lines.append(f"due {' '.join(dates)}")
    if instance.weight is not None:
        lines.append(f"weight {' '.join(ticks_text(each, instance.weight_scale) for each in instance.weight.tolist())}")
    if instance.release is not None:
        lines.append(f"release {' '.join(ticks_text(each, instance.scale) for each in instance.release.tolist())}")
    if instance.changeovers is not None:
        lines.append(f"family {' '.join(map(str, instance.changeovers.family + 1))}")
    if instance.started:
        lines.append(f"started {schedule_text(instance.started)}")
    machines = ", ".join(f"on M{machine + 1}" for machine in range(instance.machines))
    lines.append(f"# setup and time {machines}, then of assembly")
    by_factory = instance.unequal is not None or instance.named_factories
    for factory, name in enumerate(instance.factory_names if by_factory else instance.factory_names[:1]):
        if by_factory:
            is_plain = re.fullmatch(r"\w+(?:[ .-]\w+)*", name)
            lines.append(f"factory {name if is_plain else json.dumps(name, ensure_ascii=False)}")
        times = np.stack([instance.factory_setup[factory], instance.factory_time[factory]], axis=2)
        for job, allowed in zip(times, instance.allowed[factory], strict=True):
            triples = (
                ",".join(ticks_text(tick, instance.scale) for tick in each) for each in job.reshape(-1, 3).tolist()
            )
            lines.append("  ".join(triples) if allowed else NOTHING)
    return "\n".join([*lines, *matrix_lines(instance)]) + "\n"
