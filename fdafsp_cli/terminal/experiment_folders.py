"""The experiments that `ttest` and `report` are given: one, or a folder of them."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.terminal.console import note
from fdafsp_cli.terminal.experiment_tables import print_notes

if TYPE_CHECKING:
    from fdafsp_cli.analysis.results import Results

DEFAULT_REFERENCE = "eabc"

ExperimentFolder = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="An experiment (a folder with a runs.csv), or a folder of them.")
]


def each_experiment(folder: Path, objection: Callable[["Results"], str | None]) -> Iterator["Results"]:
    """An experiment that cannot be analysed is skipped with a note if it is one of several, and else refused."""
    from fdafsp_cli.analysis.description import read_description
    from fdafsp_cli.analysis.results import find_experiments, load_results

    folders = find_experiments(folder)
    skipped = 0
    for path in folders:
        reason: str | None = "it is a Taguchi study, which `fdafsp tune` analyses"
        if not read_description(path).is_study:
            results = load_results(path)
            reason = objection(results) if results.instances else "it has no finished run"
        if reason is None:
            print_notes(results)
            yield results
        elif len(folders) == 1:
            raise InputError(reason, path)
        else:
            note(f"Skipped {path}: {reason}.")
            skipped += 1
    if skipped == len(folders):
        raise InputError("every experiment in it was skipped", folder)


def missing_reference(results: "Results", reference: str) -> str | None:
    if results.find_algorithm(reference):
        return None
    return f"it has no runs of {reference}; give one of {', '.join(results.algorithms)} as --reference"
