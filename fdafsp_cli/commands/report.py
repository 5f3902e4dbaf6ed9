"""The `report` command."""

from typing import Annotated

import typer

from fdafsp_cli.terminal.console import say
from fdafsp_cli.terminal.experiment_folders import (
    DEFAULT_REFERENCE,
    ExperimentFolder,
    each_experiment,
    missing_reference,
)


def report(
    folder: ExperimentFolder,
    reference: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The algorithm that is tested against each other one. The default is eabc, or without it the first.",
        ),
    ] = None,
) -> None:
    """Write an experiment's tables and figures.

    They go in FOLDER/report: one self-contained HTML page, Markdown and LaTeX tables, and figures as SVG and PDF.
    """
    from fdafsp_cli.analysis.report.files import write_report

    for results in each_experiment(folder, lambda found: missing_reference(found, reference) if reference else None):
        page = write_report(results, results.find_algorithm(reference or DEFAULT_REFERENCE) or results.algorithms[0])
        say(f"Wrote {page}, and beside it tables.md, tables.tex, report.tex and the figures.")
