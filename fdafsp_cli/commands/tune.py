"""The `tune` command."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.resources import find_config
from fdafsp_cli.terminal.conductor import BaseSeed, DryRun, Out, Runs, Scheduler, Workers, conduct
from fdafsp_cli.terminal.console import note, say, shell_word, tell
from fdafsp_cli.terminal.experiment_tables import print_caption, print_table
from fdafsp_cli.terminal.options import (
    ConfigFile,
    Factories,
    Goal,
    Hours,
    MaxEvaluations,
    Rename,
    Rule,
    Start,
    TimeFactor,
    TimeLimit,
    With,
    expanded,
)

if TYPE_CHECKING:
    from fdafsp_cli.analysis.table import Table
    from fdafsp_cli.experiment.store import Store
    from fdafsp_cli.experiment.taguchi import Study

PAPER_INSTANCE = "6x20x8"


def tune(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE|FOLDER|SUITE]...", help=f"The instances. The default is {PAPER_INSTANCE}."),
    ] = None,
    algo: Annotated[
        str, typer.Option(metavar="NAME", help="An algorithm, a variant, or your own as FILE.py:NAME.")
    ] = "eabc",
    runs: Runs = None,
    seed: BaseSeed = None,
    time_factor: TimeFactor = None,
    time_limit: TimeLimit = None,
    max_evaluations: MaxEvaluations = None,
    objective: Goal = None,
    rule: Rule = None,
    factories: Factories = None,
    rename: Rename = None,
    tables: With = None,
    start: Start = None,
    hours: Hours = None,
    config_file: ConfigFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    dry_run: DryRun = False,
) -> None:
    """Calibrate an algorithm's parameters by a Taguchi study.

    It tries 1 to 5 parameters at 2 to 4 levels each, in at most 16 trials: the built-in levels, or those under
    [levels.NAME] in a config. It resumes as bench does, and writes the response table, the main-effects plot and the
    winning config.
    """
    from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
    from fdafsp_cli.experiment.plan import Plan, Settings, enter, instances_title, load_instances
    from fdafsp_cli.experiment.taguchi import Study
    from fdafsp_cli.formats.config import read_config

    config = read_config(find_config(config_file))
    budget = config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations)
    settings = Settings.choose(config, runs, seed, budget, rule, objective)
    algorithm = find_algorithm(algo, config)
    base = config.algorithm(config.variants[algorithm.name]) if algorithm.variant_of else None
    config = check_config(config, [algorithm])
    study, reading = Study(algorithm, config, base), config.read_options(factories, rename, tables, start, hours)
    if not targets and config.listed("instances") not in ([], [PAPER_INSTANCE]):
        tell(f"Warning: The config's instances are for bench; tune uses {PAPER_INSTANCE} unless you name others.")
    instances = load_instances(expanded(targets) or [PAPER_INSTANCE], config, reading, objective)
    entrants = {
        trial: enter(algorithm, study.config(values), instances.values(), settings)
        for trial, values in study.trials.items()
    }
    plan = Plan("tune", f"{algorithm.name}-{instances_title(instances)}", instances, entrants, settings, reading)
    conduct(
        plan,
        lambda store, failures: note("No winner while runs are missing.") if failures else _conclude(store, study),
        out=out,
        workers=workers,
        scheduler=scheduler,
        dry_run=dry_run,
        quick="use --runs 5 --time-factor 0.02",
    )


def _conclude(store: "Store", study: "Study") -> None:
    from fdafsp_cli.analysis.report.charts import effects_chart
    from fdafsp_cli.analysis.study_tables import (
        best_levels,
        response_name,
        response_table,
        study_warnings,
        trials_table,
    )
    from fdafsp_cli.experiment.taguchi import BEST_FILE
    from fdafsp_cli.formats.output import save
    from fdafsp_cli.formats.runs.reader import folder_runs
    from fdafsp_cli.plots.figure import save_figure

    folder, plan = store.folder, store.plan
    objective = plan.settings.objective
    responses = study.responses((run for run in folder_runs(folder) if run.number <= plan.settings.runs), objective)
    effects, measure = study.effects(responses, study.present), response_name(objective, len(plan.instances))
    trials, response = trials_table(study, study.algorithm.name, responses, measure), response_table(effects, measure)
    figure = effects_chart(effects, measure).figure
    files = [_write_table(folder / "trials.csv", trials), _write_table(folder / "response.csv", response)]
    files += [save_figure(figure, folder / f"effects{suffix}") for suffix in (".png", ".pdf")]
    best = save(folder / BEST_FILE, study.winning_config(effects, next(iter(plan.entrants.values())).parameters))
    print_table(trials)
    print_table(response)
    print_caption(response)
    say(f"\nBest levels: {best_levels(effects)}")
    for warning in study_warnings(effects):
        tell(f"Warning: {warning}")
    say(f"Wrote {', '.join(file.name for file in files)} and {best.name} (for --config) in {folder}")
    say(f"Next: fdafsp report {shell_word(str(folder))}")


def _write_table(path: Path, table: "Table") -> Path:
    from fdafsp_cli.formats.output import save
    from fdafsp_cli.formats.sheets.cells import safe_cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(safe_cell, row) for row in [table.header, *table.rows])
    return save(path, text.getvalue())
