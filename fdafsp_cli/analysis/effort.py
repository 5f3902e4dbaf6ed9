"""Warnings from what the runs spent: budgets that differ, and machines that differ or whose speed drifted."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from operator import attrgetter, itemgetter

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.analysis.description import Description
from fdafsp_cli.formats.runs.borrowing import Borrowing
from fdafsp_cli.formats.runs.row import Run, title_key
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.wording import FEW, counted, listed

MOST_DRIFT = 0.2  # of a repetition's speed from the mean
_TOLERANCE = 1.2  # the ratio up to which what a run used counts as its budget
_SECONDS, _EVALUATIONS = "cpu_seconds", "evaluations"
_SLACK = {_SECONDS: 0.03, _EVALUATIONS: 0}  # a run looks at the clock only now and then, and Windows's is coarse
_UNITS = {_SECONDS: "CPU s", _EVALUATIONS: "evaluations"}
_BUDGET_TITLES = ("budget", "timefactor", "timelimit", "maxevaluations")
_TIMED_WELL = 0.02  # CPU seconds
_CURE = "Results under different budgets cannot be compared, so give each budget its own folder."


class _Spent:
    """Some runs, and arrays with an entry for each. Seconds are those of the recorded budget, where it was scaled."""

    def __init__(self, runs: Sequence[Run], scaled: bool) -> None:
        self.runs = runs
        self.used = {column: _amounts(runs, column) for column in _UNITS}
        if scaled:
            self.used[_SECONDS] /= [run.budget_factor for run in runs]
        self.names, self.instances = _coded(runs, "instance")

    @cached_property
    def proven(self) -> NDArray[np.bool_]:
        return np.array([run.cell("status").casefold() == "optimal" for run in self.runs])

    @cached_property
    def best(self) -> NDArray[np.bool_]:
        """Whether no run on the instance is better."""
        scores, least = np.array([float(rank_key(run.value)[0]) for run in self.runs]), np.full(len(self.names), np.inf)
        np.minimum.at(least, self.instances, scores)
        return scores == least[self.instances]


def effort_notes(description: Description, runs: Sequence[Run], borrowing: Borrowing | None) -> list[str]:
    """Borrowed runs were made at another time and place, so their speed is judged apart."""
    if not runs:
        return []
    spent, budget = _Spent(runs, scaled=bool(borrowing)), description.budget
    found = _stated_budgets(runs) or (_off_budget(spent, budget, description) if budget else _unequal_efforts(spent))
    notes, parts = [f"Mixed budgets: {found} {_CURE}"] if found else [], {"": spent}
    if borrowing and (taken := [run for run in runs if run.algorithm in borrowing.algorithms]):
        own = [run for run in runs if run.algorithm not in borrowing.algorithms]
        parts = {
            whose: _Spent(part, False)
            for whose, part in ((" of the new runs", own), (" of the borrowed runs", taken))
            if part
        }
        chosen = {run.algorithm for run in taken}
        notes += [text for name, text in borrowing.changed.items() if name in chosen]
        notes += borrowing.warnings if own else []
    followed = bool(borrowing and borrowing.speed and len(parts) > 1)
    for whose, part in parts.items():
        notes += _mixed_cpus(part.runs)
        notes += [] if budget and budget.max_evaluations else _drift(_repetition_speeds(part), whose, followed)
    return notes


def _mixed_cpus(runs: Sequence[Run]) -> list[str]:
    if len(cpus := sorted(set(map(attrgetter("cpu"), runs)) - {""})) < 2:
        return []
    return [
        f"Mixed CPU types: the runs were made on {listed(cpus, FEW)}. A CPU second buys more search on one than on "
        "another, so results under a time budget may not be comparable."
    ]


def _drift(speeds: dict[Hashable, float], whose: str, followed: bool) -> list[str]:
    """`followed`: the new runs' budgets were scaled by samples of the speed."""
    if not (off := {number: speed for number, speed in speeds.items() if abs(speed - 1) > MOST_DRIFT}):
        return []
    shown = speeds if len(speeds) <= FEW else off
    effect = (
        "The new runs' budgets were scaled to follow it, as far as the speed samples showed it."
        if followed
        else "That widens the spread between Min and Max, and can favour an algorithm that did not take turns with "
        "the others."
    )
    return [
        f"The speed drifted: {'repetitions' if len(shown) > 1 else 'repetition'} {listed(list(map(str, shown)))}"
        f"{whose} ran at {listed([f'{speed:.2f}' for speed in shown.values()])} times the mean rate of evaluations. "
        f"So a CPU second did not always buy the same search. {effect}"
    ]


