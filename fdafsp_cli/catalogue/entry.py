"""What an algorithm is: a search function, its parameters and its source."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fdafsp_cli.formats.config import Config
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective

SearchFunction = Callable[..., None]  # search(run, **parameters)


@dataclass(frozen=True)
class Parameter:
    """The default's type is the parameter's type. The range applies to numbers."""

    default: Any
    meaning: str = ""
    least: float = -math.inf
    most: float = math.inf
    at_most: str | None = None  # another parameter that this one can't exceed

    def fault(self, value: Any) -> str | None:
        """What was expected instead, if the value won't do."""
        kind = type(self.default)
        if kind not in (int, float):
            return None if self.default is None or isinstance(value, kind) else f"a value like {self.default!r}"
        if type(value) in (int, kind) and abs(value) < 2**63 and self.least <= value <= self.most:
            return None
        limits = f" from {self.least:g} to {self.most:g}" if math.isfinite(self.least) else ""
        return f"a {'whole ' * (kind is int)}number{limits}"


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    source: str
    load: Callable[[], SearchFunction]  # imports it, so that listing algorithms needs no Numba
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    check: Callable[[Instance, MaxRule, Objective], None] = lambda *_: None  # raises InputError if it can't run
    first_values: Mapping[str, Any] = field(default_factory=dict)  # release 0.1.0's defaults, where they differ
    variant_of: str = ""  # where a config has given a setting of that algorithm this name

    def configure(self, config: Config) -> dict[str, Any]:
        """Every parameter's value: the config's, checked, or else the default.

        A default that conflicts with a given value yields to release 0.1.0's, so that its configs still open.
        """
        given = config.parameters.get(self.name, {})
        values = {name: parameter.default for name, parameter in self.parameters.items()}
        for name, value in given.items():
            if name not in self.parameters:
                known = f"one of {', '.join(self.parameters)}" if self.parameters else "none"
                raise config.error(f"found the parameter {name!r} for {self.name}; expected {known}", self.name, name)
            if expected := self.parameters[name].fault(value):
                raise config.error(f"found {name} = {value!r} for {self.name}; expected {expected}", self.name, name)
            values[name] = float(value) if isinstance(values[name], float) else value
        for name, parameter in self.parameters.items():
            if (limit := parameter.at_most) and values[name] > values[limit]:
                cause = f"found {name} = {values[name]} for {self.name}; expected at most its {limit}, {values[limit]}"
                values |= {key: self.first_values.get(key, values[key]) for key in {name, limit} - given.keys()}
                if values[name] > values[limit]:
                    raise config.error(cause, self.name)
        return values
