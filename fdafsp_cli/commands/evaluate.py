"""The `evaluate` command."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule, plain_number
from fdafsp_cli.terminal.console import note
from fdafsp_cli.terminal.options import Factories, Gantt, InstanceFile, Json
from fdafsp_cli.terminal.schedule_text import schedule_json, show_risk, show_schedule

if TYPE_CHECKING:
    from fdafsp_cli.model.instance import Instance
    from fdafsp_cli.model.risk import Risk
    from fdafsp_cli.model.schedule import Schedule

DEFAULT_DRAWS = 10_000


def evaluate(
    file: InstanceFile,
    schedule_file: Annotated[
        Path, typer.Argument(metavar="SCHEDULE.json", help='A result of solve, or {"schedule": [["3", "1"], ["2"]]}.')
    ],
    max_rule: Annotated[
        MaxRule | None,
        typer.Option(help="How the later of two fuzzy times is taken. The default is the schedule file's, else rank."),
    ] = None,
    factories: Factories = None,
    as_json: Json = False,
    output: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the timetable.")] = None,
    gantt: Gantt = None,
    draws: Annotated[
        int | None,
        typer.Option("--simulate", metavar="N", help="Draw every time at random N times, and show the risk."),
    ] = None,
    deadline: Annotated[
        float | None,
        typer.Option(
            metavar="T", help=f"Show the chance of ending by T. Simulates {DEFAULT_DRAWS:,} times by default."
        ),
    ] = None,
    histogram: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the simulated makespans (.png, .svg or .pdf).")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the simulation.")] = 1,
) -> None:
    """Show a given schedule's makespan, chart and risk."""
    from fdafsp_cli.formats.output import check_output
    from fdafsp_cli.formats.timetable import write_timetable
    from fdafsp_cli.model.risk import simulate
    from fdafsp_cli.plots.figure import FIGURE_SUFFIXES
    from fdafsp_cli.plots.gantt import save_gantt
    from fdafsp_cli.plots.histogram import save_histogram

    if deadline is not None and not 0 <= deadline < math.inf:
        raise InputError(f"found --deadline {deadline}; expected a time, 0 or more")
    if gantt and histogram and gantt.resolve() == histogram.resolve():
        raise InputError("found one file for --gantt and --histogram; expected two", gantt)
    for path, suffixes in ((output, [".csv"]), (gantt, FIGURE_SUFFIXES), (histogram, FIGURE_SUFFIXES)):
        if path:
            check_output(path, suffixes, [file, schedule_file])
    if draws is None and (deadline is not None or histogram):
        draws = DEFAULT_DRAWS

    instance, schedule, rule = _read(file, schedule_file, factories, max_rule)
    risk = None if draws is None else simulate(instance, schedule, draws, seed)
    if as_json:
        simulation = {"simulation": _simulation(risk, seed, deadline)} if risk else {}
        print(json.dumps(schedule_json(instance, schedule, rule) | simulation))
    else:
        show_schedule(instance, schedule, rule)
        if risk:
            show_risk(risk, seed, deadline)
    if output:
        output = write_timetable(output, instance, schedule, rule)
    if gantt:
        gantt = save_gantt(gantt, instance, schedule, rule)
    if histogram and risk:
        histogram = save_histogram(histogram, instance.name, risk, deadline)
    for path in filter(None, (output, gantt, histogram)):
        note(f"Wrote {path}")


def _read(
    file: Path, schedule_file: Path, factories: int | None, rule: MaxRule | None
) -> tuple["Instance", "Schedule", MaxRule]:
    """Options come first, then what the schedule file states, then the instance's file."""
    from fdafsp_cli.formats.schedules import read_scheduled

    instance, schedule, stated = read_scheduled(file, schedule_file, factories)
    if rule and stated.max_rule not in (None, rule):
        note(f"The schedule was made under the max rule {stated.max_rule}, and is evaluated under {rule}.")
    return instance, schedule, rule or stated.max_rule or MaxRule.RANK


def _simulation(risk: "Risk", seed: int, deadline: float | None) -> dict[str, Any]:
    return {
        "draws": len(risk.makespans),
        "seed": seed,
        "mean": risk.mean,
        "median": risk.percentile(50),
        "p90": risk.percentile(90),
        "p95": risk.percentile(95),
        "best_case": risk.best_case,
        "worst_case": risk.worst_case,
        "deadline": None if deadline is None else plain_number(deadline),
        "chance": None if deadline is None else risk.chance(deadline),
    }
