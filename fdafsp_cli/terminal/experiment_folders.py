"""What `ttest`, `report` and `check` are given: one experiment or a folder of them, and what to take from each."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.terminal.console import note

if TYPE_CHECKING:
    from fdafsp_cli.analysis.results import Results

ExperimentFolder = Annotated[
    Path,
    typer.Argument(
        metavar="FOLDER",
        help="An experiment (a folder with a runs.csv), a folder of them, or a published one's name, as full-time.",
    ),
]
Reference = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The algorithm that is tested against each other one. The default is the new one beside borrowed runs, "
        "or else eabc, or else the first.",
    ),
]
Algos = Annotated[
    list[str] | None,
    typer.Option(metavar="NAMES", help="Only these, with commas: algorithms, and the groups paper, ablation and all."),
]
Instances = Annotated[
    list[str] | None,
    typer.Option(metavar="NAMES", help="Only these, with commas: instances, suites, files, or patterns as '*x50x*'."),
]
Names = Annotated[
    list[str] | None,
    typer.Option("--name", metavar="NAME=TEXT", help="Show an algorithm under another name. May be repeated."),
]


def each_experiment(folder: Path, analyse: Callable[[Path], None]) -> None:
    """An experiment that is `Unsuitable` is skipped with a note if it is one of several, and else refused."""
    from fdafsp_cli.analysis.folders import find_experiments
    from fdafsp_cli.analysis.selection import Unsuitable

    folders = find_experiments(folder)
    skipped = 0
    for path in folders:
        try:
            analyse(path)
        except Unsuitable as reason:
            if len(folders) == 1:
                raise InputError(str(reason), path) from None
            note(f"Skipped {path}: {reason}.")
            skipped += 1
    if skipped == len(folders):
        raise InputError("every experiment in it was skipped", folder)


def chosen_results(
    path: Path, algos: list[str] | None, instances: list[str] | None, names: list[str] | None
) -> "Results":
    from fdafsp_cli.analysis.results import load_results
    from fdafsp_cli.analysis.selection import Selection, Unsuitable

    results = load_results(path, Selection(algos or (), instances or (), names or ()))
    if not results.instances:
        raise Unsuitable("it has no finished run" + " of those chosen" * bool(results.every_run))
    return results
