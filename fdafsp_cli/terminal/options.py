"""Options that several commands share."""

import glob
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

Name = TypeVar("Name", str, Path)

OUTPUT_FLAGS = ("--output", "--out")  # every command that writes takes both


def _number_or_names(text: str) -> int | tuple[str, ...]:
    try:
        return int(text)
    except ValueError:
        return tuple(name.strip() for name in text.split(","))


def _check_samples(count: int | None) -> int | None:
    if count is not None:
        from fdafsp_cli.model.risk import MAX_SAMPLES

        if not 1 <= count <= MAX_SAMPLES:
            raise InputError(f"found --simulate {count}; expected 1 to {MAX_SAMPLES:,} Monte Carlo samples")
    return count


InstanceFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A table (.xlsx, .csv and others) or the text format. The shipped examples are example, example-plan "
        "and example-orders; a suite's instance such as 6x100x8 works too.",
    ),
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
Factories = Annotated[
    Any,  # a number, a tuple of names, or None: Typer takes no such union
    typer.Option(
        metavar="N|NAMES",
        parser=_number_or_names,
        help="The number of factories, or their names, such as North,South, where the times name none.",
    ),
]
Rename = Annotated[
    list[str] | None,
    typer.Option(
        "--rename",
        metavar="OLD=NEW",
        help="Read a column, machine or factory under another name. An empty NEW leaves a column out. May be repeated.",
    ),
]
With = Annotated[
    list[Path] | None,
    typer.Option("--with", metavar="FILE", help="A further table: orders, calendar or changeovers. May be repeated."),
]
Start = Annotated[
    str | None, typer.Option("--start", metavar="DATE", help="When the plan starts, such as 2027-01-08T08:00.")
]
Hours = Annotated[
    list[str] | None,
    typer.Option("--hours", metavar="HOURS", help='Working hours, such as "Mon-Fri 08:00-16:00". May be repeated.'),
]
ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE.toml", help="Settings and parameters. Options override it.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
Gantt = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the Gantt chart (.png, .svg or .pdf).")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        *OUTPUT_FLAGS,
        metavar="FILE",
        help="Write a workbook (.xlsx), a page (.html), the timetable (.csv) or the result (.json). May be repeated.",
    ),
]
Deadline = Annotated[
    str | None,
    typer.Option(metavar="TIME|DATE", help="Simulate, and show the chance that all jobs end by then."),
]
Samples = Annotated[
    int | None,
    typer.Option(
        "--simulate", metavar="N", callback=_check_samples, help="Show the risk in N Monte Carlo samples of the times."
    ),
]
Histogram = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the simulated objective (.png, .svg or .pdf).")
]


def expanded(names: Iterable[Name] | None) -> list[Name]:
    """For an argument that takes several files: Windows's shells leave patterns such as `*.csv` to the program.

    A name that exists, or matches nothing, stays as it is. Only `*` and `?` are special, as no name there holds them.
    """
    found: list[Name] = []
    for name in names or ():
        is_pattern = sys.platform == "win32" and not os.path.lexists(name)
        matches = glob.glob(os.path.expanduser(name).replace("[", "[[]"), recursive=True) if is_pattern else []
        found += map(type(name), sorted(matches) or [str(name)])
    return found
