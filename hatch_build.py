"""Puts a compact copy of the published experiments into the wheel, for `fdafsp bench --against NAME`."""

import bz2
import csv
import io
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def pack(runs: Path) -> bytes:
    """With a line for each column, since like values side by side compress better."""
    text = io.StringIO()
    with runs.open(encoding="utf-8", newline="") as file:
        csv.writer(text, lineterminator="\n").writerows(zip(*csv.reader(file), strict=True))
    return bz2.compress(text.getvalue().encode())


class PublishedExperiments(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable":  # it reads results/ itself
            return
        for mark in sorted(Path(self.root).glob("results/*/PUBLISHED")):
            folder, packed = mark.parent, Path(self._scratch.name, mark.parent.name)
            packed.write_bytes(pack(folder / "runs.csv"))
            files = {mark.name: mark, "experiment.json": folder / "experiment.json", "runs.transposed.csv.bz2": packed}
            for name, file in files.items():
                build_data["force_include"][str(file)] = f"fdafsp_cli/data/results/{folder.name}/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
