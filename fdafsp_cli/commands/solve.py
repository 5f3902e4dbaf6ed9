"""The `solve` command."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal.console import note
from fdafsp_cli.terminal.interruption import Interruption
from fdafsp_cli.terminal.options import (
    ConfigFile,
    Factories,
    Gantt,
    InstanceFile,
    Json,
    MaxEvaluations,
    Rule,
    TimeFactor,
    TimeLimit,
)
from fdafsp_cli.terminal.schedule_text import schedule_json, show_field, show_schedule
from fdafsp_cli.terminal.search_progress import live_progress

if TYPE_CHECKING:
    from fdafsp_cli.model.instance import Instance
    from fdafsp_cli.solver import Result

INTERRUPTED = 130


def solve(
    file: InstanceFile,
    algo: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="eabc is the paper's, and auto the strongest; see `fdafsp algos`. Or FILE.py:NAME."
        ),
    ] = "eabc",
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of the search. The default is 1.")] = None,
    time_factor: TimeFactor = None,
    time_limit: TimeLimit = None,
    max_evaluations: MaxEvaluations = None,
    max_rule: Rule = None,
    factories: Factories = None,
    config_file: ConfigFile = None,
    as_json: Json = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the result (.json) or the timetable (.csv).")
    ] = None,
    gantt: Gantt = None,
) -> None:
    """Find a schedule for one instance. Ctrl-C stops, and keeps the best so far."""
    from fdafsp_cli.bounds.quick import quick_bound
    from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
    from fdafsp_cli.formats.config import read_config
    from fdafsp_cli.formats.instances import read_instance
    from fdafsp_cli.formats.output import check_output
    from fdafsp_cli.plots.figure import FIGURE_SUFFIXES
    from fdafsp_cli.resources import find_config
    from fdafsp_cli.search.budget import Budget

    for path, suffixes in ((output, (".json", ".csv")), (gantt, FIGURE_SUFFIXES)):
        if path:
            check_output(path, suffixes, inputs=[file])
    config = read_config(find_config(config_file))
    budget = Budget(**config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations))
    rule = max_rule or MaxRule.parse(config.settings.get("max_rule", "rank"))
    seed = config.settings.get("seed", 1) if seed is None else seed
    instance, algorithm = read_instance(file, factories), find_algorithm(algo)
    config = check_config(config, [algorithm])
    algorithm.check(instance, rule, Objective.MAKESPAN)

    with Interruption() as interruption:
        from fdafsp_cli.solver import run_algorithm

        with live_progress(algorithm.name, interruption) as watch:
            parameters = algorithm.configure(config)
            result = run_algorithm(instance, algorithm, parameters, budget, seed, rule, quick_bound(instance), watch)
        text = _json(instance, rule, algorithm.name, seed, result)
        # A closed pipe must not cost the files, nor a full disk the printed result.
        try:
            if as_json:
                print(text)
            else:
                _show(instance, rule, algorithm.name, seed, result)
        finally:
            _save(instance, rule, result, text, output, gantt)
    if interruption.requested:
        note("Stopped by Ctrl-C: this is the best schedule so far.")
        raise typer.Exit(INTERRUPTED)
    if result.status != "optimal" and algorithm.name != "auto":
        note("Try --algo auto: it usually finds a shorter schedule or a stronger bound.")


def _show(instance: "Instance", rule: MaxRule, algorithm: str, seed: int, result: "Result") -> None:
    sizes = f"jobs {instance.jobs:,}, machines {instance.machines:,}, factories {instance.factories:,}"
    work = f"{result.evaluations:,} evaluations in {result.cpu_seconds:.2f} CPU s"
    show_field("Instance", f"{instance.name}  {sizes}")
    show_field("Algorithm", f"{algorithm}  seed {seed}, {work}")
    show_schedule(instance, result.schedule, rule)
    show_field("Lower bound", format_number(result.lower_bound))
    if result.status == "optimal":
        show_field("Gap", "0%  optimal: no schedule has a smaller expected makespan")
    else:
        gap = f"{result.gap:.2%}" if result.gap >= 1e-4 else "under 0.01%"
        show_field("Gap", f"{gap}  feasible: not proven optimal")


def _json(instance: "Instance", rule: MaxRule, algorithm: str, seed: int, result: "Result") -> str:
    search = {
        "algorithm": algorithm,
        "seed": seed,
        "evaluations": result.evaluations,
        "cpu_seconds": round(result.cpu_seconds, 4),
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "status": result.status,
    }
    return json.dumps(schedule_json(instance, result.schedule, rule) | search)


def _save(
    instance: "Instance", rule: MaxRule, result: "Result", text: str, output: Path | None, gantt: Path | None
) -> None:
    from fdafsp_cli.formats.output import save
    from fdafsp_cli.formats.timetable import write_timetable
    from fdafsp_cli.plots.gantt import save_gantt

    if output:
        if output.suffix.lower() == ".csv":
            output = write_timetable(output, instance, result.schedule, rule)
        else:
            output = save(output, text + "\n")
        note(f"Wrote {output}")
    if gantt:
        note(f"Wrote {save_gantt(gantt, instance, result.schedule, rule)}")
