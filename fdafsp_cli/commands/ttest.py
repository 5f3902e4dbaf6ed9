"""The `ttest` command."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fdafsp_cli.terminal.console import say
from fdafsp_cli.terminal.experiment_folders import (
    Algos,
    ExperimentFolder,
    Instances,
    Names,
    Reference,
    chosen_results,
    each_experiment,
)
from fdafsp_cli.terminal.experiment_tables import print_caption, print_notes, print_paragraph, print_table
from fdafsp_cli.terminal.options import Json

if TYPE_CHECKING:
    from fdafsp_cli.analysis.results import Results


def ttest(
    folder: ExperimentFolder,
    reference: Reference = None,
    as_json: Json = False,
    algos: Algos = None,
    instances: Instances = None,
    names: Names = None,
) -> None:
    """Test one algorithm against each other, on Min, Avg and Max.

    Paired t-tests over the instances, with wins, ties and losses, Holm's correction, an effect size and Wilcoxon's
    test. It needs only a runs.csv with the columns instance, algorithm, run, low, likely and high.
    """
    from fdafsp_cli.analysis.description import read_description
    from fdafsp_cli.analysis.selection import Unsuitable

    records: list[dict[str, Any]] = []
    printed: list[Path] = []

    def test(path: Path) -> None:
        if read_description(path).is_study:
            raise Unsuitable("it is a Taguchi study, which `fdafsp report` analyses")
        results = chosen_results(path, algos, instances, names)
        if len(results.algorithms) == 1:
            raise Unsuitable(f"it has runs of {results.algorithms[0]} only, and a test needs two algorithms")
        results = results if as_json else results.displayed()
        name = results.reference(reference)
        print_notes(results.name, results.notes)
        if as_json:
            records.extend(_records(results, name))
            return
        if printed:
            say("\n")
        printed.append(path)
        _print_tests(results, name)

    each_experiment(folder, test)
    if as_json:
        say(json.dumps(records, indent=2, allow_nan=False))


def _print_tests(results: "Results", reference: str) -> None:
    from fdafsp_cli.analysis.half_budget import half_budget
    from fdafsp_cli.analysis.significance import compare
    from fdafsp_cli.analysis.significance_tables import paired_tables

    say(f"{results.name}: {results.outline}")
    tables = paired_tables(compare(results, reference))
    for table in tables:
        print_table(table)
    print_caption(tables[-1])
    if results.remarks:
        print_paragraph(" ".join(results.remarks))
    if half := half_budget(results, reference):
        print_paragraph(half.sentence)


def _records(results: "Results", reference: str) -> list[dict[str, Any]]:
    """Algorithms go by their names in runs.csv, for programs to match."""
    from fdafsp_cli.analysis.half_budget import half_budget
    from fdafsp_cli.analysis.significance import compare
    from fdafsp_cli.analysis.verdict import METRIC

    labels, half, records = results.description.labels, half_budget(results, reference), []
    for test in compare(results, reference):
        record = {"experiment": results.name, **asdict(test)}
        if labels:
            record |= {f"{side}_name": labels.get(record[side], record[side]) for side in ("reference", "other")}
        if results.borrowing:
            record |= {
                "borrowed": [name for name in (reference, test.other) if name in results.borrowed],
                "speed": results.borrowing.speed and results.borrowing.speed._asdict(),
                "holds_at_half_budget": half.holds.get(test.other) if half and test.metric == METRIC else None,
            }
        records.append(record)
    return records
