"""Relative deviations from the best run: overall, by instance size, and along the budget."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.analysis.description import Size
from fdafsp_cli.analysis.results import METRICS, InstanceResults, Results
from fdafsp_cli.analysis.table import Best, Table, lowest_marked
from fdafsp_cli.experiment.deviation import deviation, is_indexed
from fdafsp_cli.formats.runs.row import Run
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.wording import counted

MOST_GROUPS = 8


def deviation_meaning(objective: Objective) -> str:
    if is_indexed(objective):
        return (
            f"The relative deviation index (RDI) of the expected {objective.noun}, which is 0 for the best run of any "
            "algorithm and 1 for the worst"
        )
    return f"Percent by which the expected {objective.noun} exceeds that of the best run of any algorithm"


def deviation_unit(objective: Objective) -> str:
    return "RDI" if is_indexed(objective) else "%"


def mean_deviations(instances: list[InstanceResults], metric: str, algorithms: list[str]) -> list[float]:
    return [fmean(instance.deviation(metric, algorithm) for instance in instances) for algorithm in algorithms]


def size_groups(instances: list[InstanceResults], dimension: str) -> dict[str, list[InstanceResults]]:
    """Instances by their jobs, factories or machines, smallest first. Many different sizes are put in ranges."""
    sized = [(getattr(instance.size, dimension), instance) for instance in instances if instance.size]
    sizes = sorted({size for size, _ in sized})
    groups = {}
    for part in np.array_split(sizes, min(len(sizes), MOST_GROUPS)) if sizes else []:
        first, last = int(part[0]), int(part[-1])
        groups[str(first) if first == last else f"{first}-{last}"] = [
            instance for size, instance in sized if first <= size <= last
        ]
    return groups


def overview_table(results: Results) -> Table:
    instances = results.comparable
    columns = [lowest_marked(mean_deviations(instances, metric, results.algorithms), 3) for metric in METRICS]
    for metric in METRICS:
        winners = [algorithm for instance in instances for algorithm in instance.best_expected(metric)]
        counts = [winners.count(algorithm) for algorithm in results.algorithms]
        columns.append([Best(count) if count == max(counts) else str(count) for count in counts])
    header = [
        "Algorithm",
        *(f"{m.title()} {deviation_unit(results.objective)}" for m in METRICS),
        *(f"Best {m.title()}" for m in METRICS),
    ]
    caption = (
        f"{deviation_meaning(results.objective)}, as a mean over {counted(len(instances), 'instance')}; then "
        "the number of instances on which the algorithm is best, ties included. The best is marked."
    )
    rows = [list(row) for row in zip(results.algorithms, *columns, strict=True)]
    return Table("Overview", caption, header, rows, stem="overview")


def deviation_table(results: Results, metric: str) -> Table:
    groups: dict[str, list[InstanceResults]] = {}
    for dimension in Size._fields:
        if len(found := size_groups(results.comparable, dimension)) > 1:
            groups |= {f"{dimension.title()}: {label}": members for label, members in found.items()}
    rows = [
        [label, str(len(members)), *lowest_marked(mean_deviations(members, metric, results.algorithms), 3)]
        for label, members in (groups | {"All": results.comparable}).items()
    ]
    caption = f"{deviation_meaning(results.objective)}, as a mean over the instances. The lowest is marked."
    header = ["Size", "Instances", *results.algorithms]
    return Table(f"Relative deviation of {metric.title()}", caption, header, rows, stem=f"deviation-{metric}")


def mean_trace(instances: list[InstanceResults], algorithm: str, points: int) -> NDArray[np.float64]:
    """The mean deviation of the best so far at each point of the budget; NaN where some run has no value."""
    means = []
    for instance in instances:
        values = traces(instance.runs[algorithm], points).mean(axis=0)
        best, worst = instance.value(instance.best_score), instance.value(instance.worst_score)
        means.append([deviation(instance.objective, value, best, worst) for value in values])
    return np.mean(means, axis=0)


def traces(runs: Sequence[Run], points: int) -> NDArray[np.float64]:
    """For each run its best expected value so far, at each point of the budget; NaN where it has none."""
    return np.array([_parse_trace(run.cell("trace"), points) for run in runs])


def _parse_trace(text: str, points: int) -> list[float]:
    try:
        values = [float(part or "nan") for part in text.split("|")]
    except ValueError:
        values = []
    if len(values) != points:
        return [math.nan] * points
    return [value if math.isfinite(value) else math.nan for value in values]
