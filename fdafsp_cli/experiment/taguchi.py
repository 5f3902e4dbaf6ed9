"""A Taguchi study: up to five parameters at two to four levels each, from at most 16 of their combinations."""

import itertools
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import mean
from typing import Any, Self

from fdafsp_cli.catalogue.built_in import DEFAULTS
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.experiment.deviation import deviation
from fdafsp_cli.formats.config import FORMAT, Config
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.objective import Objective

BEST_FILE = "best.toml"
LEVELS = 4  # at most
_DOUBLE, _TRIPLE = (0, 2, 3, 1), (0, 3, 1, 2)  # products in the field of four elements, whose sum is xor
L16 = tuple((a, b, a ^ b, _DOUBLE[a] ^ b, _TRIPLE[a] ^ b) for a in range(LEVELS) for b in range(LEVELS))
L9 = tuple((a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3))

Row = tuple[int, ...]  # the level of each parameter, from 0


def orthogonal_array(counts: Sequence[int]) -> list[Row]:
    """The trials, for parameters with these numbers of levels: all combinations if 16 suffice, or else L9 or L16.

    A parameter with fewer levels than its column repeats some. Each of its levels then still meets the others' levels
    in the same proportions, so no parameter's effect leaks into another's.
    """
    if math.prod(counts) <= len(L16):
        return list(itertools.product(*map(range, counts)))
    array = L9 if max(counts) <= 3 and len(counts) <= len(L9[0]) else L16
    arrangements = (
        [tuple(row[column] % count for column, count in zip(columns, counts, strict=True)) for row in array]
        for columns in itertools.permutations(range(len(array[0])), len(counts))
    )
    return max(arrangements, key=lambda rows: len(set(rows)))  # the first with the fewest trials that are alike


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


class Design:
    """Each parameter's levels, and the trials that combine them."""

    def __init__(self, factors: dict[str, list[Any]], rows: dict[str, Row]) -> None:
        self.factors, self.rows = factors, rows
        self.trials = {
            trial: {name: levels[at] for (name, levels), at in zip(factors.items(), row, strict=True)}
            for trial, row in rows.items()
        }

    @classmethod
    def recorded(cls, trials: Mapping[str, Mapping[str, Any]]) -> Self:
        """From each trial's parameters. In every array, levels first appear in their order."""
        factors, columns = {}, {}
        for name in next(iter(trials.values())):
            values = [parameters.get(name) for parameters in trials.values()]
            if len(levels := [value for at, value in enumerate(values) if values.index(value) == at]) > 1:
                factors[name], columns[name] = levels, list(map(levels.index, values))
        return cls(factors, {trial: tuple(each[at] for each in columns.values()) for at, trial in enumerate(trials)})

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

    def effects(self, responses: dict[str, Fraction], present: Mapping[str, Any] | None = None) -> list[Effect]:
        """Of levels that tie, the parameter's present value wins, or else the first."""
        means = {
            name: [
                mean(responses[trial] for trial, row in self.rows.items() if row[column] == at)
                for at in range(len(levels))
            ]
            for column, (name, levels) in enumerate(self.factors.items())
        }
        deltas = {name: max(values) - min(values) for name, values in means.items()}
        effects = []
        for name, levels in self.factors.items():
            tied = [level for level, value in zip(levels, means[name], strict=True) if value == min(means[name])]
            rank = 1 + sum(delta > deltas[name] for delta in deltas.values())
            best = present[name] if present and name in present and present[name] in tied else tied[0]
            effects.append(Effect(name, levels, list(map(float, means[name])), rank, best))
        return effects


class Study(Design):
    """The design that a config gives for an algorithm."""

    def __init__(self, algorithm: Algorithm, config: Config, base: str | None = None) -> None:
        """`base` is the algorithm of a variant, as a config names it."""
        self.algorithm, self._config, self._base = algorithm, config, base
        factors = _levels(algorithm, config)
        rows = orthogonal_array(list(map(len, factors.values())))
        super().__init__(factors, {f"trial-{number:02}": row for number, row in enumerate(rows, 1)})

    @property
    def present(self) -> dict[str, Any]:
        """Each parameter's value before the study."""
        return self.algorithm.configure(self._config)

    def config(self, values: dict[str, Any]) -> Config:
        """The user's config, with these values for the factors."""
        name = self.algorithm.name
        return replace(self._config, parameters={name: self._config.parameters.get(name, {}) | values})

    def winning_config(self, effects: Iterable[Effect], used: Mapping[str, Any] | None = None) -> str:
        """`used` are a trial's parameters: those of an earlier release's study may not be today's defaults."""
        present = self.present
        kept = {key: value for key, value in (used or {}).items() if key not in self.factors and value != present[key]}
        best = {effect.parameter: effect.best for effect in effects}
        values = self.config(kept | best).parameters[self.algorithm.name]
        named = {"algorithm": self._base, "label": self._config.labels.get(self.algorithm.name)}
        values = {key: text for key, text in named.items() if text} | values
        lines = ["# The best levels of a Taguchi study by `fdafsp tune`.", f"format = {FORMAT}", ""]
        lines.append(f"[{_toml_key(self.algorithm.name)}]")
        lines += [f"{_toml_key(name)} = {json.dumps(value, ensure_ascii=False)}" for name, value in values.items()]
        return "\n".join(lines) + "\n"


def _toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else f'"{name}"'


def _levels(algorithm: Algorithm, config: Config) -> dict[str, list[Any]]:
    name, table = algorithm.name, f"levels.{algorithm.name}"
    known = ", ".join(algorithm.parameters)
    if not known:
        raise config.error(f"{name} has no parameters to tune", table)
    factors = config.levels.get(name, DEFAULTS.levels.get(algorithm.variant_of or name, {}))
    if not 1 <= len(factors) <= len(L16[0]):
        cause = f"found levels for {len(factors)} parameters of {name}; expected a --config with a table [{table}]"
        raise config.error(f"{cause} that lists 2 to {LEVELS} values for 1 to {len(L16[0])} of: {known}", table)
    for key, levels in factors.items():
        if key not in algorithm.parameters:
            raise config.error(f"found levels for {key!r}; expected one of {known}", table, key)
        if not 2 <= len(levels) <= LEVELS or any(levels.count(level) > 1 for level in levels):
            raise config.error(f"found {key} = {levels}; expected 2 to {LEVELS} different levels", table, key)
        for level in levels:
            if expected := algorithm.parameters[key].fault(level):
                raise config.error(f"found the level {level!r} for {key}; expected {expected}", table, key)
    return factors
