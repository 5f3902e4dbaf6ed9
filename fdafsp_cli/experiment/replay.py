"""Replays of borrowed runs, which tell whether our code still makes those runs, and how fast this machine is.

A run's seed decides its search, so a replay that is stopped after as many evaluations has done the same work.
"""

import bisect
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from fdafsp_cli.catalogue.code import code_hash
from fdafsp_cli.experiment.plan import Borrowed, Plan
from fdafsp_cli.experiment.task import Executor, Key, Replay, Task
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.formats.runs.stored_instances import stored_instance
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.search.budget import Budget

# These steer by the clock. A replay may repeat their runs through this share of a time budget, and no further.
_CLOCKED = {"auto": 0.0, "exact": 0.0, "diwo": 0.03}
_UNCLOCKED = 0.9  # the clock cuts the last phase short
_CHECKS = 6  # for each algorithm
_CHECK_SECONDS = (0.15, 2.0)  # the longest replay: by preference, and at most
_SAMPLE_SECONDS = (0.02, 0.15)
_ESTIMATE_SECONDS = 1.0
_OFFERED = 12  # samples that go with each task


class _Point(NamedTuple):
    """A moment of a borrowed run."""

    run: Run
    evaluations: int
    seconds: float


def _end(run: Run) -> _Point | None:
    evaluations, seconds = run.amount("evaluations"), run.amount("cpu_seconds")
    return _Point(run, int(evaluations), seconds) if evaluations >= 1 and seconds >= 0 else None


def _last_gain(end: _Point) -> _Point:
    """Where the row lacks its time, it is estimated. A row that lacks its evaluations too gives its end."""
    evaluations, seconds = end.run.amount("best_evaluations"), end.run.amount("best_seconds")
    if not evaluations >= 1:
        return end
    return _Point(end.run, int(evaluations), seconds if seconds >= 0 else end.seconds * evaluations / end.evaluations)


