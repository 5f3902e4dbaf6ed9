"""Puts a compact copy of the published experiments into the wheel, for `fdafsp bench --against NAME`."""

import runpy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PublishedExperiments(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable":  # it reads results/ itself
            return
        pack = runpy.run_path(str(Path(self.root, "fdafsp_cli/formats/runs/packed.py")))["pack"]
        for mark in sorted(Path(self.root).glob("results/*/PUBLISHED")):
            folder, packed = mark.parent, Path(self._scratch.name, mark.parent.name)
            packed.write_bytes(pack((folder / "runs.csv").read_bytes()))
            files = {mark.name: mark, "experiment.json": folder / "experiment.json", "runs.packed.bz2": packed}
            for name, file in files.items():
                build_data["force_include"][str(file)] = f"fdafsp_cli/data/results/{folder.name}/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
