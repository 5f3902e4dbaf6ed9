"""An experiment's runs, evened out across algorithms and reduced to Min, Avg and Max."""

import gc
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from fdafsp_cli.analysis.description import Description, Size, read_description, reading_record
from fdafsp_cli.analysis.effort import effort_notes
from fdafsp_cli.analysis.selection import Selection, Unsuitable, find_name
from fdafsp_cli.experiment.deviation import deviation, is_indexed
from fdafsp_cli.formats.runs.borrowing import Borrowing, read_borrowing
from fdafsp_cli.formats.runs.reader import folder_runs
from fdafsp_cli.formats.runs.row import SCALE, Run, Triple, visible
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.wording import FEW, counted, listed

METRICS = ("min", "avg", "max")
DEFAULT_REFERENCE = "eabc"
BORROWED_MARK = "\N{DAGGER}"


class InstanceResults:
    """The same number of runs of each algorithm on one instance.

    Values are kept as whole multiples of 1 / `divisor`, means included, so that ties are exact.
    A *score* is low + 2 likely + high in that unit.
    """

    def __init__(self, name: str, size: Size | None, runs: dict[str, list[Run]]) -> None:
        self.name, self.size, self.runs = name, size, runs
        first = next(iter(runs.values()))
        self.count, self.objective = len(first), first[0].objective
        self.divisor = self.count * SCALE
        if self.count == 1:  # its Min, Avg and Max are one
            only = {algorithm: own[0].value for algorithm, own in runs.items()}
            self.triples, self.scores = dict.fromkeys(METRICS, only), dict.fromkeys(METRICS, _scores(only))
        else:
            summaries = zip(*(_min_avg_max([run.value for run in own]) for own in runs.values()), strict=True)
            self.triples = {
                metric: dict(zip(runs, triples, strict=True))
                for metric, triples in zip(METRICS, summaries, strict=True)
            }
            self.scores = {metric: _scores(triples) for metric, triples in self.triples.items()}
        self.best_score, self.worst_score = min(self.scores["min"].values()), max(self.scores["max"].values())

    @property
    def has_deviations(self) -> bool:
        return bool(self.best_score) or is_indexed(self.objective)

    def triple(self, metric: str, algorithm: str) -> list[float]:
        return [part / self.divisor for part in self.triples[metric][algorithm]]

    def value(self, score: int) -> float:
        """A score as an expected value in the user's units."""
        return score / (4 * self.divisor)

    def expected(self, metric: str, algorithm: str) -> float:
        return self.value(self.scores[metric][algorithm])

    def deviation(self, metric: str, algorithm: str) -> float:
        """From the best run of any algorithm."""
        return self.excess(self.scores[metric][algorithm] - self.best_score)

    def excess(self, difference: int) -> float:
        """A difference of scores, on the scale of deviations."""
        return deviation(self.objective, self.best_score + difference, self.best_score, self.worst_score)

    def best_ranked(self, metric: str) -> list[str]:
        """The algorithms whose fuzzy value ranks best."""
        best = min(self.triples[metric].values(), key=rank_key)
        return [algorithm for algorithm, triple in self.triples[metric].items() if triple == best]

    def best_expected(self, metric: str) -> list[str]:
        """The algorithms with the lowest expected value."""
        best = min(self.scores[metric].values())
        return [algorithm for algorithm, score in self.scores[metric].items() if score == best]


