"""The `bench` command."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.resources import find_config
from fdafsp_cli.terminal.conductor import BaseSeed, DryRun, Out, Runs, Scheduler, Workers, conduct
from fdafsp_cli.terminal.console import say, shell_word
from fdafsp_cli.terminal.experiment_tables import print_summary
from fdafsp_cli.terminal.options import ConfigFile, Factories, Goal, MaxEvaluations, Rule, TimeFactor, TimeLimit

if TYPE_CHECKING:
    from fdafsp_cli.experiment.store import Store
    from fdafsp_cli.formats.config import Config


def bench(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE|FOLDER|SUITE]...", help="The instances. The default is standard."),
    ] = None,
    algos: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="With commas: algorithms, FILE.py:NAME, and the groups paper, ablation and all. The default is all.",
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
    from fdafsp_cli.experiment.plan import Plan, Settings, enter, instances_title, load_algorithms, load_instances
    from fdafsp_cli.formats.config import read_config

    config = read_config(find_config(config_file))
    budget = config.budget(time_factor=time_factor, time_limit=time_limit, max_evaluations=max_evaluations)
    settings = Settings.choose(config, runs, seed, budget, rule, objective)
    settings = replace(settings, stop_at_optimum=stop_at_optimum or config.settings.get("stop_at_optimum", False))
    algorithms = load_algorithms(_listed(config, "algos", "all") if algos is None else algos.split(","))
    config = check_config(config, algorithms)
    instances = load_instances(targets or _listed(config, "instances", "standard"), config, factories, objective)
    entrants = {each.name: enter(each, config, instances.values(), settings) for each in algorithms}
    plan = Plan("bench", instances_title(instances), instances, entrants, settings)
    quick = "fdafsp bench --config configs/quick.toml"
    conduct(plan, _conclude, out=out, workers=workers, scheduler=scheduler, dry_run=dry_run, quick=quick)


def _listed(config: "Config", setting: str, default: str) -> list[str]:
    """A config's list, in which a file is first looked for beside the config."""
    folder = config.path.parent if config.path else Path()
    names = []
    for name in config.settings.get(setting, [default]):
        file = name if setting == "instances" else name.rpartition(":")[0]
        names.append(str(folder / name) if file and (folder / file).exists() else name)
    return names


def _conclude(store: "Store", failures: int) -> None:
    from fdafsp_cli.analysis.tables import write_tables

    tables = write_tables(store.folder)
    print_summary(store.folder)
    if tables:
        folder = shell_word(str(store.folder))
        say(f"\nWrote runs.csv, {', '.join(table.name for table in tables)} in {store.folder}")
        say(f"Next: fdafsp report {folder}")
        if len({key.algorithm for key in store.finished}) > 1:
            say(f"      fdafsp ttest {folder}")
