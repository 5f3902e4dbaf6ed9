"""An experiment's instances: the shipped ones, and its own copies of all others as they were read."""

from pathlib import Path

from fdafsp_cli.formats.output import write_atomic
from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import INSTANCES

COPIES = "instance-copies"


def keep_copy(folder: Path, instance: Instance, digest: str) -> None:
    """It is named by its hash, since not every instance's name is a valid file name on every system."""
    if not (path := folder / COPIES / f"{digest}.txt").exists():
        path.parent.mkdir(exist_ok=True)
        write_atomic(path, instance_text(instance))


def stored_instance(folder: Path, name: str, digest: str, factories: int, objective: Objective) -> Instance | None:
    """The experiment's copy, or else the shipped instance of that name, if it has the recorded hash."""
    copy = folder / COPIES / f"{digest}.txt"
    for file in [copy] * (digest.isalnum() and copy.is_file()) + shipped_files(name):
        instance = read_instance(file, None if file == copy else factories, objective=objective)
        if instance.fingerprint_for(objective) == digest:
            return instance
    return None


def shipped_files(name: str) -> list[Path]:
    return [file for file in INSTANCES.rglob("*.*") if file.stem == name]