@dataclass(frozen=True)
class Results:
    """One experiment, ready to compare. `notes` say what was left out, and what else a reader should know.

    Algorithms go by their names in runs.csv, until `displayed` gives them the names that a reader sees.
    """

    folder: Path
    description: Description
    objective: Objective
    stored_names: dict[str, str]  # each chosen algorithm's name in runs.csv
    instances: list[InstanceResults]
    notes: list[str]
    borrowing: Borrowing | None
    every_run: list[Run]  # of the folder, chosen or not

    @property
    def algorithms(self) -> list[str]:
        return list(self.stored_names)

    @property
    def borrowed(self) -> list[str]:
        """The algorithms whose runs were taken from another experiment."""
        taken = self.borrowing.algorithms if self.borrowing else []
        return [name for name, stored in self.stored_names.items() if stored in taken]

    @property
    def name(self) -> str:
        return visible(self.folder.resolve().name)

    @property
    def complete(self) -> list[InstanceResults]:
        """The instances that every algorithm has run."""
        return [instance for instance in self.instances if len(instance.runs) == len(self.stored_names)]

    @property
    def comparable(self) -> list[InstanceResults]:
        """The complete instances on which relative deviations are defined."""
        return [instance for instance in self.complete if instance.has_deviations]

    @property
    def outline(self) -> str:
        counts = sorted({instance.count for instance in self.instances}) or [0]
        runs = counted(counts[0], "run") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} runs"
        noun = "trial" if self.description.is_study else "algorithm"
        shape = f"{counted(len(self.instances), 'instance')} x {counted(len(self.algorithms), noun)} x {runs}"
        objective = [f"objective {self.objective}"] if self.objective.is_sum else []
        return "; ".join([shape, *objective, *self.description.settings])

    @property
    def remarks(self) -> list[str]:
        """What was borrowed, and at what speed."""
        if not (self.borrowing and self.borrowed):
            return []
        shown = self.display_names()
        names = listed([shown[self.stored_names[name]] for name in self.borrowed])
        speed = self.borrowing.summary[1:] if self.borrowed != self.algorithms else []
        return [f"The runs of {names} are borrowed from the experiment {self.borrowing.source}.", *speed]

    def reference(self, asked: str | None) -> str:
        """The algorithm to test against the others: the one asked for, else a new one, else eabc, else the first."""
        names, borrowed = {stored: name for name, stored in self.stored_names.items()}, self.borrowed
        if asked is None:
            stored = [stored for stored, name in names.items() if name not in borrowed] or list(names)
            return names[find_name(DEFAULT_REFERENCE, stored, {}) or stored[0]]
        if found := find_name(asked, list(names), self.description.labels):
            return names[found]
        ran = find_name(asked, list({run.algorithm for run in self.every_run}), self.description.labels)
        cause = f"{asked} is not among the chosen runs" if ran else f"it has no runs of {asked} to compare"
        raise Unsuitable(f"{cause}; give one of {', '.join(names)} as --reference")

    def display_names(self) -> dict[str, str]:
        """By stored name. Two algorithms never look alike, and a borrowed one is marked."""
        labels = {name: self.description.labels.get(name, name) for name in self.stored_names.values()}
        counts, taken = Counter(labels.values()), [self.stored_names[name] for name in self.borrowed]
        return {
            name: (label if counts[label] == 1 else f"{label} ({name})") + BORROWED_MARK * (name in taken)
            for name, label in labels.items()
        }

    def displayed(self) -> Self:
        shown = self.display_names()
        if list(shown.values()) == self.algorithms:
            return self
        instances = [
            InstanceResults(each.name, each.size, {shown[runs[0].algorithm]: runs for runs in each.runs.values()})
            for each in self.instances
        ]
        return replace(self, stored_names={label: name for name, label in shown.items()}, instances=instances)

    def best_values(self) -> dict[str, float]:
        """Each instance's lowest expected value in the whole folder."""
        best: dict[str, float] = {}
        for run in self.every_run:
            best[run.instance] = min(value := expected_value(run), best.get(run.instance, value))
        return best


def expected_value(run: Run) -> float:
    return rank_key(run.value)[0] / (4 * SCALE)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Runs hold no cycles, yet Python's search for some would take a third of the time of loading many."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
def load_results(folder: Path, selection: Selection | None = None) -> Results:
    """Raises `Unsuitable` if the experiment has runs, but not the chosen ones."""
    description = read_description(folder)
    runs = every_run = folder_runs(folder, description.objective)
    with reading_record(folder):
        borrowing = read_borrowing(description.record, runs)
    present = {run.algorithm for run in runs}
    algorithms = [*description.algorithms, *sorted(present - set(description.algorithms), key=_natural)]
    if selection and selection != Selection() and runs:
        description, algorithms, runs = _select(selection, description, algorithms, runs)
        present = present if runs is every_run else {run.algorithm for run in runs}
    algorithms = [name for name in algorithms if name in present]
    grouped: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        grouped[run.instance][run.algorithm].append(run)
    instances = [InstanceResults(name, description.size(name), _even(own, algorithms)) for name, own in grouped.items()]
    instances.sort(key=lambda instance: (instance.size is None, instance.size or (), _natural(instance.name)))
    objective = runs[0].objective if runs else Objective.MAKESPAN
    notes = effort_notes(description, runs, borrowing) + _missing_notes(description, runs, algorithms, instances)
    names = {name: name for name in algorithms}
    return Results(folder, description, objective, names, instances, notes, borrowing, every_run)


