"""What each built-in parameter means, and its range: (meaning, least, most[, a parameter it can't exceed])."""

from typing import Any

_POPULATION = ("solutions in the population (N)", 2, 10_000)
_GENES = ("elements that the crossover picks (g)", 2, 1_000)
_ADOPTION = ("chance that a child is built on the guiding parent, not on the one that it may replace", 0, 1)
_PARTNERS = ("jobs that the descent tries to swap each job with", 1, 1_000)
_CRITICAL = ("chance that a random move starts in the critical factory, not at any job; for the makespan", 0, 1)

_EABC: dict[str, tuple[Any, ...]] = {
    "population": _POPULATION,
    "subpopulations": ("subpopulations (s)", 2, 1_000, "population"),
    "limit": ("generations without improvement after which a bee scouts (Limit)", 0, 1_000_000),
    "repeats": ("moves in one neighbourhood search (R)", 1, 10_000),
    "history": ("solutions in each history set", 1, 1_000),
    "elite": ("employed bees that the onlookers follow", 1, 10_000),
    "search_probability": ("chance that an onlooker searches its neighbourhood", 0, 1),
    "genes": _GENES,
    "critical_probability": _CRITICAL,
    "newer_wins": ("whether a tie in a history set or in the exchange goes to the newer solution",),
}

RANGES: dict[str, dict[str, tuple[Any, ...]]] = {
    "eabc": _EABC,
    "eabc1": {name: limits for name, limits in _EABC.items() if name != "subpopulations"},
    "eabc2": {name: _EABC[name] for name in ("population", "subpopulations", "limit", "critical_probability")},
    "ecica": {
        "population": _POPULATION,
        "empires": ("empires", 2, 1_000, "population"),
        "cooperation": ("largest share of colonies that the strongest and weakest empires pair up", 0, 1),
        "revolution_probability": ("chance that a colony searches its neighbourhood", 0, 1),
        "repeats": ("moves in one neighbourhood search", 1, 10_000),
        "history": ("solutions in the history set", 1, 1_000),
        "history_probability": ("chance that a colony assimilates to a solution of the history", 0, 1),
        "adoption": _ADOPTION,
        "genes": _GENES,
        "critical_probability": _CRITICAL,
    },
    "ga-rvns": {
        "population": _POPULATION,
        "tournament": ("solutions drawn to choose one parent", 1, 100),
        "crossover_probability": ("chance that a child has two parents", 0, 1),
        "mutation_probability": ("chance that a child makes a random move", 0, 1),
        "shakes": ("moves of the reduced VNS in each generation", 1, 1_000_000),
        "genes": _GENES,
        "critical_probability": _CRITICAL,
    },
    "vns": {
        "strength": ("moves in the smallest shake", 1, 100),
        "depth": ("sizes of shake, as multiples of the smallest", 1, 100),
        "partners": _PARTNERS,
        "patience": ("rounds of all shakes without a gain, after which a worse solution is taken", 0, 1_000_000),
        "critical_probability": _CRITICAL,
    },
    "cma": {
        "population": _POPULATION,
        "repeats": ("moves in a winner's local search", 1, 10_000),
        "adoption": _ADOPTION,
        "genes": _GENES,
        "critical_probability": _CRITICAL,
    },
    "diwo": {
        "population": ("weeds that survive a generation", 1, 1_000),
        "seeds": ("seeds of the best weed; the worst has one", 1, 100),
        "spread": ("standard deviation of a seed's distance in moves, at the start", 0, 100),
        "final_spread": ("the same at the end of the budget", 0, 100, "spread"),
        "greedy_probability": ("chance that a seed is made by reinserting jobs, not by random moves", 0, 1),
        "partners": _PARTNERS,
        "critical_probability": _CRITICAL,
    },
}
