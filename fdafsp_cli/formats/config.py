"""Config files: TOML with a [bench] table, a table of parameters for each algorithm, and [levels.ALGORITHM]."""

import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.decoding import read_text

FORMAT = 1
BUDGET_SETTINGS = ("time_factor", "time_limit", "max_evaluations")
_SETTINGS: dict[str, tuple[Any, str]] = {
    "instances": (list, "a list of files, folders or suites"),
    "algos": (list, "a list of algorithms or groups"),
    "runs": (int, "a whole number above 0"),
    "seed": (int, "a whole number"),
    "time_factor": (int | float, "a number above 0"),
    "time_limit": (int | float, "a number above 0"),
    "max_evaluations": (int, "a whole number above 0"),
    "max_rule": (str, "rank or componentwise"),
}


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
            if current == table and (key is None or re.match(rf"\s*[\"']?{re.escape(key)}[\"']?\s*=", line)):
                return InputError(cause, self.path, number)
        return InputError(cause, self.path)

    def budget(self, **options: float | None) -> dict[str, Any]:
        """Budget's arguments: the options that were given, or else this config's."""
        given = {name: value for name, value in options.items() if value is not None}
        return given or {name: self.settings[name] for name in BUDGET_SETTINGS if name in self.settings}


def read_config(path: Path | None) -> Config:
    """Checks the layout and the settings. The algorithms check their own parameters."""
    if path is None:
        return Config()
    text = read_text(path)
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = "; replace its no-break spaces with plain ones" if "\N{NO-BREAK SPACE}" in text else ""
        raise InputError(f"not valid TOML: {error}{hint}", path) from None
    place = Config(path, text=text)
    if (version := tables.pop("format", FORMAT)) != FORMAT:
        raise place.error(f"found format {version!r}; this release reads format {FORMAT}", "", "format")
    for name, table in tables.items():
        if not isinstance(table, dict):
            raise place.error(f"found {name!r} outside a table; expected it under [bench] or [ALGORITHM]", "", name)
    settings = {name: _setting(place, name, value) for name, value in tables.pop("bench", {}).items()}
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


def _setting(place: Config, name: str, value: Any) -> Any:
    if name not in _SETTINGS:
        raise place.error(f"found the setting {name!r}; expected one of {', '.join(_SETTINGS)}", "bench", name)
    kind, expected = _SETTINGS[name]
    if kind is list and isinstance(value, str):
        value = [part.strip() for part in value.split(",")] if name == "algos" else [value]
    valid = isinstance(value, kind) and not isinstance(value, bool)
    if valid and kind is list:
        valid = bool(value) and all(isinstance(item, str) for item in value)
    elif valid and kind is str:
        valid = value in ("rank", "componentwise")
    elif valid and name != "seed":
        valid = 0 < value <= 2**62
    if not valid:
        raise place.error(f"found {name} = {value!r}; expected {expected}", "bench", name)
    return value
