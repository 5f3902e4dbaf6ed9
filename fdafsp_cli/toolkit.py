"""What a user's own algorithm is built from: the evaluator, moves, random numbers and budget of the built-in ones.

An algorithm is a function of a `Run`. It takes a pool of solutions in numbered slots, `s = run.pool(3)`, and searches
`while run.running()`. The functions of `s`, but for `focus_moves`, can be called from plain Python and from
`numba.njit` code. Calls from Python have all their arguments checked, and so have the steps of search/edits.py in
compiled code. docs/own-algorithm.md describes each name.
"""

import inspect
import reprlib
from collections.abc import Callable
from functools import partial, wraps
from numbers import Real
from typing import Any, cast

import numpy as np

from fdafsp_cli.compiler.jit import Function, inline
from fdafsp_cli.search import crossover as _crossover
from fdafsp_cli.search import edits, focus, insertion, moves, rng, started, state
from fdafsp_cli.search.arguments import check_complete, check_pool, elements, whole
from fdafsp_cli.search.moves import N1, N2, N3
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search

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
    "eligible",
    "exhausted",
    "factory_size",
    "focus_moves",
    "insert_at",
    "insert_best",
    "job_at",
    "move_job",
    "neighbour",
    "randomise",
    "read_sequence",
    "remove",
    "set_sequence",
    "started_count",
    "swap_jobs",
    "uniform",
]

_ENDS: dict[str, Callable[[Search], int]] = {  # what each argument must be below
    **dict.fromkeys(("slot", "source", "target", "x", "y"), lambda s: len(s.cost)),
    **dict.fromkeys(("count", "genes", "index", "other_index"), lambda s: 2**32),
    "job": lambda s: s.jobs,
    **dict.fromkeys(("factory", "other"), lambda s: s.factories),
    "kind": lambda s: moves.NEIGHBOURHOODS,
}


def _checked(function: Function, rule: Callable[..., Any] | None = None) -> Function:
    """Makes a call from Python refuse what compiled code would take on trust.

    Once each number is in range, `rule` gets the function's name and arguments, to look into the slots. It may
    return a replacement for the last argument.
    """
    signature, caller = inspect.signature(function), function.__name__
    names = list(signature.parameters)[1:]
    limits = [(at, name, _ENDS[name]) for at, name in enumerate(names) if name != "jobs"]

    @wraps(function)
    def call(s: Search, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != len(names):
            try:
                arguments = signature.bind(s, *arguments, **named).args[1:]
            except TypeError as error:
                raise TypeError(f"{caller}: {error}") from None
        check_pool(caller, s)
        for at, name, end in limits:
            if type(value := arguments[at]) is not int or not 0 <= value < end(s):
                arguments = (*arguments[:at], whole(caller, name, value, end(s)), *arguments[at + 1 :])
        if rule is not None and (last := rule(caller, s, *arguments)) is not None:
            arguments = (*arguments[:-1], last)
        return function(s, *arguments)

    return cast(Function, call)


def _sound_slot(caller: str, s: Search, slot: int, *_: int) -> None:
    elements(caller, s, "slot", slot)


def _sound_source(caller: str, s: Search, source: int, *_: int) -> None:
    elements(caller, s, "source", source)


def _filled_place(caller: str, s: Search, slot: int, factory: int, index: int) -> None:
    _sound_slot(caller, s, slot)
    whole(caller, "index", index, s.starts.item(slot, factory + 1) - s.starts.item(slot, factory) - 1)


def _missing_job(caller: str, s: Search, slot: int, job: int, *_: int) -> None:
    if elements(caller, s, "slot", slot)[job]:
        raise ValueError(f"{caller}: found job = {job}, which slot {slot} already has; remove it first")


def _room_for_jobs(caller: str, s: Search, slot: int, _: int, jobs: Any) -> None:
    _sound_slot(caller, s, slot)
    is_row = isinstance(jobs, np.ndarray) and jobs.ndim == 1 and jobs.flags.writeable
    if not (is_row and jobs.dtype in (np.int32, np.int64)):
        raise TypeError(f"{caller}: found jobs = {reprlib.repr(jobs)}; expected an array like np.zeros(s.jobs, int)")


def _job_array(caller: str, s: Search, source: int, _: int, __: int, jobs: Any) -> Longs:
    _sound_source(caller, s, source)
    if isinstance(jobs, np.ndarray) and jobs.ndim == 1 and jobs.dtype.kind == "i":
        return jobs.astype(np.int64)
    if not np.iterable(jobs):
        raise TypeError(f"{caller}: found jobs = {reprlib.repr(jobs)}; expected a sequence of jobs")
    return np.array([whole(caller, "job", job, s.jobs) for job in jobs], np.int64)


def _two_parents(caller: str, s: Search, x: int, y: int, target: int, _: int) -> None:
    if s.counters.item(state.EVALUATIONS) >= s.counters.item(state.ALLOWANCE):
        return  # it only copies y now, and the end of the budget may have left slots unfilled
    for name, slot in (("x", x), ("y", y)):
        elements(caller, s, name, slot)
        check_complete(caller, s, name, slot)
    if target == x != y:
        raise ValueError(f"{caller}: found target = x = {x}; expected another slot, as x is read while it is written")


def focus_moves(s: Search, critical_probability: float) -> None:
    """From now on, `neighbour` starts in the critical factory only by this chance, and else at any job."""
    check_pool("focus_moves", s)
    if not (isinstance(critical_probability, Real) and 0 <= critical_probability <= 1):
        raise ValueError(f"focus_moves: found critical_probability = {critical_probability!r}; expected 0 to 1")
    focus.focus_moves(s, critical_probability)


def cost_unit(run: Run) -> int:
    """The cost of one unit of the expected objective, for a temperature or a threshold in the instance's times."""
    return 4 * run.instance.value_scale(run.objective) * run.packing.unit


@_checked
@inline
def cost(s: Search, slot: int) -> int:
    """A whole number that orders solutions as their fuzzy objective values rank. Lower is better."""
    return s.cost[slot]


@_checked
@inline
def critical_factory(s: Search, slot: int) -> int:
    """The factory that ends last, or that adds most to a sum."""
    return s.critical[slot]


@partial(_checked, rule=_filled_place)
@inline
def job_at(s: Search, slot: int, factory: int, index: int) -> int:
    """The job at a place in a factory's sequence."""
    return s.order[slot, state.factory_start(s, slot, factory) + index] + 0


@partial(_checked, rule=_sound_slot)
@inline
def started_count(s: Search, slot: int, factory: int) -> int:
    """How many of a factory's first jobs have started. No move may change those places."""
    return started.started_count(s, slot, factory)


below = _checked(rng.below)
clear = _checked(insertion.clear)
copy = _checked(state.copy)
crossover = _checked(_crossover.crossover, _two_parents)
eligible = _checked(edits.eligible)
exhausted = _checked(state.exhausted)
factory_size = _checked(state.factory_size)
insert_at = _checked(edits.insert_at, _missing_job)
insert_best = _checked(insertion.insert_best, _missing_job)
move_job = _checked(edits.move_job, _sound_source)
neighbour = _checked(moves.neighbour, _sound_source)
randomise = _checked(moves.randomise)
read_sequence = _checked(edits.read_sequence, _room_for_jobs)
remove = _checked(insertion.remove, _sound_slot)
set_sequence = _checked(edits.set_sequence, _job_array)
swap_jobs = _checked(edits.swap_jobs, _sound_source)
uniform = _checked(rng.uniform)
