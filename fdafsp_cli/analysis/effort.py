"""Warnings from what the runs spent: budgets that differ, and machines that differ or whose speed drifted."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.analysis.description import Description
from fdafsp_cli.analysis.wording import MOST_LISTED, counted, joined, listed
from fdafsp_cli.formats.runs.borrowing import Borrowing
from fdafsp_cli.formats.runs.row import Run, title_key
from fdafsp_cli.model.fuzzy import rank_key

Amounts = NDArray[np.float64]  # one for each run, and NaN where it has none

MOST_DRIFT = 0.2  # of a repetition's speed from the mean
_TOLERANCE = 1.2  # the ratio up to which two budgets count as one
_SECONDS, _EVALUATIONS = "cpu_seconds", "evaluations"
_SLACK = {_SECONDS: 0.03, _EVALUATIONS: 0}  # a run looks at the clock only now and then, and Windows's is coarse
_UNITS = {_SECONDS: "CPU s", _EVALUATIONS: "evaluations"}
_BUDGET_TITLES = ("budget", "timefactor", "timelimit", "maxevaluations")
_TIMED_WELL = 0.02  # CPU seconds
_CURE = "Results under different budgets cannot be compared, so give each budget its own folder."


def effort_notes(description: Description, runs: Sequence[Run], borrowing: Borrowing | None) -> list[str]:
    """Borrowed runs were made at another time and place, so their speed is judged apart."""
    if not runs:
        return []
    used = {column: _amounts(runs, column) for column in _UNITS}
    if borrowing:  # in seconds of the machine that made the borrowed runs
        used[_SECONDS] /= [run.budget_factor for run in runs]
    found = _stated_budgets(runs) or _off_budget(description, runs, used)
    notes = [f"Mixed budgets: {found} {_CURE}"] if found else []
    taken = np.array(
        [run.algorithm in borrowing.algorithms for run in runs] if borrowing else np.zeros(len(runs), bool)
    )
    if description.budget and description.budget.max_evaluations:
        return notes + (borrowing.warnings if borrowing and taken.any() else [])
    for places, whose in ((np.flatnonzero(~taken), ""), (np.flatnonzero(taken), " of the borrowed runs")):
        part = runs if len(places) == len(runs) else [runs[at] for at in places]
        notes += _mixed_cpus(part)
        notes += _drift(_repetition_speeds(part, used[_SECONDS][places], used[_EVALUATIONS][places]), whose)
    return notes + (borrowing.warnings if borrowing and taken.any() else [])


def _mixed_cpus(runs: Sequence[Run]) -> list[str]:
    if len(cpus := sorted({run.cpu for run in runs} - {""})) < 2:
        return []
    return [
        f"Mixed CPU types: the runs were made on {listed(cpus)}. A CPU second buys more search on one than on "
        "another, so results under a time budget may not be comparable."
    ]


def _drift(speeds: dict[int, float], whose: str) -> list[str]:
    if not (off := {number: speed for number, speed in speeds.items() if abs(speed - 1) > MOST_DRIFT}):
        return []
    shown = speeds if len(speeds) <= MOST_LISTED else off
    return [
        f"The speed drifted: {'repetitions' if len(shown) > 1 else 'repetition'} {joined(list(map(str, shown)))}"
        f"{whose} ran at {joined([f'{speed:.2f}' for speed in shown.values()])} times the mean rate of evaluations. "
        "So a CPU second did not always buy the same search. That widens the spread between Min and Max, and can "
        "favour an algorithm that did not take turns with the others."
    ]


def _repetition_speeds(runs: Sequence[Run], seconds: Amounts, evaluations: Amounts) -> dict[int, float]:
    """By run number: evaluations a second, as a multiple of the mean rate of the same algorithm on the same instance.

    A very short run counts for less, since its rate is mostly noise.
    """
    timed = np.flatnonzero((seconds > 0) & (evaluations > 0))
    if not len(timed):
        return {}
    runs, seconds, rates = [runs[at] for at in timed.tolist()], seconds[timed], evaluations[timed] / seconds[timed]
    cells, numbers = _codes(run[:2] for run in runs), [run.number for run in runs]
    counts = np.bincount(cells)
    relative = rates / (np.bincount(cells, rates) / counts)[cells]
    weights, repetitions = np.minimum(seconds, _TIMED_WELL) * (counts[cells] > 1), _codes(numbers)
    totals = zip(np.bincount(repetitions, weights * relative), np.bincount(repetitions, weights), strict=True)
    found = sorted(zip(dict.fromkeys(numbers), totals, strict=True))
    return {number: float(total / weight) for number, (total, weight) in found if weight >= 2 * _TIMED_WELL}


def _stated_budgets(runs: Sequence[Run]) -> str:
    """Another program's runs.csv may have a column for the budget."""
    for title in (title for title in runs[0].header if title_key(title) in _BUDGET_TITLES):
        stated: dict[str, dict[object, str]] = defaultdict(dict)
        for run, amount in zip(runs, _amounts(runs, title), strict=True):
            if cell := run.cell(title):
                stated[run.instance].setdefault(cell if math.isnan(amount) else amount, cell)
        for instance, cells in stated.items():
            if len(cells) > 1:
                return f"on {instance}, the column {title} has {listed(cells.values())}."
    return ""


