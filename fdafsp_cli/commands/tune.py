"""The `tune` command."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.resources import find_config
from fdafsp_cli.terminal.conductor import BaseSeed, DryRun, Out, Runs, Scheduler, Workers, conduct
from fdafsp_cli.terminal.console import note, say
from fdafsp_cli.terminal.experiment_tables import print_caption, print_table
from fdafsp_cli.terminal.options import ConfigFile, Factories, Goal, MaxEvaluations, Rule, TimeFactor, TimeLimit

if TYPE_CHECKING:
    from fdafsp_cli.analysis.table import Table
    from fdafsp_cli.experiment.store import Store
    from fdafsp_cli.experiment.taguchi import Effect, Study

PAPER_INSTANCE = "6x20x8"
_DECIMALS = 4


def tune(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE|FOLDER|SUITE]...", help=f"The instances. The default is {PAPER_INSTANCE}."),
    ] = None,
    algo: Annotated[str, typer.Option(metavar="NAME", help="An algorithm, or your own as FILE.py:NAME.")] = "eabc",
    runs: Runs = None,
    seed: BaseSeed = None,
    time_factor: TimeFactor = None,
    time_limit: TimeLimit = None,
    max_evaluations: MaxEvaluations = None,
    objective: Goal = None,
    rule: Rule = None,
    factories: Factories = None,
    config_file: ConfigFile = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
    dry_run: DryRun = False,
) -> None:
    """Calibrate an algorithm's parameters by a Taguchi L16 study.

    It tries 1 to 5 parameters at four levels each: the built-in levels, or those under [levels.NAME] in a config.
    It resumes as bench does, and writes the response table, the main-effects plot and the winning config.
    """
    from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
    from fdafsp_cli.experiment.plan import Plan, Settings, enter, instances_title, load_instances
    from fdafsp_cli.experiment.taguchi import Study
    from fdafsp_cli.formats.config import read_config

    config = read_config(find_config(config_file))
    budget = config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations)
    settings = Settings.choose(config, runs, seed, budget, rule, objective)
    algorithm = find_algorithm(algo)
    config = check_config(config, [algorithm])
    study, instances = (
        Study(algorithm, config),
        load_instances(targets or [PAPER_INSTANCE], config, factories, objective),
    )
    entrants = {
        trial: enter(algorithm, study.config(values), instances.values(), settings)
        for trial, values in study.trials.items()
    }
    plan = Plan("tune", f"{algorithm.name}-{instances_title(instances)}", instances, entrants, settings)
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
    from fdafsp_cli.analysis.table import Table, lowest_marked
    from fdafsp_cli.experiment.deviation import is_indexed
    from fdafsp_cli.formats.output import save
    from fdafsp_cli.formats.runs.reader import folder_runs

    folder, plan = store.folder, store.plan
    objective = plan.settings.objective
    responses = study.responses((run for run in folder_runs(folder) if run.number <= plan.settings.runs), objective)
    effects = study.effects(responses)
    relative = "Mean relative deviation index" if is_indexed(objective) else "Mean % above the instance's best run"
    measure = f"Mean expected {objective.noun}" if len(plan.instances) == 1 else relative
    cells = lowest_marked(list(map(float, responses.values())), _DECIMALS)
    rows = [
        [name, *map(str, each.values()), cell] for (name, each), cell in zip(study.trials.items(), cells, strict=True)
    ]
    trials = Table(f"Trials of {study.algorithm.name}", "", ["Trial", *study.factors, "Response"], rows)
    response = _response_table(effects, measure)
    files = [_write_table(folder / "trials.csv", trials), _write_table(folder / "response.csv", response)]
    files += _save_plot(folder, effects, measure)
    best = save(folder / "best.toml", study.winning_config(effects, next(iter(plan.entrants.values())).parameters))
    print_table(trials)
    print_table(response)
    print_caption(response)
    say(f"\nBest levels: {', '.join(f'{effect.parameter} = {effect.best}' for effect in effects)}")
    if not any(effect.delta for effect in effects):
        note("Warning: all levels did equally well, so the study shows nothing; try a harder instance or less budget.")
    say(f"Wrote {', '.join(file.name for file in files)} and {best.name} (for --config) in {folder}")


def _response_table(effects: list["Effect"], measure: str) -> "Table":
    from fdafsp_cli.analysis.table import Table, fixed, lowest_marked

    columns = [
        [*lowest_marked(each.means, _DECIMALS), fixed(each.delta, _DECIMALS), str(each.rank), str(each.best)]
        for each in effects
    ]
    labels = [*(str(level + 1) for level in range(len(effects[0].levels))), "Delta", "Rank", "Best value"]
    caption = f"{measure} at each level; the lowest is marked. Delta is the range, and rank 1 matters most."
    header = ["Level", *(effect.parameter for effect in effects)]
    return Table("Response table", caption, header, [list(row) for row in zip(labels, *columns, strict=True)])


def _write_table(path: Path, table: "Table") -> Path:
    from fdafsp_cli.formats.output import save
    from fdafsp_cli.formats.sheets.cells import safe_cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(safe_cell, row) for row in [table.header, *table.rows])
    return save(path, text.getvalue())


def _save_plot(folder: Path, effects: list["Effect"], measure: str) -> list[Path]:
    from fdafsp_cli.plots.effects import draw_effect
    from fdafsp_cli.plots.figure import new_figure, save_figure

    figure = new_figure(1.2 + 2.1 * len(effects), 3.2)
    axes = figure.subplots(1, len(effects), sharey=True, squeeze=False)[0]
    for ax, effect in zip(axes, effects, strict=True):
        draw_effect(ax, effect.parameter, effect.levels, effect.means, effect.best)
    axes[0].set_ylabel(measure)
    return [save_figure(figure, folder / f"effects{suffix}") for suffix in (".png", ".pdf")]
