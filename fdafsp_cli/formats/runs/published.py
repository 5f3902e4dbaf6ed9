"""The published experiments, by name."""

from pathlib import Path

from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, read_record
from fdafsp_cli.formats.runs.reader import RUNS_FILE, runs_file
from fdafsp_cli.resources import RESULTS

PUBLISHED = "PUBLISHED"  # a file that keeps `bench` and `tune` from writing in its folder


def published_experiments() -> dict[str, Path]:
    return {mark.parent.name: mark.parent for mark in sorted(RESULTS.glob(f"*/{PUBLISHED}"))}


def comparisons() -> list[str]:
    """Those that `bench` made, which leaves out a Taguchi study."""
    records = {name: folder / RECORD_FILE for name, folder in published_experiments().items()}
    return [name for name, path in records.items() if read_record(path, "install fdafsp again")["kind"] == "bench"]


def find_experiment(path: Path) -> Path:
    """Where there is no such experiment, `standard` and `results/standard` mean the published one."""
    if path.name in (RUNS_FILE, RECORD_FILE) and path.is_file():
        return path.parent
    if runs_file(path).exists() or path.parent not in (Path(), Path("results")):
        return path
    return published_experiments().get(path.name, path)
