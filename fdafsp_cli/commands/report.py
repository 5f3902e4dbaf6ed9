"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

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
from fdafsp_cli.terminal.experiment_tables import print_notes
from fdafsp_cli.terminal.options import OUTPUT_FLAGS


def report(
    folder: ExperimentFolder,
    reference: Reference = None,
    algos: Algos = None,
    instances: Instances = None,
    names: Names = None,
    out: Annotated[
        Path | None,
        typer.Option(
            *reversed(OUTPUT_FLAGS),
            metavar="FOLDER",
            help="Where to write. The default is FOLDER/report, or NAME-report for a published experiment's name.",
        ),
    ] = None,
) -> None:
    """Write the tables and figures of an experiment or a Taguchi study.

    They are one self-contained HTML page, the tables in Markdown and LaTeX, and the figures as SVG and PDF.
    """
    from fdafsp_cli.analysis.report.content import build_report, build_study_report
    from fdafsp_cli.analysis.report.files import write_report
    from fdafsp_cli.analysis.selection import Unsuitable

    def write(path: Path) -> None:
        results = chosen_results(path, algos, instances, names)
        if not results.description.is_study:
            results = results.displayed()
            content = build_report(results, results.reference(reference))
        elif algos or reference:
            raise Unsuitable("it is a Taguchi study, whose trials all count; leave out --algos and --reference")
        else:
            content = build_study_report(results)
        print_notes(results.name, content.notes)
        if out is None:
            by_name = path not in (folder, folder.parent) and path.parent != folder
            target, prefix = Path(f"{path.name}-report") if by_name else path / "report", results.name
        else:
            target = out / path.name if path.parent == folder and path != folder else out
            prefix = target.resolve().name
        page = write_report(content, target, prefix)
        for text in filter(None, (content.verdict, *content.remarks)):
            say(text)
        say(f"Wrote {page}, and beside it tables.md, tables.tex, a .tex for each table, report.tex and the figures.")

    each_experiment(folder, write)