class Replays:
    def __init__(self, plan: Plan, borrowed: Borrowed) -> None:
        self._plan, self._borrowed = plan, borrowed
        self._timed = plan.settings.budget.max_evaluations is None
        self._places = {name: place for place, name in enumerate(plan.instances)}
        self._ends: dict[str, list[_Point]] = defaultdict(list)
        for run in borrowed.runs:
            # On a coarse clock, a short run records no time. Only a time budget needs it.
            if run.algorithm in borrowed.entrants and (end := _end(run)) and (end.seconds or not self._timed):
                self._ends[run.algorithm].append(end)

    def changed(self, executor: Executor) -> dict[str, str]:
        """A warning for each built-in algorithm whose code differs, unless it still repeats its borrowed runs."""
        entries, source = self._borrowed.record["algorithms"], self._borrowed.name
        built_in = [name for name, entrant in self._borrowed.entrants.items() if not entrant.plugin]
        edited = [name for name in built_in if entries[name].get("code") != code_hash(entries[name]["name"])]
        counts = self._replayed(edited, executor)
        undecided = [name for name, (made, differing) in counts.items() if made == differing < _CHECKS]
        if undecided := [name for name in undecided if not self._timed or self._repeats_until(name)]:
            counts |= self._whole()._replayed(undecided, executor)
        found = {}
        for name, (made, differing) in counts.items():
            clocked = self._timed and entries[name]["name"] in _CLOCKED
            allowed = made - 1 if clocked else made // 3 if self._timed else 0
            if made and differing <= allowed:
                continue
            if made >= (_CHECKS if clocked else 1):
                change, cause = "has changed", f"{differing} of {made} replays took another course"
            else:
                change = "has changed" if "code" in entries[name] else "may have changed"
                cause = "replays cannot tell, as " + ("it steers by the clock" if clocked else "they would take long")
            since = f"since its runs in {entries[name].get('borrowed', source)}"
            found[name] = f"The code of {name} {change} {since}: {cause}. Its borrowed runs show it as it was then."
        return found

    def _replayed(self, names: Collection[str], executor: Executor) -> dict[str, tuple[int, int]]:
        """For each algorithm, how many replays were made and how many of them differed."""
        replays = {each.task.key: each for name in names for each in map(self._by_evaluations, self._checks(name))}
        made, differing = Counter(key.algorithm for key in replays), Counter[str]()
        for outcome in executor.perform(each.task for each in replays.values()) if replays else ():
            differing[outcome.key.algorithm] += not _repeats(replays[outcome.key], outcome.row)
        return {name: (made[name], differing[name]) for name in names}

    def _whole(self) -> "Replays":
        """Of all the source's runs, since a few instances or repetitions may have too few that can be replayed."""
        plan, borrowed, instances = self._plan, self._borrowed, {}
        for name, entry in borrowed.record["instances"].items():
            if instance := plan.instances.get(name) or stored_instance(
                borrowed.folder, name, entry["hash"], entry["factories"], plan.settings.objective
            ):
                instances[name] = instance
        runs = [run for run in borrowed.every_run if run.instance in instances]
        return Replays(replace(plan, instances=instances), replace(borrowed, runs=runs))

    def _checks(self, name: str) -> list[_Point]:
        """On instances from first to last, the longest of the short stretches that end in a run's best value."""
        share = self._repeats_until(name) if self._timed else 1.0
        gains = map(_last_gain, self._ends[name] if share else ())
        points = [each for each in gains if not self._timed or each.seconds <= share * self._limit(each.run)]
        points = points or ([end for end in self._ends[name] if not end.run.cell("best_evaluations")] if share else [])
        for most in _CHECK_SECONDS:
            short = sorted((each for each in points if each.seconds <= most), key=lambda each: each.evaluations)
            if short:
                longest = {each.run.instance: each for each in short}
                spread = [longest[instance] for instance in self._places if instance in longest]
                chosen = spread[:: math.ceil(len(spread) / _CHECKS)]
                return (chosen + [each for each in reversed(short) if each not in chosen])[:_CHECKS]
        return []

    def tasks(self, keys: Collection[Key], changed: Collection[str]) -> Iterator[Task]:
        """Each with samples from the borrowed runs nearest to it, so that it gets what its rivals got there."""
        points = sorted(self._samples(changed) if self._timed else [], key=lambda each: self._place(each.run))
        places, samples = [self._place(each.run) for each in points], list(map(self._replay, points))
        for key in keys:
            middle = bisect.bisect_left(places, (key.run, self._places[key.instance]))
            first = max(0, min(middle - _OFFERED // 4, len(samples) - _OFFERED))
            yield replace(self._plan.task(key), samples=tuple(samples[first : first + _OFFERED]))

    def _samples(self, changed: Collection[str]) -> list[_Point]:
        """Short stretches whose time is recorded. Failing those, the start of a long run stands for all of it."""
        steady = [name for name in self._ends if name not in changed and self._repeats_until(name)]
        ends = [end for name in steady or self._ends for end in self._ends[name]]
        least, most = _SAMPLE_SECONDS
        timed = ((_last_gain(end), end) if end.run.cell("best_seconds") else (end,) for end in ends)
        fitting = ([each for each in moments if least <= each.seconds <= most] for moments in timed)
        points = [moments[0] for moments in fitting if moments]
        if len(points) < _OFFERED:
            shares = ((end, min(1.0, _ESTIMATE_SECONDS / end.seconds)) for end in ends if end.seconds > most)
            points += [_Point(end.run, math.ceil(end.evaluations * part), end.seconds * part) for end, part in shares]
        return points or sorted(ends, key=lambda end: end.seconds)[-_OFFERED:]

    def _repeats_until(self, name: str) -> float:
        return _CLOCKED.get(self._borrowed.record["algorithms"][name]["name"], _UNCLOCKED)

    def _place(self, run: Run) -> tuple[int, int]:
        return run.number, self._places[run.instance]

    def _limit(self, run: Run) -> float:
        return self._plan.settings.budget.seconds(self._plan.instances[run.instance].jobs) * run.budget_factor

    def _replay(self, point: _Point) -> Replay:
        run = point.run
        task = self._plan.task(Key(*run[:3]), self._borrowed.entrants[run.algorithm])
        task = replace(task, optimum=None, stop_after=point.evaluations)
        return Replay(task, point.seconds / point.evaluations / run.budget_factor, rank_key(run.value)[0] / (4 * SCALE))

    def _by_evaluations(self, point: _Point) -> Replay:
        """With the evaluations that the run's time would have held as its budget, so that no clock plays a part."""
        run, replay = point.run, self._replay(point)
        if not self._timed:
            return replay
        held = run.amount("evaluations") * max(1.0, self._limit(run) / run.amount("cpu_seconds"))
        return replay._replace(task=replace(replay.task, budget=Budget(max_evaluations=int(held))))


def _repeats(replay: Replay, row: dict[str, str] | None) -> bool:
    """Whether it had the recorded value after just as many evaluations."""
    if row is None or int(row["evaluations"]) != replay.task.stop_after:
        return False
    return math.isclose(float(row["expected"]), replay.expected, rel_tol=1e-12, abs_tol=2 / SCALE)
