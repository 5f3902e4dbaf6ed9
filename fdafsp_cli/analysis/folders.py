"""Finds the experiments that a folder or a name stands for."""

from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.published import find_experiment, published_experiments
from fdafsp_cli.formats.runs.reader import RUNS_FILE, runs_file


def find_experiments(folder: Path) -> list[Path]:
    """The folder itself if it is an experiment, else the experiments directly in it, else the published one."""
    inside = [] if runs_file(folder).is_file() else [path for path in folder.glob("*/") if runs_file(path).is_file()]
    if inside:
        return sorted(inside)
    if runs_file(found := find_experiment(folder)).is_file():
        return [found]
    if folder.is_dir():
        raise InputError(f"found no {RUNS_FILE} in it or in its folders; `fdafsp bench` writes one", folder)
    expected = f"a folder with a {RUNS_FILE}, a folder of those, or one of {', '.join(published_experiments())}"
    raise InputError(f"found {'a file' if folder.exists() else 'no such folder'}; expected {expected}", folder)
