"""Config files: TOML with a [bench] table, a table of parameters for each algorithm, and [levels.ALGORITHM]."""

import re
import tomllib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Self

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.sheets.decoding import read_text
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

FORMAT = 1
BUDGET_SETTINGS = ("time_factor", "time_limit", "max_evaluations")
_SETTINGS: dict[str, tuple[type, str]] = {
    "instances": (list, "a list of files, folders or suites"),
    "factories": (tuple, "a whole number above 0, or a list of names"),
    "rename": (dict, 'old and new names, such as { Auftrag = "job" } or ["Auftrag=job"]'),
    "with": (list, "a list of files"),
    "start": (date, "a date and time, such as 2027-01-08T08:00:00"),
    "hours": (list, 'working hours, such as "Mon-Fri 08:00-16:00", or a list of them'),
    "against": (Path, "the name of a published experiment, or a folder"),
    "algos": (list, "a list of algorithms or groups"),
    "runs": (int, "a whole number above 0"),
    "seed": (int, "a whole number"),
    "time_factor": (float, "a number above 0"),
    "time_limit": (float, "a number above 0"),
    "max_evaluations": (int, "a whole number above 0"),
    "stop_at_optimum": (bool, "true or false"),
    "objective": (str, "makespan, completion or tardiness"),
    "max_rule": (str, "rank or componentwise"),
}
_CHOICES = {"objective": list(map(str, Objective)), "max_rule": list(map(str, MaxRule))}
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_EXACT_IN_A_FLOAT = 2**53


@dataclass(frozen=True)
class Config:
    path: Path | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # `instances`, `algos`, `with` and `hours` are lists
    parameters: dict[str, dict[str, Any]] = field(default_factory=dict)  # by algorithm
    levels: dict[str, dict[str, list[Any]]] = field(default_factory=dict)  # by algorithm
    text: str = ""
    labels: dict[str, str] = field(default_factory=dict)  # display names, by algorithm, once the config is checked

    def error(self, cause: str, table: str, key: str | None = None) -> InputError:
        """An error that names the line of a table, or of a key in it."""
        current = ""
        for number, line in enumerate(self.text.split("\n"), 1):
            if header := re.match(r"\s*\[([^\]]+)\]\s*(#.*)?$", line):
                current = re.sub(r"[\s\"']", "", header[1])
            assigned = line.partition("=")[0].strip().strip("\"'")
            if folded(current) == folded(table) and (key is None or folded(assigned) == folded(key)):
                return InputError(cause, self.path, number)
        return InputError(cause, self.path)

    def budget(self, **options: float | None) -> dict[str, Any]:
        """Budget's arguments: the options that were given, or else this config's."""
        given = {name: value for name, value in options.items() if value is not None}
        return given or {name: self.settings[name] for name in BUDGET_SETTINGS if name in self.settings}

    def objective(self, option: Objective | None) -> Objective:
        """The option if it was given, else this config's, else the makespan."""
        return option or Objective(self.settings.get("objective", Objective.MAKESPAN))

    @property
    def variants(self) -> dict[str, Any]:
        """The tables that give an algorithm's setting a name of its own, each with what its `algorithm` says."""
        tables = self.parameters.items()
        return {name: value for name, table in tables for key, value in table.items() if folded(key) == "algorithm"}

    def listed(self, setting: str) -> list[str]:
        """`instances` or `algos`, with their files found."""
        return list(map(self.beside if setting == "instances" else self.algorithm, self.settings.get(setting, ())))

    def algorithm(self, name: str) -> str:
        """A name as it is, or FILE.py:NAME with its file found."""
        file, _, function = name.rpartition(":")
        return f"{self.beside(file)}:{function}" if file else name

    def beside(self, name: str) -> str:
        """A file that this config names is first looked for in the config's folder."""
        return str(self.path.parent / name) if self.path and (self.path.parent / name).exists() else name

    def read_options(
        self,
        factories: int | Iterable[str] | None = None,
        rename: Sequence[str] | None = None,
        tables: Sequence[str | Path] | None = None,
        start: str | None = None,
        hours: Sequence[str] | None = None,
        *,
        planner: bool = False,
    ) -> ReadOptions:
        """The options that were given, or else this config's. Each --rename adds to the config's."""
        options = ReadOptions.of(
            self.settings.get("factories") if factories is None else factories,
            rename or (),
            tables or [self.beside(name) for name in self.settings.get("with", ())],
            self.settings.get("start") if start is None else start,
            hours or self.settings.get("hours", ()),
            planner=planner,
        )
        replaced = {old.casefold() for old, _ in options.rename}
        kept = (pair for pair in self.settings.get("rename", ()) if pair[0].casefold() not in replaced)
        return replace(options, rename=(*kept, *options.rename))

    def respelt(self, defaults: Mapping[str, Mapping[str, Any]]) -> Self:
        """With the names and types of these algorithms' parameters, wherever it has other spellings of them."""

        def tables(given: dict[str, Any], prefix: str) -> dict[str, Any]:
            found: dict[str, Any] = {}
            for algorithm, table in _renamed(self, given, defaults, prefix.rstrip(".")).items():
                own = defaults.get(algorithm, {})
                values = _renamed(self, table, own, prefix + algorithm).items()
                found[algorithm] = {name: _typed(value, type(own.get(name))) for name, value in values}
            return found

        return replace(self, parameters=tables(self.parameters, ""), levels=tables(self.levels, "levels."))


