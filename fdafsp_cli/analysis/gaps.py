"""Each algorithm's gap to the best known values: the average relative percentage deviation (ARPD)."""

from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.analysis.overview import size_groups, traces
from fdafsp_cli.analysis.results import METRICS, InstanceResults, Results, expected_value
from fdafsp_cli.analysis.table import Best, Table, fixed, lowest_marked
from fdafsp_cli.experiment.deviation import deviation, is_indexed
from fdafsp_cli.formats.runs.best_known import BestKnown
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.wording import counted

Known = dict[tuple[str, MaxRule], BestKnown]

_SYMBOLS = {"jobs": "n", "machines": "m", "factories": "F"}
_OF_ZERO = " Where that value is 0, a run that misses it counts as 100%."
_NOISE = 1e-12  # of a value, from keeping it as a float


def best_known(results: Results, known: Known, instance: InstanceResults) -> BestKnown | None:
    """By the instance's content, the objective and the max rule."""
    digest, rule = results.description.hashes.get(instance.name), results.description.max_rule
    return known.get((digest, rule)) if digest and rule else None


def percent_above(values: ArrayLike, best: float) -> NDArray[np.float64]:
    """The relative percentage deviation. Missing a best value of 0 counts as 100, and NaN stays NaN."""
    excess = np.asarray(values, dtype=float) - best
    return 100 * (np.where(abs(excess) <= _NOISE * best, 0, excess) / best if best > 0 else np.sign(excess))


class Gaps:
    """Each run's percent above its instance's best known value, or without one above the experiment's best run.

    That run may be of an algorithm that was not chosen, so an algorithm's gaps are the same in every selection.
    """

    def __init__(self, results: Results, known: Known) -> None:
        self.results, self.instances = results, results.comparable
        self.known = {each.name: best for each in self.instances if (best := best_known(results, known, each))}
        self.best = results.best_values() | {name: best.expected for name, best in self.known.items()}
        self._percents = {
            (instance.name, algorithm): percent_above(list(map(expected_value, runs)), self.best[instance.name])
            for instance in self.instances
            for algorithm, runs in instance.runs.items()
        }

    def of(self, algorithm: str, instances: Sequence[InstanceResults]) -> list[NDArray[np.float64]]:
        """For each instance, those of the algorithm's runs."""
        return [self._percents[instance.name, algorithm] for instance in instances]

    def means(self) -> NDArray[np.float64]:
        """With a row for each instance, and a column for each algorithm."""
        return np.array([[runs.mean() for runs in self.of(name, self.instances)] for name in self.results.algorithms]).T

    @property
    def meaning(self) -> str:
        text = f"the percent by which a run's expected {self.results.objective.noun} exceeds "
        if not self.known:
            text += "that of the experiment's best run, since no instance has a best known value."
        elif others := len(self.instances) - len(self.known):
            text += f"the best known value, or the experiment's best run on the {counted(others, 'instance')} without."
        else:
            text += "the best known value."
        text += _OF_ZERO * any(self.best[instance.name] == 0 for instance in self.instances)
        return text + " A run that beats it is negative." * any(runs.min() < 0 for runs in self._percents.values())


