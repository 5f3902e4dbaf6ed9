"""What a schedule's file states, and how its names are matched with an instance's jobs and factories."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from difflib import SequenceMatcher
from os import PathLike
from typing import NamedTuple

from fdafsp_cli.errors import InputError, InputNote
from fdafsp_cli.formats.plans.headers.renames import rename_option
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.schedules.settings import NUMBER, Settings, whole_number
from fdafsp_cli.formats.sheets.cells import tidy_name
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule, checked_schedule

_FACTORY_PREFIX = re.compile(r"^(?:factory|plant|site|f)[ #_-]*", re.IGNORECASE)
_FEWEST_CODE = 10  # a label from here up may be a plant's code, and no count


def _factory_number(label: str) -> int | None:
    return whole_number(_FACTORY_PREFIX.sub("", label))


class Outline(NamedTuple):
    """What a schedule says about its plan."""

    labels: list[str]  # a factory's name or number for each list of jobs; none where the lists are in order
    lists: int
    settings: Settings

    @property
    def names_factories(self) -> bool:
        return not all(map(whole_number, self.labels))

    @property
    def fewest_factories(self) -> int:
        numbers = [] if self.has_codes(self.lists) else list(map(_factory_number, self.labels))
        return max([1, self.lists, *filter(None, numbers)])

    def is_numbered(self, factories: int) -> bool:
        return any(map(_factory_number, self.labels)) and not self.has_codes(factories)

    def has_codes(self, factories: int) -> bool:
        """Whether the labels are names that look like numbers, such as the plants 1000 and 2000."""
        return min(filter(None, map(_factory_number, self.labels)), default=0) >= max(factories + 1, _FEWEST_CODE)


@dataclass(frozen=True)
class ScheduleFile:
    path: str | PathLike[str]
    names: list[list[str]]
    lines: list[int]  # of each name in turn
    outline: Outline

    @property
    def labels(self) -> list[str]:
        return self.outline.labels

    def schedule(self, instance: Instance) -> Schedule:
        jobs, seen = self._jobs(instance), set()
        for name, line in zip((name for names in self.names for name in names), self.lines, strict=True):
            if name not in jobs:
                known = f"{instance.jobs} in {instance.name}: {_examples(instance.job_names)}"
                cure = "If it is no longer to be made, take it out of the schedule too"
                raise InputError(f"found the job {quoted(name)}; expected one of the {known}. {cure}", self.path, line)
            if jobs[name] in seen:
                raise InputError(f"the schedule repeats job {quoted(name)}; expected each job once", self.path, line)
            seen.add(jobs[name])
        sequences: list[list[int]] = [[] for _ in range(instance.factories)]
        for at, factory in self._factories(instance).items():
            sequences[factory] = [jobs[name] for name in self.names[at]]
        try:
            return checked_schedule(instance, sequences)
        except InputError as error:
            cure = ". If it is new, add it to the schedule, or plan anew" * (len(seen) < instance.jobs)
            line = self.lines[0] if self.lines and not self.labels else 0
            raise InputError(f"{error}{cure}", self.path, line or None) from None

    def _jobs(self, instance: Instance) -> dict[str, int]:
        """A name may be typed in any case, if only one job fits."""
        jobs = {tidy_name(name): job for job, name in enumerate(instance.job_names)}
        counts, folded = Counter(map(str.casefold, jobs)), {name.casefold(): job for name, job in jobs.items()}
        typed = (name for names in self.names for name in names if counts[name.casefold()] == 1)
        return self._with_numbers(jobs) | {name: folded[name.casefold()] for name in typed}

    def _with_numbers(self, jobs: dict[str, int]) -> dict[str, int]:
        """A bare number also finds the one job that shows it, as a spreadsheet makes 7 of 007, or WO-0007 of 7."""
        unknown = [name for names in self.names for name in names if name not in jobs and NUMBER.fullmatch(name)]
        if not unknown:
            return jobs
        digits = {name: re.sub(r"^\D+|\D+$|[-, ]", "", name) for name in jobs}
        numbers = {name: Decimal(text) for name, text in digits.items() if NUMBER.fullmatch(text)}
        counts = Counter(numbers.values())
        owners = {number: name for name, number in numbers.items() if counts[number] == 1}
        found = {name: owners[Decimal(name)] for name in unknown if Decimal(name) in owners}
        for name, owner in list(found.items())[:1]:
            message = f"{self.path}: took numbers for the jobs that show them, such as {name} for {quoted(owner)}"
            warnings.warn(message, InputNote, stacklevel=5)
        return jobs | {name: jobs[owner] for name, owner in found.items()}

    def _factories(self, instance: Instance) -> dict[int, int]:
        """The factory of each list that has jobs: by name, else by number. Equal factories may go by any names."""
        used = [at for at, names in enumerate(self.names) if names]
        numbered = self.outline.is_numbered(instance.factories)
        if not self.labels or not (instance.named_factories or instance.unequal or numbered):
            places = {at: at for at in used}
        else:
            places = {at: self._factory(at, instance) for at in used}
        if max(places.values(), default=0) >= instance.factories:
            count = self.outline.fewest_factories
            cure = "" if instance.named_factories else f"; if that is meant, give --factories {count}"
            cause = f"the schedule lists {count} factories, but the instance has {instance.factories}{cure}"
            raise InputError(cause, self.path)
        firsts: dict[int, int] = {}
        for at, factory in places.items():
            if (first := firsts.setdefault(factory, at)) != at:
                cause = f"found {quoted(self.labels[at])} and {quoted(self.labels[first])} for one factory"
                raise InputError(f"{cause}; spell it one way", self.path, self._line(at))
        return places

    def _factory(self, at: int, instance: Instance) -> int:
        label, names = self.labels[at], [tidy_name(name) for name in instance.factory_names]
        if label in names:
            return names.index(label)
        if label.casefold() in (folded := [name.casefold() for name in names]):
            return folded.index(label.casefold())
        number, numbers = _factory_number(label), list(map(_factory_number, names))
        if number and number in numbers:
            return numbers.index(number)
        if number and not (instance.named_factories and any(numbers)) and self.outline.is_numbered(instance.factories):
            return number - 1
        free = [name for name in names if name.casefold() not in map(str.casefold, self.labels)] or names
        meant = max(free, key=lambda name: SequenceMatcher(None, name, label).ratio())
        expected = f"one of {_examples(instance.factory_names)}. Correct it, as with {rename_option(label, meant)}"
        raise InputError(f"found the factory {quoted(label)}; expected {expected}", self.path, self._line(at))

    def _line(self, at: int) -> int:
        return self.lines[sum(map(len, self.names[:at]))]


def _examples(names: tuple[str, ...]) -> str:
    return ", ".join(map(quoted, names[:3])) + (", ..." if len(names) > 3 else "")
