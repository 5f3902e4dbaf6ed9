"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

import typer

from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal import options
from fdafsp_cli.terminal.console import note


def evaluate(
    file: options.InstanceFile,
    schedule_file: Annotated[
        Path,
        typer.Argument(
            metavar="SCHEDULE",
            help="A result of plan or solve (.xlsx, .json), or a list of factory and job (.csv, .xlsx).",
        ),
    ],
    tables: options.With = None,
    rename: options.Rename = None,
    factories: options.Factories = None,
    start: options.Start = None,
    hours: options.Hours = None,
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
    as_json: options.Json = False,
    outputs: options.Outputs = None,
    gantt: options.Gantt = None,
    samples: options.Samples = None,
    deadline: options.Deadline = None,
    histogram: options.Histogram = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the simulation.")] = 1,
) -> None:
    """Show a given schedule's dates, late jobs, chart and risk.

    A result of plan or solve records its start, factories and tables, so they need not be given again.
    """
    from fdafsp_cli.formats.plans.options import ReadOptions
    from fdafsp_cli.formats.schedules.reader import read_scheduled
    from fdafsp_cli.formats.schedules.settings import recorded
    from fdafsp_cli.handover.files import Files
    from fdafsp_cli.handover.plan import Plan, read_deadline
    from fdafsp_cli.model.risk import DEFAULT_CONFIDENCE, DEFAULT_SAMPLES, quick_samples, simulate
    from fdafsp_cli.terminal.schedule_text import present

    given = ReadOptions.of(factories, rename or (), tables or (), start, hours or ())
    instance, schedule, stated = read_scheduled(file, schedule_file, given, objective)
    how = stated.beneath(given, file.parent)
    files = Files(outputs or [], gantt, histogram)
    files.check(inputs=[file, schedule_file, *(Path(table) for table in how.tables)])
    rule, goal = max_rule or stated.max_rule or MaxRule.RANK, objective or stated.objective or Objective.MAKESPAN
    if stated.max_rule not in (None, rule):
        note(f"The schedule was made under the max rule {stated.max_rule}, and is evaluated under {rule}.")
    instance.check_objective(goal)
    by, confidence = read_deadline(deadline, instance), stated.confidence or DEFAULT_CONFIDENCE
    count = samples
    if not count and (by or files.need_risk(instance, as_json)):
        count = quick_samples(instance, confidence) if instance.context.clock else DEFAULT_SAMPLES  # as `plan` does
    risk = simulate(instance, schedule, count, seed, goal, confidence) if count else None
    plan = Plan(instance, schedule, rule, goal, risk, by, None, file.name, recorded(how, file.parent))
    present(plan, as_json, files, simulated=bool(samples))