def read_config(path: Path | None) -> Config:
    """Checks the layout and the settings. The algorithms check their own parameters."""
    if path is None:
        return Config()
    text = read_text(path)
    place = Config(path, text=text)
    try:
        tables = _renamed(place, tomllib.loads(text), ("format", "bench", "levels"), "")
    except tomllib.TOMLDecodeError as error:
        hint = "; replace its no-break spaces with plain ones" if "\N{NO-BREAK SPACE}" in text else ""
        raise InputError(f"not valid TOML: {error}{hint}", path) from None
    if (version := as_kind(tables.pop("format", FORMAT), int)) != FORMAT:
        raise place.error(f"found format {version!r}; this release reads format {FORMAT}", "", "format")
    for name, table in tables.items():
        if not isinstance(table, dict):
            raise place.error(f"found {name!r} outside a table; expected it under [bench] or [ALGORITHM]", "", name)
    given = _renamed(place, tables.pop("bench", {}), _SETTINGS, "bench")
    settings = {name: _setting(place, name, value) for name, value in given.items()}
    if len(budgets := [name for name in BUDGET_SETTINGS if name in settings]) > 1:
        raise place.error(f"found {' and '.join(budgets)}; expected one budget", "bench", budgets[1])
    levels = tables.pop("levels", {})
    for name, table in levels.items():
        if not isinstance(table, dict):
            raise place.error(f"found {name!r} under [levels]; expected it under [levels.ALGORITHM]", "levels", name)
        for key, values in table.items():
            if not isinstance(values, list):
                raise place.error(f"found {key} = {values!r}; expected a list of levels", f"levels.{name}", key)
    return Config(path, settings, tables, levels, text)


def _renamed(place: Config, entries: dict[str, Any], known: Collection[str], table: str) -> dict[str, Any]:
    """A table's entries under their known names."""
    spellings: dict[str, str] = {}
    for name in entries:
        if (first := spellings.setdefault(known_spelling(name, known), name)) != name:
            raise place.error(f"found both {first!r} and {name!r}, which mean the same; keep one", table, name)
    return {name: entries[spelling] for name, spelling in spellings.items()}


def _typed(value: Any, kind: type) -> Any:
    return [as_kind(level, kind) for level in value] if isinstance(value, list) else as_kind(value, kind)


def _setting(place: Config, name: str, given: Any) -> Any:
    if name not in _SETTINGS:
        raise place.error(f"found the setting {name!r}; expected one of {', '.join(_SETTINGS)}", "bench", name)
    kind, expected = _SETTINGS[name]
    value = as_kind(given, kind)
    if kind is list:
        if isinstance(value, str):
            value = [part.strip() for part in value.split(",")] if name == "algos" else [value]
        valid = isinstance(value, list) and bool(value) and all(isinstance(item, str) for item in value)
    elif kind in (tuple, dict):
        value = _reading_setting(name, value)
        valid = value is not None
    elif kind is Path:
        valid = isinstance(value, str) and bool(value)
    elif kind is date:
        valid = isinstance(value, str | date)
    elif kind is str:
        value = re.sub(r"[\s_-]", "", str(value).casefold())
        valid = value in _CHOICES[name]
    elif kind is bool:
        valid = isinstance(value, bool)
    else:
        valid = type(value) in (int, kind) and (name == "seed" or 0 < value <= 2**62)
    if not valid:
        raise place.error(f"found {name} = {given!r}; expected {expected}", "bench", name)
    return value


def _reading_setting(name: str, value: Any) -> Any:
    """`factories` or `rename` as ReadOptions holds it, or None if it is not valid."""
    if name == "factories" and type(number := as_kind(value, int)) is int:
        return number if number > 0 else None
    if name == "factories" and isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
        return None
    parts = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else [value]
    if not all(isinstance(part, str) for part in parts) or (name == "factories" and isinstance(value, dict)):
        return None
    try:
        return getattr(ReadOptions.of(**{name: value}), name)
    except InputError:
        return None


def folded(name: str) -> str:
    """A key without the differences between `max_rule`, `max-rule` and `Max Rule`."""
    return re.sub(r"[\s-]+", "_", name.strip().casefold())


def known_spelling(name: str, known: Iterable[str]) -> str:
    """The one known name that this one stands for, or else itself."""
    alike = [each for each in known if folded(each) == folded(name)]
    return alike[0] if len(alike) == 1 else name


def as_kind(value: Any, kind: type) -> Any:
    """The value as an int, float or bool if it spells one exactly, as "2000", 2e3 and 2000.0 do; or else as it is."""
    if isinstance(value, str) and kind is bool:
        return {"true": True, "false": False}.get(folded(value), value)
    if isinstance(value, str) and kind in (int, float) and _NUMBER.fullmatch(value.strip()):
        number = Decimal(value)
        return float(number) if kind is float else int(number) if number == int(number) else value
    if isinstance(value, float) and kind is int and value.is_integer() and abs(value) <= _EXACT_IN_A_FLOAT:
        return int(value)
    return value