def _repetition_speeds(spent: _Spent) -> dict[Hashable, float]:
    """By run number: evaluations a second, as a multiple of the mean rate of the same algorithm on the same instance.

    A very short run counts for less, since its rate is mostly noise.
    """
    if not (timed := (spent.used[_SECONDS] > 0) & (spent.used[_EVALUATIONS] > 0)).any():
        return {}
    (numbers, repetitions), (names, algorithms) = _coded(spent.runs, "number"), _coded(spent.runs, "algorithm")
    _, cells, counts = np.unique(
        (spent.instances * len(names) + algorithms)[timed], return_inverse=True, return_counts=True
    )
    seconds = spent.used[_SECONDS][timed]
    rates = spent.used[_EVALUATIONS][timed] / seconds
    relative = rates / (np.bincount(cells, rates) / counts)[cells]
    weights = np.minimum(seconds, _TIMED_WELL) * (counts[cells] > 1)
    sums = (np.bincount(repetitions[timed], each, len(numbers)) for each in (weights * relative, weights))
    found = sorted(zip(numbers, *sums, strict=True))
    return {number: float(total / weight) for number, total, weight in found if weight >= 2 * _TIMED_WELL}


def _stated_budgets(runs: Sequence[Run]) -> str:
    """Another program's runs.csv may have a column for the budget."""
    for title in (title for title in runs[0].header if title_key(title) in _BUDGET_TITLES):
        stated: dict[str, dict[object, str]] = defaultdict(dict)
        for run, amount in zip(runs, _amounts(runs, title), strict=True):
            if cell := run.cell(title):
                stated[run.instance].setdefault(cell if math.isnan(amount) else amount, cell)
        for instance, cells in stated.items():
            if len(cells) > 1:
                return f"on {instance}, the column {title} has {listed(cells.values(), FEW)}."
    return ""


def _off_budget(spent: _Spent, budget: Budget, description: Description) -> str:
    """A run may end early with a proof, or at a known optimum, where it has the best value and no proof."""
    column = _EVALUATIONS if budget.max_evaluations else _SECONDS
    sizes = [description.size(str(name)) for name in spent.names]
    limits = [
        budget.max_evaluations or budget.time_limit or (budget.seconds(size.jobs) if size else np.nan) for size in sizes
    ]
    allowed, used = np.array(limits, dtype=float)[spent.instances], spent.used[column]
    over, short = used > allowed * _TOLERANCE + _SLACK[column], used < allowed / _TOLERANCE - _SLACK[column]
    if short.any():
        short &= ~(spent.proven | spent.best if description.stop_at_optimum else spent.proven)
    if not (off := np.flatnonzero(over | short).tolist()):
        return ""
    at, names = off[0], dict.fromkeys(spent.runs[place].algorithm for place in off)
    side = " or ".join(word for word, found in (("more", over), ("less", short)) if found.any())
    return (
        f"{len(off):,} of {counted(len(spent.runs), 'run')}, of {listed(names, FEW)}, used {side} than the recorded "
        f"budget; line {spent.runs[at].line} has {used[at]:,.9g} {_UNITS[column]} for {allowed[at]:,.9g}. They had "
        f"another budget, or {'did not keep to it' if over.any() else 'ended early'}."
    )


def _unequal_efforts(spent: _Spent) -> str:
    """With no record of the budget: instances whose runs agree neither in their time nor in their evaluations."""
    columns = [column for column, used in spent.used.items() if not np.isnan(used).all()]
    unequal = np.full(len(spent.names), bool(columns))
    for column in reversed(columns):
        used, (least, most) = spent.used[column], np.full((2, len(unequal)), np.nan)
        if np.nanmin(used) == np.nanmax(used):
            return ""
        np.fmin.at(least, spent.instances, np.where(spent.proven, np.nan, used))
        np.fmax.at(most, spent.instances, used)
        unequal &= most > least * _TOLERANCE**2 + _SLACK[column]
    if not unequal.any():
        return ""
    at = unequal.argmax()
    return (
        f"on {counted(int(unequal.sum()), 'instance')}, the runs differ in what they used; those on {spent.names[at]} "
        f"have {least[at]:,.9g} to {most[at]:,.9g} {_UNITS[column]}."
    )


def _amounts(runs: Sequence[Run], column: str) -> NDArray[np.float64]:
    """NaN where a run has no number. Plain numbers under one header are read at once, which is far faster."""
    header, amounts = runs[0].header, None
    if header is runs[-1].header:  # the last rows may be of the waiting file
        if column not in header:
            return np.full(len(runs), np.nan)
        with suppress(IndexError, ValueError):
            amounts = np.fromiter(map(float, map(itemgetter(header[column]), map(attrgetter("row"), runs))), float)
    if amounts is None:
        amounts = np.array([run.amount(column) if run.cell(column) else math.nan for run in runs])
    return np.where(np.isfinite(amounts), amounts, np.nan)


def _coded(runs: Sequence[Run], attribute: str) -> tuple[list[Hashable], NDArray[np.intp]]:
    """The different values, and for each run the place of its own."""
    values = list(map(attrgetter(attribute), runs))
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return list(places), np.fromiter(map(places.__getitem__, values), np.intp)
