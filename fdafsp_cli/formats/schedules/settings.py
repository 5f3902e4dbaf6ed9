"""What a result or a plan's workbook records of how it was made, so that `evaluate` needs no options again."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.tables.calendar import hours_beneath
from fdafsp_cli.formats.plans.tables.search import side_table
from fdafsp_cli.formats.plans.values.dates import is_date, parse_date
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

NUMBER = re.compile(r"\+?\d{1,18}(?:\.\d{0,18})?(?:e[+-]?\d{1,2})?", re.IGNORECASE)
LISTS = ("factory_names", "hours", "rename", "with")
KEYS = ("max_rule", "objective", "factories", "confidence", "start", *LISTS)


def whole_number(text: str) -> int | None:
    """2, however it is spelt: 2.0, 02, +2 or 2e0."""
    value = Decimal(text) if NUMBER.fullmatch(text := re.sub(",0$", "", text.strip())) else None
    return int(value) if value is not None and value == int(value) else None


def recorded(options: ReadOptions, folder: str | os.PathLike[str]) -> dict[str, list[str]]:
    """The given options that an instance does not hold. Paths count from the folder of the plan's file."""
    files = [_relative(table, folder) for table in options.tables if isinstance(table, str | os.PathLike)]
    given = {"hours": list(options.hours), "rename": [f"{old}={new}" for old, new in options.rename], "with": files}
    return {key: texts for key, texts in given.items() if texts}


def _relative(path: str | os.PathLike[str], folder: str | os.PathLike[str]) -> str:
    with suppress(ValueError):  # on another drive
        return Path(os.path.relpath(path, folder)).as_posix()
    return os.path.abspath(path)


class Settings(NamedTuple):
    max_rule: MaxRule | None = None
    objective: Objective | None = None
    factories: int | None = None
    factory_names: tuple[str, ...] = ()  # of all the factories, or none
    start: date | None = None
    confidence: float | None = None
    hours: tuple[str, ...] = ()
    rename: tuple[tuple[str, str], ...] = ()
    tables: tuple[str, ...] = ()

    @classmethod
    def parse(cls, stated: Mapping[str, Sequence[str]]) -> "Settings":
        """From the texts under each of KEYS."""
        last = {key: texts[-1] for key, texts in stated.items() if texts}
        rule, objective, count, level = (last.get(key, "").strip().lower() for key in KEYS[:4])
        objective = "" if NUMBER.fullmatch(objective) else objective  # a value, as other programs write it
        if count and not whole_number(count):
            raise InputError(f'found {quoted(count)} for "factories"; expected a whole number, 1 or more')
        names, start = tuple(stated.get("factory_names", ())), last.get("start", "")
        are_names = len(names) == whole_number(count) and names != tuple(map(str, range(1, len(names) + 1)))
        return cls(
            MaxRule.parse(rule) if rule else None,
            Objective.parse(objective) if objective else None,
            whole_number(count),
            names if are_names else (),
            parse_date(start, "start") if is_date(start) else None,
            float(level) if NUMBER.fullmatch(level) and 0 < float(level) < 1 else None,
            tuple(stated.get("hours", ())),
            tuple(text.rpartition("=")[::2] for text in stated.get("rename", ()) if "=" in text),
            tuple(stated.get("with", ())),
        )

    def beneath(self, options: ReadOptions, folder: Path) -> ReadOptions:
        """The options, on top of those that are recorded.

        A table replaces the recorded one of its kind, hours those of their days, and a rename that of its title.
        """
        given = {old.casefold() for old, _ in options.rename}
        kinds = {side_table(Path(table)) for table in options.tables}
        tables = [folder / name for name in self.tables]
        kept = [table for table in tables if not kinds or (table.is_file() and side_table(table) not in kinds)]
        return replace(
            options,
            start=options.start or self.start,
            hours=(*hours_beneath(() if "calendar" in kinds else self.hours, options.hours), *options.hours),
            rename=(*(pair for pair in self.rename if pair[0].casefold() not in given), *options.rename),
            tables=(*kept, *options.tables),
        )
