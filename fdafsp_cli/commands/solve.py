"""The `solve` command."""

from typing import Annotated

import typer

from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal.console import note
from fdafsp_cli.terminal.interruption import Interruption
from fdafsp_cli.terminal.options import (
    ConfigFile,
    Deadline,
    Factories,
    Gantt,
    Goal,
    InstanceFile,
    Json,
    MaxEvaluations,
    Outputs,
    Rule,
    TimeFactor,
    TimeLimit,
    check_deadline,
)
from fdafsp_cli.terminal.search_progress import live_progress

INTERRUPTED = 130


def solve(
    file: InstanceFile,
    algo: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="eabc, the default, is the paper's, and auto the strongest; see `fdafsp algos`. Or FILE.py:NAME.",
        ),
    ] = None,
    objective: Goal = None,
    confidence: Annotated[
        float | None,
        typer.Option(metavar="P", help="Plan for risk: 0.9 minimises the objective's 90th percentile. Implies auto."),
    ] = None,
    deadline: Deadline = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of the search. The default is 1.")] = None,
    time_factor: TimeFactor = None,
    time_limit: TimeLimit = None,
    max_evaluations: MaxEvaluations = None,
    max_rule: Rule = None,
    factories: Factories = None,
    config_file: ConfigFile = None,
    as_json: Json = False,
    outputs: Outputs = None,
    gantt: Gantt = None,
) -> None:
    """Find a schedule for one instance. Ctrl-C stops, and keeps the best so far."""
    from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
    from fdafsp_cli.formats.config import read_config
    from fdafsp_cli.formats.plans.instances import read_instance
    from fdafsp_cli.handover.files import Files
    from fdafsp_cli.handover.plan import Origin, Plan
    from fdafsp_cli.model.risk import quick_draws, simulate
    from fdafsp_cli.planning.choices import algorithm_for
    from fdafsp_cli.resources import find_config
    from fdafsp_cli.search.budget import Budget
    from fdafsp_cli.terminal.schedule_text import present

    check_deadline(deadline)
    files = Files(outputs or [], gantt)
    files.check(inputs=[file])
    config = read_config(find_config(config_file))
    budget = Budget(**config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations))
    rule = max_rule or MaxRule.parse(config.settings.get("max_rule", "rank"))
    goal = config.objective(objective)
    seed = config.settings.get("seed", 1) if seed is None else seed
    name = algorithm_for(algo, confidence)
    factories = config.settings.get("factories") if factories is None else factories
    instance, algorithm = read_instance(file, factories, objective=goal), find_algorithm(name)
    config = check_config(config, [algorithm])
    instance.check_objective(goal)
    algorithm.check(instance, rule, goal)

    with Interruption() as interruption:
        from fdafsp_cli.planning.main import solve_checked

        with live_progress(algorithm.name, interruption, for_risk=confidence is not None) as watch:
            parameters = algorithm.configure(config)
            result = solve_checked(instance, algorithm, parameters, budget, seed, rule, goal, confidence, watch)
        risk = result.caution.risk if result.caution else None
        if risk is None and (deadline is not None or files.need_risk):
            risk = simulate(instance, result.schedule, quick_draws(instance), abs(seed), goal)
        plan = Plan(instance, result.schedule, rule, goal, risk, deadline, Origin(algorithm.name, seed, result))
        present(plan, as_json, files)
    if interruption.requested:
        note("Stopped by Ctrl-C: this is the best schedule so far.")
        raise typer.Exit(INTERRUPTED)
    if result.status != "optimal" and algorithm.name != "auto":
        note("Try --algo auto: it usually finds a better schedule or a stronger bound.")
    if objective is None and goal is Objective.MAKESPAN and instance.due is not None:
        note("The search did not look at the due dates. For that, give --objective tardiness.")
    if goal is Objective.TARDINESS and confidence is None and any(map(plan.at_risk, plan.deliveries)):
        note("Some jobs are at risk. Try --confidence 0.9, which plans with the uncertainty in mind.")
