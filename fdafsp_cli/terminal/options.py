"""Options that several commands share."""

import math
from pathlib import Path
from typing import Annotated

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

InstanceFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="An instance: the text format, or a table (.csv, .tsv, .xlsx).")
]
TimeFactor = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Budget: CPU seconds per job. The default budget is 0.2.")
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Budget: CPU seconds per run.")]
MaxEvaluations = Annotated[
    int | None, typer.Option(metavar="N", help="Budget: evaluations per run. A seed then always gives one result.")
]
Rule = Annotated[
    MaxRule | None,
    typer.Option(
        "--max-rule", case_sensitive=False, help="How the later of two fuzzy times is taken. The default is rank."
    ),
]
Goal = Annotated[
    Objective | None,
    typer.Option(
        "--objective",
        case_sensitive=False,
        help="What to minimise: the makespan (the default), or the weighted sum of completion times or of tardiness.",
    ),
]
Factories = Annotated[int | None, typer.Option(metavar="F", help="The number of factories, in place of the file's.")]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE.toml", help="Settings and parameters. Options override it.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
Gantt = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the Gantt chart (.png, .svg or .pdf).")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        metavar="FILE",
        help="Write a workbook (.xlsx), a page (.html), the timetable (.csv) or the result (.json). May be repeated.",
    ),
]
Deadline = Annotated[float | None, typer.Option(metavar="T", help="Simulate, and show the chance of ending by T.")]


def check_deadline(deadline: float | None) -> None:
    if deadline is not None and not 0 <= deadline < math.inf:
        raise InputError(f"found --deadline {deadline}; expected a time, 0 or more")
