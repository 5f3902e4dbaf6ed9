"""Puts a compact copy of the published experiments into the wheel, for `fdafsp bench --against NAME`."""

import bz2
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PublishedExperiments(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable":  # it reads results/ itself
            return
        for mark in sorted(Path(self.root).glob("results/*/PUBLISHED")):
            folder, record = mark.parent, mark.with_name("experiment.json")
            if json.loads(record.read_bytes())["kind"] == "bench":
                packed = Path(self._scratch.name, folder.name)
                packed.write_bytes(bz2.compress((folder / "runs.csv").read_bytes()))
                for file, name in ((mark, mark.name), (record, record.name), (packed, "runs.csv.bz2")):
                    build_data["force_include"][str(file)] = f"fdafsp_cli/data/results/{folder.name}/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
