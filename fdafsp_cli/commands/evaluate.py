"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

import typer

from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal.console import note
from fdafsp_cli.terminal.options import Deadline, Factories, Gantt, InstanceFile, Json, Outputs, check_deadline


def evaluate(
    file: InstanceFile,
    schedule_file: Annotated[
        Path,
        typer.Argument(
            metavar="SCHEDULE", help="A result of solve (.json, .xlsx), or a list of factory and job (.csv, .xlsx)."
        ),
    ],
    objective: Annotated[
        Objective | None,
        typer.Option(case_sensitive=False, help="What is measured. The default is the schedule file's, else makespan."),
    ] = None,
    max_rule: Annotated[
        MaxRule | None,
        typer.Option(
            case_sensitive=False,
            help="How the later of two fuzzy times is taken. The default is the schedule file's, else rank.",
        ),
    ] = None,
    factories: Factories = None,
    as_json: Json = False,
    outputs: Outputs = None,
    gantt: Gantt = None,
    draws: Annotated[
        int | None,
        typer.Option("--simulate", metavar="N", help="Draw every time at random N times, and show the risk."),
    ] = None,
    deadline: Deadline = None,
    histogram: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the simulated objective (.png, .svg or .pdf).")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the simulation.")] = 1,
) -> None:
    """Show a given schedule's value, late jobs, chart and risk."""
    from fdafsp_cli.formats.schedules.reader import read_scheduled
    from fdafsp_cli.handover.files import Files
    from fdafsp_cli.handover.plan import Plan
    from fdafsp_cli.model.risk import DEFAULT_DRAWS, simulate
    from fdafsp_cli.terminal.schedule_text import present

    check_deadline(deadline)
    files = Files(outputs or [], gantt, histogram)
    files.check(inputs=[file, schedule_file])
    if draws is None and (deadline is not None or files.need_risk):
        draws = DEFAULT_DRAWS

    instance, schedule, stated = read_scheduled(file, schedule_file, factories, objective)
    rule, goal = max_rule or stated.max_rule or MaxRule.RANK, objective or stated.objective or Objective.MAKESPAN
    if stated.max_rule not in (None, rule):
        note(f"The schedule was made under the max rule {stated.max_rule}, and is evaluated under {rule}.")
    instance.check_objective(goal)
    risk = None if draws is None else simulate(instance, schedule, draws, seed, goal)
    present(Plan(instance, schedule, rule, goal, risk, deadline), as_json, files)
