"""The `check` command."""

from typing import Annotated

import typer

from fdafsp_cli.terminal.console import say
from fdafsp_cli.terminal.experiment_folders import ExperimentFolder
from fdafsp_cli.terminal.options import Factories, Hours, Rename, Start, With, expanded


def check(
    folder: ExperimentFolder,
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE|FOLDER]...",
            help="The instances, unless they are shipped or the experiment has its own copies.",
        ),
    ] = None,
    factories: Factories = None,
    rename: Rename = None,
    tables: With = None,
    start: Start = None,
    hours: Hours = None,
) -> None:
    """Decode every stored schedule again, and list the rows that don't hold.

    It audits our results or another program's. The exit code is 0 if all rows hold, and 1 if some don't.
    """
    from fdafsp_cli.analysis.audit import audit
    from fdafsp_cli.analysis.folders import find_experiments
    from fdafsp_cli.formats.plans.instances import find_instances
    from fdafsp_cli.formats.plans.options import ReadOptions
    from fdafsp_cli.wording import counted

    options = ReadOptions.of(factories, rename or (), tables or (), start, hours or ())
    files, faults = find_instances(expanded(targets)), 0
    for path in find_experiments(folder):
        found = audit(path, files, options)
        for fault in found.faults:
            say(fault)
        faults += len(found.faults)
        borrowed = f" ({found.borrowed:,} borrowed)" if found.borrowed else ""
        say(f"{path}: {counted(found.rows, 'row')} checked{borrowed}, {len(found.faults) or 'none'} at fault")
    if faults:
        raise typer.Exit(1)
