"""Config files: TOML with a [bench] table, a table of parameters for each algorithm, and [levels.ALGORITHM]."""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config_spelling import as_kind, folded, known_spelling
from fdafsp_cli.formats.sheets.decoding import read_text
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

FORMAT = 1
BUDGET_SETTINGS = ("time_factor", "time_limit", "max_evaluations")
_SETTINGS: dict[str, tuple[type, str]] = {
    "instances": (list, "a list of files, folders or suites"),
    "factories": (int, "a whole number above 0"),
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


@dataclass(frozen=True)
class Config:
    path: Path | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # `instances` and `algos` are lists of text
    parameters: dict[str, dict[str, Any]] = field(default_factory=dict)  # by algorithm
    levels: dict[str, dict[str, list[Any]]] = field(default_factory=dict)  # by algorithm
    text: str = ""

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
