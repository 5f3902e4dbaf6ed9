"""What a user's own algorithm is built from: the evaluator, moves, random numbers and budget of the built-in ones.

An algorithm is a function of a `Run`. It takes a pool of solutions in numbered slots, `s = run.pool(3)`, and searches
`while run.running()`. The functions of `s` can be called from plain Python and from `numba.njit` code; only calls from
Python have their slots, jobs and factories checked. docs/own-algorithm.md describes each name.
"""

import inspect
from functools import wraps
from typing import Any, cast

from fdafsp_cli.compiler.jit import Function, inline
from fdafsp_cli.search import crossover as _crossover
from fdafsp_cli.search import insertion, moves, rng, state
from fdafsp_cli.search.moves import N1, N2, N3
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search

__all__ = [
    "N1",
    "N2",
    "N3",
    "Run",
    "Search",
    "below",
    "clear",
    "copy",
    "cost",
    "cost_unit",
    "critical_factory",
    "crossover",
    "exhausted",
    "factory_size",
    "insert_best",
    "job_at",
    "neighbour",
    "randomise",
    "remove",
    "uniform",
]

_SLOTS = ("slot", "source", "target", "x", "y")


def _checked(function: Function) -> Function:
    """Makes a call from Python refuse a number that is out of range, which compiled code would take on trust."""
    names = list(inspect.signature(function).parameters)[1:]

    @wraps(function)
    def call(s: Search, *arguments: Any, **named: Any) -> Any:
        given = dict(zip(names, arguments, strict=False), **named)
        for name, value in given.items():
            if name in _SLOTS:
                end = len(s.cost)
            elif name == "index":
                end = state.factory_size(s, given["slot"], given["factory"])
            else:
                end = {"job": s.jobs, "factory": s.factories, "kind": moves.NEIGHBOURHOODS}.get(name, 2**32)
            if not 0 <= value < end:
                raise IndexError(f"{function.__name__}: found {name} = {value}; expected 0 or more, and below {end}")
        return function(s, *arguments, **named)

    return cast(Function, call)


def cost_unit(run: Run) -> int:
    """The cost of one unit of the expected objective, for a temperature or a threshold in the instance's times."""
    return 4 * run.instance.value_scale(run.objective) * run.packing.unit


@_checked
@inline
def cost(s: Search, slot: int) -> int:
    """A whole number that orders solutions as their fuzzy makespans rank. Lower is better."""
    return s.cost[slot]


@_checked
@inline
def critical_factory(s: Search, slot: int) -> int:
    """The factory that ends last."""
    return s.critical[slot]


@_checked
@inline
def job_at(s: Search, slot: int, factory: int, index: int) -> int:
    """The job at a place in a factory's sequence."""
    return s.order[slot, state.factory_start(s, slot, factory) + index] + 0


below = _checked(rng.below)
clear = _checked(insertion.clear)
copy = _checked(state.copy)
crossover = _checked(_crossover.crossover)
exhausted = state.exhausted
factory_size = _checked(state.factory_size)
insert_best = _checked(insertion.insert_best)
neighbour = _checked(moves.neighbour)
randomise = _checked(moves.randomise)
remove = _checked(insertion.remove)
uniform = rng.uniform
