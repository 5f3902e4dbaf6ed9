"""The `check` command."""

from typing import Annotated

import typer

from fdafsp_cli.terminal.console import say
from fdafsp_cli.terminal.experiment_folders import ExperimentFolder
from fdafsp_cli.terminal.options import Factories


def check(
    folder: ExperimentFolder,
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE|FOLDER]...", help="The instances, unless they are shipped ones."),
    ] = None,
    factories: Factories = None,
) -> None:
    """Decode every stored schedule again, and list the rows that don't hold.

    It audits our results or another program's. The exit code is 0 if all rows hold, and 1 if some don't.
    """
    from fdafsp_cli.analysis.audit import audit
    from fdafsp_cli.analysis.results import counted, find_experiments
    from fdafsp_cli.formats.plans.instances import find_instances

    files, faults = find_instances(targets or []), 0
    for path in find_experiments(folder):
        found = audit(path, files, factories)
        for fault in found.faults:
            say(fault)
        faults += len(found.faults)
        say(f"{path}: {counted(found.rows, 'row')} checked, {len(found.faults) or 'none'} at fault")
    if faults:
        raise typer.Exit(1)
