"""What `bench` and `tune` share: their options, and making a plan's missing runs."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.terminal.console import note, say, tell
from fdafsp_cli.terminal.experiment_progress import Forecast, duration, progress
from fdafsp_cli.terminal.options import OUTPUT_FLAGS

if TYPE_CHECKING:
    from fdafsp_cli.experiment.plan import Plan
    from fdafsp_cli.experiment.store import Store
    from fdafsp_cli.experiment.task import Executor, Key, Task

Runs = Annotated[int | None, typer.Option(metavar="N", help="Repetitions on each instance. The default is 20.")]
BaseSeed = Annotated[int | None, typer.Option(metavar="N", help="Each run's seed derives from it. The default is 1.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Runs at a time. The default is one on each core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://host:8786.")
]
Out = Annotated[
    Path | None,
    typer.Option(
        *reversed(OUTPUT_FLAGS),
        metavar="FOLDER",
        help="The experiment's folder. The default is in results/, named from the settings.",
    ),
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the number of runs and their time, and stop.")]

_LONG_SECONDS = 600
_EVALUATIONS_PER_SECOND = 1_000_000  # only for the first estimate
_MOST_FAILURES_SHOWN = 20  # for each algorithm
_INTERRUPTED = 130
_RESUME = "The finished runs are kept, and the same command makes the missing ones."


def conduct(
    plan: "Plan",
    conclude: Callable[["Store", int], None],
    *,
    out: Path | None,
    workers: int | None,
    scheduler: str | None,
    dry_run: bool,
    quick: str,
) -> None:
    """Makes the missing runs, then calls `conclude` with the number that failed. `quick` is a shorter command."""
    from fdafsp_cli.experiment.machine import usable_cores
    from fdafsp_cli.experiment.store import Store

    if workers is not None and scheduler is not None:
        raise InputError("found --workers and --scheduler; expected one, as a cluster has its own workers")
    if workers is not None and workers < 1:
        raise InputError(f"found --workers {workers}; expected 1 or more")
    store, slots = Store.default(plan) if out is None else Store(out, plan), workers or usable_cores()
    if slots > usable_cores():
        tell(f"Warning: {slots} workers share {usable_cores()} cores, which gains nothing and disturbs CPU times.")
    if dry_run:
        _announce(say, store, None if scheduler else slots, quick)
        return
    with closing(_executor(slots, scheduler)) as executor, store.writing():
        _announce(note, store, executor.slots, quick)
        try:
            failures = _make_runs(store, executor)
        except KeyboardInterrupt:
            note(f"Interrupted. {_RESUME}")
            raise typer.Exit(_INTERRUPTED) from None
        finally:
            store.note_speed()
        conclude(store, failures)
    if failures:
        note(f"Error: {failures:,} of {plan.count:,} runs failed. {_RESUME}")
        raise typer.Exit(1)


def _executor(slots: int, scheduler: str | None) -> "Executor":
    from fdafsp_cli.experiment.local import LocalExecutor

    if scheduler is None:
        return LocalExecutor(slots)
    from fdafsp_cli.experiment.cluster import DaskExecutor

    return DaskExecutor(scheduler, note)


def _seconds(plan: "Plan", keys: Iterable["Key"]) -> float:
    budget = plan.settings.budget
    if budget.max_evaluations is not None:
        return sum(budget.max_evaluations / _EVALUATIONS_PER_SECOND for _ in keys)
    return sum(budget.seconds(plan.instances[key.instance].jobs) for key in keys)


def _announce(show: Callable[[str], None], store: "Store", slots: int | None, quick: str) -> None:
    from fdafsp_cli.wording import counted

    plan, missing = store.plan, list(store.plan.missing(store.finished))
    sizes = (
        counted(len(plan.instances), "instance"),
        counted(len(plan.entrants), "trial" if plan.kind == "tune" else "algorithm"),
        counted(plan.settings.runs, "repetition"),
    )
    show(f"{counted(plan.count, 'run')}: {' x '.join(sizes)}, at {plan.settings.budget} each")
    if borrowed := plan.borrowed:
        rivals = ", ".join(borrowed.record["algorithms"])
        show(f"{counted(len(borrowed.runs), 'run')} borrowed from {borrowed.name}: {rivals}")
        if not plan.entrants:
            show(f"Nothing is new: {borrowed.name} has all these algorithms.")
    show(f"Folder: {store.folder}")
    if names := ", ".join(store.on_first_values):
        show(f"It keeps release 0.1.0's parameters for {names}; for today's defaults, give another --out.")
    if len(missing) < plan.count:
        show(f"{plan.count - len(missing):,} are finished already, and {len(missing):,} remain")
    if not missing:
        return
    seconds, slots = _seconds(plan, missing), min(slots or 0, len(missing))
    line = f"Time: {duration(seconds)} of CPU"
    line += f", so about {duration(seconds / slots)} on {counted(slots, 'worker')}" if slots else ""
    line += " (a guess, at a million evaluations a second)" if plan.settings.budget.max_evaluations else ""
    show(f"{line}. An algorithm's first use also compiles it.")
    if plan.borrowed and not plan.settings.budget.max_evaluations:
        show("Budgets are scaled to this machine's speed. Measuring it takes up to a tenth more time.")
    if plan.settings.stop_at_optimum:
        proven = f"{len(plan.optima):,} of {counted(len(plan.instances), 'instance')}"
        effect = "; runs that meet it end early" if plan.optima else ", so no run ends early"
        show(f"An optimum is proven for {proven}{effect}.")
    if seconds > _LONG_SECONDS:
        show(f"Ctrl-C loses no finished run. For a quick version: {quick}")


def _tasks(store: "Store", executor: "Executor", missing: list["Key"]) -> Iterable["Task"]:
    from fdafsp_cli.experiment.replay import Replays

    plan = store.plan
    if not (plan.borrowed and missing):
        return map(plan.task, missing)
    replays = Replays(plan, plan.borrowed)
    changed = replays.changed(executor)
    store.note_changed_code(changed)
    for sentence in changed.values():
        tell(f"Warning: {sentence}")
    return replays.tasks(missing, changed)


def _make_runs(store: "Store", executor: "Executor") -> int:
    plan, missing = store.plan, list(store.plan.missing(store.finished))
    tasks = _tasks(store, executor, missing)
    failures: Counter[str] = Counter()
    warned: set[str] = set()
    forecast = Forecast(_seconds(plan, missing), executor.slots, warm_up=2 * len(plan.entrants))
    with progress(plan.count - len(missing), plan.count, forecast) as advance:
        for outcome in executor.perform(tasks):
            key = outcome.key
            if outcome.row is None:
                failures[key.algorithm] += 1
                if failures[key.algorithm] <= _MOST_FAILURES_SHOWN:
                    note(f"Failed: {key.algorithm} on {key.instance}, run {key.run}: {outcome.failure}")
            else:
                store.add({key: outcome.row})
            for warning in set(outcome.warnings) - warned:
                warned.add(warning)
                tell(f"Warning: {warning}")
            advance(_seconds(plan, [key]))
    for name, count in failures.items():
        if count > _MOST_FAILURES_SHOWN:
            note(f"Failed: {count - _MOST_FAILURES_SHOWN:,} more runs of {name}")
    return failures.total()