def _select(
    selection: Selection, description: Description, algorithms: Sequence[str], runs: list[Run]
) -> tuple[Description, list[str], list[Run]]:
    """The experiment as if only the chosen algorithms and instances had been planned."""
    labels = selection.labels(algorithms, description.labels)
    chosen = selection.chosen_algorithms(algorithms, labels)
    names = list(dict.fromkeys([*description.hashes, *(run.instance for run in runs)]))
    instances = set(selection.chosen_instances(names))
    description = replace(
        description,
        labels=labels,
        algorithms={name: entry for name, entry in description.algorithms.items() if name in chosen},
        hashes={name: digest for name, digest in description.hashes.items() if name in instances},
    )
    if len(chosen) < len(algorithms) or len(instances) < len(names):
        runs = [run for run in runs if run.algorithm in chosen and run.instance in instances]
    return description, chosen, runs


def _scores(triples: dict[str, Triple]) -> dict[str, int]:
    return {algorithm: rank_key(triple)[0] for algorithm, triple in triples.items()}


def _min_avg_max(values: list[Triple]) -> list[Triple]:
    """Each multiplied by the number of runs, which keeps the mean whole."""
    count = len(values)
    ranked = sorted(values, key=rank_key)
    best, worst = (tuple(count * part for part in value) for value in (ranked[0], ranked[-1]))
    return [best, tuple(map(sum, zip(*values, strict=True))), worst]


def _natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts i2 before i10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part) if place % 2 else 0, part) for place, part in enumerate(parts)], name


def _even(runs: dict[str, list[Run]], algorithms: list[str]) -> dict[str, list[Run]]:
    """As many runs of each algorithm as the one with the fewest has, since more runs would give a better Min.

    Repetitions that all of them made come first, as these share a seed. The values play no part in the choice.
    """
    count = min(map(len, runs.values()))
    if count == max(map(len, runs.values())):
        return {algorithm: runs[algorithm] for algorithm in algorithms if algorithm in runs}
    shared = set.intersection(*({run.number for run in own} for own in runs.values()))
    return {
        algorithm: sorted(runs[algorithm], key=lambda run: (run.number not in shared, run.number))[:count]
        for algorithm in algorithms
        if algorithm in runs
    }


def _missing_notes(
    description: Description, runs: list[Run], algorithms: list[str], instances: list[InstanceResults]
) -> list[str]:
    notes = []
    if len(runs) < (planned := description.runs * len(description.hashes) * len(description.algorithms)):
        absent = [name for name in description.algorithms if name not in algorithms]
        notes.append(
            f"The experiment is unfinished: it has {len(runs):,} of {planned:,} planned runs"
            + (f", and none of {listed(absent, FEW)}." if absent else ".")
        )
    if surplus := len(runs) - sum(instance.count * len(instance.runs) for instance in instances):
        notes.append(
            f"Left out {counted(surplus, 'run')} of {len(runs):,}, so that on each instance every algorithm counts "
            "the same number of runs."
        )
    if partial := [instance.name for instance in instances if len(instance.runs) < len(algorithms)]:
        notes.append(
            f"Left out of ranks, deviations and plots: {counted(len(partial), 'instance')} that not every algorithm "
            f"has run ({listed(partial, FEW)}). Each test uses the instances that both of its algorithms have run."
        )
    if zero := [instance.name for instance in instances if not instance.has_deviations]:
        hint = "" if description.objective else " If this is a tardiness, add a column objective that says so."
        notes.append(f"Left out of relative deviations, as the best value is 0: {listed(zero, FEW)}.{hint}")
    return notes
