"""The `ttest` command."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.terminal.console import say
from fdafsp_cli.terminal.experiment_folders import (
    DEFAULT_REFERENCE,
    ExperimentFolder,
    each_experiment,
    missing_reference,
)
from fdafsp_cli.terminal.experiment_tables import print_caption, print_table
from fdafsp_cli.terminal.options import Json

if TYPE_CHECKING:
    from fdafsp_cli.analysis.results import Results


def ttest(
    folder: ExperimentFolder,
    reference: Annotated[
        str, typer.Option(metavar="NAME", help="The algorithm that is tested against each other one.")
    ] = DEFAULT_REFERENCE,
    as_json: Json = False,
) -> None:
    """Test one algorithm against each other, on Min, Avg and Max.

    Paired t-tests over the instances, with wins, ties and losses, Holm's correction, an effect size and Wilcoxon's
    test. It needs only a runs.csv with the columns instance, algorithm, run, low, likely and high.
    """
    from fdafsp_cli.analysis.significance import compare
    from fdafsp_cli.analysis.significance_tables import paired_tables

    def objection(results: "Results") -> str | None:
        if len(results.algorithms) == 1:
            return f"it has runs of {results.algorithms[0]} only, and a test needs two algorithms"
        return missing_reference(results, reference)

    records = []
    for place, results in enumerate(each_experiment(folder, objection)):
        comparisons = compare(results, results.find_algorithm(reference) or reference)
        if as_json:
            records += [{"experiment": results.name, **asdict(comparison)} for comparison in comparisons]
            continue
        if place:
            say("\n")
        say(f"{results.name}: {results.outline}")
        tables = paired_tables(comparisons)
        for table in tables:
            print_table(table)
        print_caption(tables[-1])
    if as_json:
        say(json.dumps(records, indent=2, allow_nan=False))
