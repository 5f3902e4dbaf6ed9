"""The `bench` command."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.resources import SUITES, find_config
from fdafsp_cli.terminal.conductor import BaseSeed, DryRun, Out, Runs, Scheduler, Workers, conduct
from fdafsp_cli.terminal.console import say, shell_word
from fdafsp_cli.terminal.experiment_tables import print_summary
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
    from fdafsp_cli.experiment.store import Store


def bench(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE|FOLDER|SUITE]...", help="The instances. The default is standard, or all of --against."
        ),
    ] = None,
    algos: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="With commas: algorithms, FILE.py:NAME, a config's variants, and the groups paper, ablation and all. "
            "The default is all.",
        ),
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FOLDER",
            help=f"Take the protocol and the runs of an experiment, and run only the new algorithms. Published are "
            f"{', '.join(SUITES)} and full-time.",
        ),
    ] = None,
    runs: Runs = None,
    seed: BaseSeed = None,
    time_factor: TimeFactor = None,
    time_limit: TimeLimit = None,
    max_evaluations: MaxEvaluations = None,
    stop_at_optimum: Annotated[
        bool, typer.Option("--stop-at-optimum", help="End a run when it meets a proven optimum of a shipped instance.")
    ] = False,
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
    """Run algorithms on instances, many times each, and compare them.

    By default this is the paper's protocol, which takes days of CPU time; `--config quick` takes minutes. Each run is
    saved as it ends: the same command resumes, and more runs or more algorithms extend the experiment.
    """
    from fdafsp_cli.catalogue.lookup import check_config
    from fdafsp_cli.experiment.against import Source
    from fdafsp_cli.experiment.plan import Plan, Settings, enter, instances_title, load_algorithms, load_instances
    from fdafsp_cli.formats.config import read_config

    config = read_config(find_config(config_file))
    budget = config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations)
    reading = config.read_options(factories, rename, tables, start, hours)
    files = expanded(targets) or config.listed("instances")
    names = config.listed("algos") if algos is None else algos.split(",")
    if against is None and "against" in config.settings:
        against = config.beside(config.settings["against"])
    if against is None:
        settings = Settings.choose(config, runs, seed, budget, rule, objective)
        algorithms = load_algorithms(names or ["all", *config.variants], config)
        config = check_config(config, algorithms)
        instances = load_instances(files or ["standard"], config, reading, objective)
        entrants = {each.name: enter(each, config, instances.values(), settings) for each in algorithms}
        plan = Plan("bench", instances_title(instances), instances, entrants, settings, reading, config.labels)
    else:
        source = Source(against)
        settings = source.agreed(config, runs, budget, seed=seed, max_rule=rule, objective=objective)
        plan = source.plan(files, names or list(config.variants), config, settings, reading)
    if stop_at_optimum or config.settings.get("stop_at_optimum"):
        plan = replace(plan, settings=replace(settings, stop_at_optimum=True))
    quick = "use fewer --runs, or name some instances" if plan.borrowed else "fdafsp bench --config configs/quick.toml"
    conduct(plan, _conclude, out=out, workers=workers, scheduler=scheduler, dry_run=dry_run, quick=quick)


def _conclude(store: "Store", failures: int) -> None:
    from fdafsp_cli.analysis.instance_tables import write_tables

    tables = write_tables(store.folder)
    print_summary(store.folder, store.warned)
    if tables:
        folder = shell_word(str(store.folder))
        say(f"\nWrote runs.csv, {', '.join(table.name for table in tables)} in {store.folder}")
        say(f"Next: fdafsp report {folder}")
        if len({key.algorithm for key in store.finished}) > 1:
            say(f"      fdafsp ttest {folder}")
