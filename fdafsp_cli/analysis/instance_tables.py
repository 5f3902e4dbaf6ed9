"""The Min, Avg and Max tables: a row per instance, and each algorithm's value on it."""

import csv
import io
from collections.abc import Callable
from pathlib import Path

from fdafsp_cli.analysis.results import METRICS, InstanceResults, Results, load_results
from fdafsp_cli.analysis.table import UNDEFINED, Best, Table, fixed
from fdafsp_cli.formats.output import save
from fdafsp_cli.formats.sheets.cells import safe_cell
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.ticks import MAX_DECIMALS

MEANINGS = {
    "min": "The best run by fuzzy ranking",
    "avg": "The mean of the runs, component by component",
    "max": "The worst run by fuzzy ranking",
}
_PARTS = ("low", "likely", "high", "expected")


def write_tables(folder: Path) -> list[Path]:
    """Writes min.csv, avg.csv and max.csv beside runs.csv, unless that has no runs."""
    results = load_results(folder)
    if not results.instances:
        return []
    return [save(folder / f"{metric}.csv", _csv(results, metric)) for metric in METRICS]


def fuzzy_table(results: Results, metric: str) -> Table:
    def cells(instance: InstanceResults) -> dict[str, str]:
        decimals = _decimals(instance) + (metric == "avg" and instance.count > 1)
        return {
            algorithm: f"({', '.join(fixed(part, decimals) for part in instance.triple(metric, algorithm))})"
            for algorithm in instance.runs
        }

    rows = _rows(results, cells, lambda instance: instance.best_ranked(metric))
    caption = f"{MEANINGS[metric]}, as (low, likely, high). The best by fuzzy ranking is marked."
    title = f"{metric.title()}: fuzzy {results.objective.noun}"
    return Table(title, caption, ["Instance", *results.algorithms], rows, stem=f"{metric}-fuzzy")


def expected_table(results: Results, metric: str) -> Table:
    def cells(instance: InstanceResults) -> dict[str, str]:
        decimals = _decimals(instance) + 2
        return {algorithm: fixed(instance.expected(metric, algorithm), decimals) for algorithm in instance.runs}

    rows = _rows(results, cells, lambda instance: instance.best_expected(metric))
    caption = f"{MEANINGS[metric]}, as (low + 2 likely + high) / 4. The lowest is marked."
    title = f"{metric.title()}: expected {results.objective.noun}"
    return Table(title, caption, ["Instance", *results.algorithms], rows, stem=f"{metric}-expected")


def _rows(
    results: Results,
    cells: Callable[[InstanceResults], dict[str, str]],
    best: Callable[[InstanceResults], list[str]],
) -> list[list[str]]:
    rows = []
    for instance in results.instances:
        texts = cells(instance)
        texts |= {algorithm: Best(texts[algorithm]) for algorithm in best(instance)}
        rows.append([instance.name, *(texts.get(algorithm, UNDEFINED) for algorithm in results.algorithms)])
    return rows


def _decimals(instance: InstanceResults) -> int:
    """The decimals that this instance's values have."""
    parts = {part for runs in instance.runs.values() for run in runs for part in run.value}
    return next(n for n in range(MAX_DECIMALS + 1) if not any(part % 10 ** (MAX_DECIMALS - n) for part in parts))


def _csv(results: Results, metric: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    columns = [safe_cell(f"{algorithm}_{part}") for algorithm in results.algorithms for part in _PARTS]
    writer.writerow(["instance", "runs", "best", *columns])
    for instance in results.instances:
        row = [safe_cell(instance.name), str(instance.count), safe_cell(" | ".join(instance.best_ranked(metric)))]
        for algorithm in results.algorithms:
            if algorithm in instance.runs:
                values = [*instance.triple(metric, algorithm), instance.expected(metric, algorithm)]
                row += [format_number(round(value, MAX_DECIMALS + 2)) for value in values]
            else:
                row += [""] * len(_PARTS)
        writer.writerow(row)
    return text.getvalue()