def _off_budget(description: Description, runs: Sequence[Run], amounts: dict[str, Amounts]) -> str:
    if not (budget := description.budget):
        return _unequal_efforts(runs, amounts)
    column = _EVALUATIONS if budget.max_evaluations else _SECONDS
    limits = {name: budget.max_evaluations or budget.seconds(size.jobs) for name, size in description.sizes.items()}
    other = budget.max_evaluations or budget.time_limit or math.nan  # on an instance that is not in the record
    allowed, used = np.array([limits.get(run.instance, other) for run in runs]), amounts[column]
    over = np.flatnonzero(used > allowed * _TOLERANCE + _SLACK[column]).tolist()
    short = np.flatnonzero(used < allowed / _TOLERANCE - _SLACK[column]).tolist()
    short = _unfinished(runs, short, description.stop_at_optimum)
    if not (off := over + short):
        return ""
    at, run = off[0], runs[off[0]]
    return (
        f"{len(off):,} of {counted(len(runs), 'run')}, of {listed(dict.fromkeys(runs[at].algorithm for at in off))}, "
        f"used {'more or less' if over and short else 'more' if over else 'less'} than the recorded budget; line "
        f"{run.line} has {used[at]:,.9g} {_UNITS[column]} for {allowed[at]:,.6g}. They had another budget, or "
        f"{'did not keep to it' if over else 'ended early'}."
    )


def _unequal_efforts(runs: Sequence[Run], amounts: dict[str, Amounts]) -> str:
    """With no record of the budget: an instance whose runs agree neither in their time nor in their evaluations."""
    instances, ranges = _codes(run.instance for run in runs), {}
    unequal = np.ones(instances.max() + 1, dtype=bool)
    proven = np.array([run.cell("status").casefold() == "optimal" for run in runs])
    for column, used in amounts.items():
        if np.isnan(used).all():
            continue
        least, most = ranges[column] = np.full((2, len(unequal)), np.nan)
        np.fmin.at(least, instances, np.where(proven, np.nan, used))
        np.fmax.at(most, instances, used)
        unequal &= most > least * _TOLERANCE**2 + _SLACK[column]
        if not unequal.any():
            return ""
    if not ranges:
        return ""
    at, (column, (least, most)) = unequal.argmax(), next(iter(ranges.items()))
    return (
        f"on {counted(int(unequal.sum()), 'instance')}, the runs differ in what they used; those on "
        f"{runs[int((instances == at).argmax())].instance} have {least[at]:,.10g} to {most[at]:,.10g} {_UNITS[column]}."
    )


def _unfinished(runs: Sequence[Run], places: list[int], stop_at_optimum: bool) -> list[int]:
    """Those that had no reason to stop. A run that stops at a known optimum has the best value, and no proof."""
    places = [at for at in places if runs[at].cell("status").casefold() != "optimal"]
    if not (places and stop_at_optimum):
        return places
    scores = [rank_key(run.value)[0] for run in runs]
    best: dict[str, int] = {}
    for run, score in zip(runs, scores, strict=True):
        best[run.instance] = min(score, best.get(run.instance, score))
    return [at for at in places if scores[at] > best[runs[at].instance]]


def _amounts(runs: Sequence[Run], column: str) -> Amounts:
    if not any(column in run.header for run in (runs[0], runs[-1])):  # the last may be of the waiting file
        return np.full(len(runs), np.nan)
    try:
        amounts = np.array([float(run.row[run.header[column]]) for run in runs])
    except (LookupError, ValueError):
        amounts = np.array([run.amount(column) if run.cell(column) else math.nan for run in runs])
    return np.where(np.isfinite(amounts), amounts, np.nan)


def _codes(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    """Numbers the keys in the order in which they first appear."""
    codes: dict[Hashable, int] = {}
    return np.array([codes.setdefault(key, len(codes)) for key in keys], dtype=np.intp)
