"""The `solve` command, and with other defaults `plan`."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

from fdafsp_cli.commands.plan import Choices, planner_choices, planner_outputs
from fdafsp_cli.errors import InputError, InputNote
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal import options
from fdafsp_cli.terminal.console import note, say, shell_word, wrapped
from fdafsp_cli.terminal.interruption import Interruption
from fdafsp_cli.terminal.search_progress import live_progress

INTERRUPTED = 130


def solve(
    context: typer.Context,
    file: options.InstanceFile,
    tables: options.With = None,
    rename: options.Rename = None,
    factories: options.Factories = None,
    start: options.Start = None,
    hours: options.Hours = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show how the input was read, and stop.")] = False,
    algo: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="eabc is the paper's, and auto the strongest; see `fdafsp algos`. Or FILE.py:NAME."
        ),
    ] = None,
    objective: Annotated[
        Objective | None,
        typer.Option(
            case_sensitive=False,
            help="What to minimise: the makespan, or the weighted sum of completion times or of tardiness.",
        ),
    ] = None,
    confidence: Annotated[
        float | None,
        typer.Option(metavar="P", help="Plan for risk: 0.9 minimises the objective's 90th percentile. Implies auto."),
    ] = None,
    deadline: options.Deadline = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of the search. The default is 1.")] = None,
    time_factor: options.TimeFactor = None,
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Search on N cores, each with the whole budget. Implies auto.")
    ] = None,
    max_rule: options.Rule = None,
    config_file: options.ConfigFile = None,
    as_json: options.Json = False,
    outputs: options.Outputs = None,
    gantt: options.Gantt = None,
    samples: options.Samples = None,
    histogram: options.Histogram = None,
) -> None:
    """Find a schedule for one instance. Ctrl-C stops, and keeps the best so far.

    By default it minimises the makespan with eabc, on one core.
    """
    from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
    from fdafsp_cli.formats.config import read_config
    from fdafsp_cli.formats.plans.instances import read_plan
    from fdafsp_cli.formats.schedules.settings import recorded
    from fdafsp_cli.handover.files import Files
    from fdafsp_cli.handover.plan import Origin, Plan, read_deadline
    from fdafsp_cli.model.risk import DEFAULT_CONFIDENCE, quick_samples, simulate
    from fdafsp_cli.planning.choices import algorithm_for
    from fdafsp_cli.resources import find_config
    from fdafsp_cli.search.budget import Budget
    from fdafsp_cli.terminal.schedule_text import hints, present

    planner = context.command.name == "plan"
    if context.args:
        further = " ".join(f"--with {shell_word(name)}" for name in context.args)
        raise InputError(f"found several files; expected one. If the others are its further tables, say {further}")
    config = read_config(find_config(config_file))
    limits = config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations)
    rule = max_rule or MaxRule.parse(config.settings.get("max_rule", "rank"))
    seed = config.settings.get("seed", 1) if seed is None else seed
    is_open = planner and not (objective or config.settings.get("objective"))
    choices = Choices(algo, None if is_open else config.objective(objective), confidence, limits, workers)

    how = config.read_options(factories, rename, tables, start, hours, planner=planner)
    with warnings.catch_warnings():
        if dry_run:
            warnings.simplefilter("ignore", InputNote)  # the report says it all
        reading = read_plan(file, how, choices.objective)
    instance, defaults = reading.instance, list(reading.defaults)
    if planner:
        choices, chosen = planner_choices(choices, instance)
        defaults += [chosen] * bool(chosen)
    if dry_run:
        say("\n\n".join([reading.text(), *defaults]))
        return

    goal, confidence, budget = choices.objective or Objective.MAKESPAN, choices.confidence, Budget(**choices.budget)
    workers = 1 if choices.workers is None else choices.workers
    algorithm = find_algorithm(algorithm_for(choices.algorithm, confidence, workers), config)
    config = check_config(config, [algorithm])
    instance.check_objective(goal)
    algorithm.check(instance, rule, goal)
    by = read_deadline(deadline, instance)
    files = Files(planner_outputs(file, outputs or []) if planner else outputs or [], gantt, histogram, planner)
    files.check(inputs=[file, *(Path(table) for table in how.tables)])
    if defaults:
        (note if as_json else say)(wrapped(" ".join(defaults)))

    with Interruption() as interruption:
        from fdafsp_cli.planning.main import solve_checked

        with live_progress(algorithm.name, interruption, for_risk=confidence is not None) as watch:
            parameters = algorithm.configure(config)
            result = solve_checked(
                instance, algorithm, parameters, budget, seed, rule, goal, confidence, watch, workers
            )
        risk = result.caution.risk if result.caution else None
        if samples or (risk is None and (by or files.need_risk(instance, as_json))):
            count = samples or quick_samples(instance)
            risk = simulate(instance, result.schedule, count, abs(seed), goal, confidence or DEFAULT_CONFIDENCE)
        origin = Origin(algorithm.name, seed, result, defaults)
        plan = Plan(instance, result.schedule, rule, goal, risk, by, origin, file.name, recorded(how, file.parent))
        present(plan, as_json, files, brief=planner, simulated=bool(samples))
    if interruption.requested:
        note("Stopped by Ctrl-C: this is the best schedule so far.")
        raise typer.Exit(INTERRUPTED)
    for hint in () if planner else hints(plan, objective_given=objective is not None):
        note(hint)
