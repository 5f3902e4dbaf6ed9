"""Taguchi's L16 study: up to five parameters at four levels each, from 16 of their combinations."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import mean
from typing import Any

from fdafsp_cli.catalogue.built_in import DEFAULTS
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.experiment.deviation import deviation
from fdafsp_cli.formats.config import FORMAT, Config
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.objective import Objective

LEVELS = 4
_DOUBLE, _TRIPLE = (0, 2, 3, 1), (0, 3, 1, 2)  # products in the field of four elements, whose sum is xor
L16 = tuple((a, b, a ^ b, _DOUBLE[a] ^ b, _TRIPLE[a] ^ b) for a in range(LEVELS) for b in range(LEVELS))


@dataclass(frozen=True)
class Effect:
    """A parameter's mean response at each of its levels. Lower is better."""

    parameter: str
    levels: list[Any]
    means: list[float]
    rank: int  # 1 for the parameter that matters most
    best: Any

    @property
    def delta(self) -> float:
        return max(self.means) - min(self.means)


class Study:
    def __init__(self, algorithm: Algorithm, config: Config) -> None:
        self.algorithm, self._config = algorithm, config
        self.factors = _levels(algorithm, config)
        rows = dict.fromkeys(row[: len(self.factors)] for row in L16)  # one factor has only four distinct rows
        self._rows = {f"trial-{number:02}": row for number, row in enumerate(rows, 1)}
        self.trials = {
            trial: {name: levels[at] for (name, levels), at in zip(self.factors.items(), row, strict=True)}
            for trial, row in self._rows.items()
        }

    def config(self, values: dict[str, Any]) -> Config:
        """The user's config, with these values for the factors."""
        name = self.algorithm.name
        return replace(self._config, parameters={name: self._config.parameters.get(name, {}) | values})

    def responses(self, runs: Iterable[Run], objective: Objective) -> dict[str, Fraction]:
        """Each trial's mean expected value, or on several instances its mean deviation from their best runs."""
        found: dict[str, dict[str, list[Fraction]]] = defaultdict(lambda: defaultdict(list))
        for run in runs:
            if run.algorithm in self.trials:
                found[run.instance][run.algorithm].append(Fraction(rank_key(run.value)[0], 4 * SCALE))
        scaled = defaultdict(list)
        for trials in found.values():
            best, worst = min(map(min, trials.values())), max(map(max, trials.values()))
            for trial, values in trials.items():
                value = mean(values)
                scaled[trial].append(value if len(found) == 1 else deviation(objective, value, best, worst))
        return {trial: mean(scaled[trial]) for trial in self.trials}

    def effects(self, responses: dict[str, Fraction]) -> list[Effect]:
        """Of levels that tie, the parameter's present value wins, or else the first."""
        means = {
            name: [
                mean(responses[trial] for trial, row in self._rows.items() if row[column] == at) for at in range(LEVELS)
            ]
            for column, name in enumerate(self.factors)
        }
        deltas = {name: max(values) - min(values) for name, values in means.items()}
        present, effects = self.algorithm.configure(self._config), []
        for name, levels in self.factors.items():
            tied = [level for level, value in zip(levels, means[name], strict=True) if value == min(means[name])]
            rank = 1 + sum(delta > deltas[name] for delta in deltas.values())
            best = present[name] if present[name] in tied else tied[0]
            effects.append(Effect(name, levels, list(map(float, means[name])), rank, best))
        return effects

    def winning_config(self, effects: Iterable[Effect], used: Mapping[str, Any] | None = None) -> str:
        """`used` are a trial's parameters: those of an earlier release's study may not be today's defaults."""
        present = self.algorithm.configure(self._config)
        kept = {key: value for key, value in (used or {}).items() if key not in self.factors and value != present[key]}
        best = {effect.parameter: effect.best for effect in effects}
        values = self.config(kept | best).parameters[self.algorithm.name]
        lines = ["# The best levels of a Taguchi study by `fdafsp tune`.", f"format = {FORMAT}", ""]
        lines.append(f"[{_toml_key(self.algorithm.name)}]")
        lines += [f"{_toml_key(name)} = {json.dumps(value, ensure_ascii=False)}" for name, value in values.items()]
        return "\n".join(lines) + "\n"


def _toml_key(name: str) -> str:
    return name if name.isascii() else f'"{name}"'


def _levels(algorithm: Algorithm, config: Config) -> dict[str, list[Any]]:
    name, table = algorithm.name, f"levels.{algorithm.name}"
    known = ", ".join(algorithm.parameters)
    if not known:
        raise config.error(f"{name} has no parameters to tune", table)
    factors = config.levels.get(name, DEFAULTS.levels.get(name, {}))
    if not 1 <= len(factors) <= len(L16[0]):
        cause = f"found levels for {len(factors)} parameters of {name}; expected a --config with a table [{table}]"
        raise config.error(f"{cause} that lists {LEVELS} values for 1 to {len(L16[0])} of: {known}", table)
    for key, levels in factors.items():
        if key not in algorithm.parameters:
            raise config.error(f"found levels for {key!r}; expected one of {known}", table, key)
        if len(levels) != LEVELS or any(levels.count(level) > 1 for level in levels):
            raise config.error(f"found {key} = {levels}; expected {LEVELS} different levels", table, key)
        for level in levels:
            if expected := algorithm.parameters[key].fault(level):
                raise config.error(f"found the level {level!r} for {key}; expected {expected}", table, key)
    return factors
