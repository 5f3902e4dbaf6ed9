"""What each built-in parameter means, and its range: (meaning, least, most[, a parameter it can't exceed])."""

from typing import Any

_POPULATION = ("solutions in the population (N)", 2, 10_000)
_GENES = ("elements that the crossover picks (g)", 2, 1_000)

_EABC: dict[str, tuple[Any, ...]] = {
    "population": _POPULATION,
    "subpopulations": ("subpopulations (s)", 2, 1_000, "population"),
    "limit": ("generations without improvement after which a bee scouts (Limit)", 0, 1_000_000),
    "repeats": ("moves in one neighbourhood search (R)", 1, 10_000),
    "history": ("solutions in each history set", 1, 1_000),
    "elite": ("employed bees that the onlookers follow", 1, 10_000),
    "search_probability": ("chance that an onlooker searches its neighbourhood", 0, 1),
    "genes": _GENES,
}

RANGES: dict[str, dict[str, tuple[Any, ...]]] = {
    "eabc": _EABC,
    "eabc1": {name: limits for name, limits in _EABC.items() if name != "subpopulations"},
    "eabc2": {name: _EABC[name] for name in ("population", "subpopulations", "limit")},
}
