"""The published experiments, by name."""

from pathlib import Path

from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE
from fdafsp_cli.formats.runs.reader import RUNS_FILE, runs_file
from fdafsp_cli.resources import RESULTS

PUBLISHED = "PUBLISHED"  # a file that keeps `bench` and `tune` from writing in its folder


def published_experiments() -> dict[str, Path]:
    """Those that compare algorithms, which leaves out a Taguchi study."""
    folders = sorted(mark.parent for mark in RESULTS.glob(f"*/{PUBLISHED}"))
    return {folder.name: folder for folder in folders if not (folder / "trials.csv").exists()}


def find_experiment(path: Path) -> Path:
    """Where there is no such experiment, `standard` and `results/standard` mean the published one."""
    if path.name in (RUNS_FILE, RECORD_FILE) and path.is_file():
        return path.parent
    if runs_file(path).exists() or path.parent not in (Path(), Path("results")):
        return path
    return published_experiments().get(path.name, path)
