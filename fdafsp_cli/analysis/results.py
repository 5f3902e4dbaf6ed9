"""An experiment's runs, evened out across algorithms and reduced to Min, Avg and Max."""

import gc
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fdafsp_cli.analysis.description import Description, Size, read_description
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.deviation import deviation, is_indexed
from fdafsp_cli.formats.runs.reader import RUNS_FILE, folder_runs
from fdafsp_cli.formats.runs.row import SCALE, Run, Triple, visible
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.objective import Objective

METRICS = ("min", "avg", "max")
MOST_LISTED = 5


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
    """One experiment, ready to compare. `notes` say what was left out, and what else a reader should know."""

    folder: Path
    description: Description
    objective: Objective
    algorithms: list[str]
    instances: list[InstanceResults]
    notes: list[str]

    @property
    def name(self) -> str:
        return visible(self.folder.resolve().name)

    @property
    def complete(self) -> list[InstanceResults]:
        """The instances that every algorithm has run."""
        return [instance for instance in self.instances if len(instance.runs) == len(self.algorithms)]

    @property
    def comparable(self) -> list[InstanceResults]:
        """The complete instances on which relative deviations are defined."""
        return [instance for instance in self.complete if instance.has_deviations]

    @property
    def outline(self) -> str:
        counts = sorted({instance.count for instance in self.instances}) or [0]
        runs = counted(counts[0], "run") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} runs"
        shape = f"{counted(len(self.instances), 'instance')} x {counted(len(self.algorithms), 'algorithm')} x {runs}"
        objective = [f"objective {self.objective}"] if self.objective.is_sum else []
        return "; ".join([shape, *objective, *self.description.settings])

    def find_algorithm(self, name: str) -> str | None:
        """The algorithm of that name, in any case."""
        if name in self.algorithms:
            return name
        return next((known for known in self.algorithms if known.casefold() == name.casefold()), None)


def find_experiments(folder: Path) -> list[Path]:
    """The folder itself if it is an experiment, else the experiments directly in it."""
    if folder.name == RUNS_FILE and folder.is_file():
        return [folder.parent]
    if not folder.is_dir():
        found = "a file" if folder.exists() else "no such folder"
        raise InputError(f"found {found}; expected a folder with a {RUNS_FILE}, or a folder of those", folder)
    if (folder / RUNS_FILE).is_file():
        return [folder]
    folders = sorted(path.parent for path in folder.glob(f"*/{RUNS_FILE}"))
    if not folders:
        raise InputError(f"found no {RUNS_FILE} in it or in its folders; `fdafsp bench` writes one", folder)
    return folders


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
def load_results(folder: Path) -> Results:
    description = read_description(folder)
    runs = folder_runs(folder, description.objective)
    grouped: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        grouped[run.instance][run.algorithm].append(run)
    present = {run.algorithm for run in runs}
    algorithms = [name for name in description.algorithms if name in present]
    algorithms += sorted(present - set(algorithms), key=_natural)
    instances = [InstanceResults(name, description.size(name), _even(own, algorithms)) for name, own in grouped.items()]
    instances.sort(key=lambda instance: (instance.size is None, instance.size or (), _natural(instance.name)))
    objective = runs[0].objective if runs else Objective.MAKESPAN
    return Results(
        folder, description, objective, algorithms, instances, _notes(description, runs, algorithms, instances)
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str]) -> str:
    names = list(names)
    rest = len(names) - MOST_LISTED
    return ", ".join(names[:MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def _scores(triples: dict[str, Triple]) -> dict[str, int]:
    return {algorithm: rank_key(triple)[0] for algorithm, triple in triples.items()}


def _min_avg_max(values: list[Triple]) -> list[Triple]:
    """Each multiplied by the number of runs, which keeps the mean whole."""
    count = len(values)
    best, worst = (tuple(count * part for part in pick(values, key=rank_key)) for pick in (min, max))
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


def _notes(
    description: Description, runs: list[Run], algorithms: list[str], instances: list[InstanceResults]
) -> list[str]:
    notes = []
    if len(cpus := sorted({run.cpu for run in runs} - {""})) > 1:
        notes.append(
            f"Mixed CPU types: the runs were made on {listed(cpus)}. A CPU second buys more search on one than on "
            "another, so results under a time budget may not be comparable."
        )
    if len(runs) < description.planned_runs:
        absent = [name for name in description.algorithms if name not in algorithms]
        notes.append(
            f"The experiment is unfinished: it has {len(runs):,} of {description.planned_runs:,} planned runs"
            + (f", and none of {listed(absent)}." if absent else ".")
        )
    if surplus := len(runs) - sum(instance.count * len(instance.runs) for instance in instances):
        notes.append(
            f"Left out {counted(surplus, 'run')} of {len(runs):,}, so that on each instance every algorithm counts "
            "the same number of runs."
        )
    if partial := [instance.name for instance in instances if len(instance.runs) < len(algorithms)]:
        notes.append(
            f"Left out of ranks, deviations and plots: {counted(len(partial), 'instance')} that not every algorithm "
            f"has run ({listed(partial)}). Each test uses the instances that both of its algorithms have run."
        )
    if zero := [instance.name for instance in instances if not instance.has_deviations]:
        hint = "" if description.objective else " If this is a tardiness, add a column objective that says so."
        notes.append(f"Left out of relative deviations, as the best value is 0: {listed(zero)}.{hint}")
    return notes