def gap_table(gaps: Gaps) -> Table | None:
    """None if no instance has a best known value under the experiment's objective and max rule."""
    results, known = gaps.results, gaps.known
    instances, algorithms = [each for each in gaps.instances if each.name in known], results.algorithms
    if not instances:
        return None
    picks: list[Callable[[np.ndarray], float]] = [np.min, np.mean, np.max]
    columns = {
        f"{metric.title()} %": lowest_marked([fmean(map(pick, gaps.of(name, instances))) for name in algorithms], 3)
        for metric, pick in zip(METRICS, picks, strict=True)
    }
    reached = [sum(int(runs.min() <= 0) for runs in gaps.of(name, instances)) for name in algorithms]
    columns["Reached"] = [Best(count) if count == max(reached) > 0 else str(count) for count in reached]
    caption = (
        f"Percent by which the expected {results.objective.noun} exceeds the best known value, as a mean over the "
        f"{len(instances):,} of {counted(len(results.instances), 'instance')} that have one and that every algorithm "
        f"has run (proven optimal: {sum(best.proven for best in known.values()):,})."
        f"{_OF_ZERO * any(best.expected == 0 for best in known.values())} "
        "Reached: the instances on which some run was at least as good."
    )
    if is_indexed(results.objective):
        means = [fmean(_index(each, name, known[each.name]) for each in instances) for name in algorithms]
        columns["Avg RDI"] = lowest_marked(means, 3)
        caption += " RDI: the relative deviation index, from 0 at the best known value to 1 at the worst run."
    elif all(best.lower_bound > 0 for best in known.values()):
        means = [
            fmean(percent_above(each.expected("avg", name), known[each.name].lower_bound) for each in instances)
            for name in algorithms
        ]
        columns["Avg to bound %"] = lowest_marked(means, 3)
        caption += " The last column is the gap of Avg to the lower bound, so Avg is at most that far from optimal."
    rows = [list(row) for row in zip(algorithms, *columns.values(), strict=True)]
    return Table("Gap to the best known values", caption, ["Algorithm", *columns], rows, stem="gap")


def arpd_table(gaps: Gaps) -> Table:
    groups = {
        f"{symbol} = {label}": members
        for dimension, symbol in _SYMBOLS.items()
        for label, members in size_groups(gaps.instances, dimension).items()
    }
    rows = []
    for label, members in (groups | {"All": gaps.instances}).items():
        samples = [gaps.of(algorithm, members) for algorithm in gaps.results.algorithms]
        means = lowest_marked([fmean(map(np.mean, sample)) for sample in samples], 3)
        spreads = [float(runs.std(ddof=1)) if len(runs) > 1 else None for runs in map(np.concatenate, samples)]
        cells = [type(mean)(f"{mean} ({fixed(spread, 3)})") for mean, spread in zip(means, spreads, strict=True)]
        rows.append([label, str(len(members)), *cells])
    caption = (
        f"The average relative percentage deviation (ARPD) is the mean of {gaps.meaning} In brackets is the standard "
        "deviation over the runs. The lowest is marked."
    )
    caption += " Inst. is the number of instances."
    caption += " An instance has n jobs, m fabrication machines and F factories." * bool(groups)
    return Table("ARPD by size", caption, ["Size", "Inst.", *gaps.results.algorithms], rows, stem="arpd")


def budget_table(gaps: Gaps) -> Table | None:
    """None unless some algorithm's runs all have traces."""
    fractions, algorithms = gaps.results.description.trace_fractions, gaps.results.algorithms
    if not fractions:
        return None

    def along(algorithm: str) -> NDArray[np.float64]:
        values = {each.name: traces(each.runs[algorithm], len(fractions)) for each in gaps.instances}
        return np.mean([percent_above(own, gaps.best[name]).mean(axis=0) for name, own in values.items()], axis=0)

    means = np.array(list(map(along, algorithms)))
    if np.isnan(means).all():
        return None
    rows = [list(row) for row in zip(algorithms, *(lowest_marked(each.tolist(), 3) for each in means.T), strict=True)]
    caption = "The ARPD of each run's best schedule so far, at each share of its budget. The lowest is marked."
    caption += " A run notes it between two steps, so a share that is shorter than a step is only approximate."
    caption += " A dash: some run has no value there." * bool(np.isnan(means).any())
    header = ["Algorithm", *(f"{100 * fraction:g}%" for fraction in fractions)]
    return Table("ARPD along the budget", caption, header, rows, stem="budget")


def _index(instance: InstanceResults, algorithm: str, best: BestKnown) -> float:
    least, most = instance.value(instance.best_score), instance.value(instance.worst_score)
    return deviation(instance.objective, instance.expected("avg", algorithm), min(least, best.expected), most)
