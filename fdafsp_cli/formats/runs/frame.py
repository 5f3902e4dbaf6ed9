"""An experiment's runs as a DataFrame."""

import os
from pathlib import Path

import pandas as pd

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.runs.reader import RUNS_FILE, folder_runs
from fdafsp_cli.formats.runs.row import COLUMNS, SCALE, Run
from fdafsp_cli.model.fuzzy import rank_key

_COUNTS = ("seed", "evaluations", "best_evaluations")
_SECONDS = ("cpu_seconds", "best_seconds", "budget_factor")


def read_runs(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each finished run of an experiment, ours or another program's, with the columns of its runs.csv.

    Names stay text, also those such as 007 or NA. `expected` and `objective` are there even if the file lacks them.
    """
    path = Path(folder)
    path = path.parent if path.name == RUNS_FILE and path.is_file() else path
    if not (path / RUNS_FILE).is_file():
        raise InputError(f"found no {RUNS_FILE}; expected the folder of one experiment", path)
    rows = list(map(_row, folder_runs(path)))
    return pd.DataFrame(rows, columns=None if rows else COLUMNS)


def _cell(run: Run, column: str) -> str | float:
    cell = run.cell(column)
    if column in _COUNTS and cell.isdecimal():
        return int(cell)
    return run.amount(column) if column in _COUNTS + _SECONDS else cell


def _row(run: Run) -> dict[str, object]:
    cells = {column: _cell(run, column) for column in run.header if column}
    low, likely, high = (part / SCALE for part in run.value)
    read = {"instance": run.instance, "algorithm": run.algorithm, "run": run.number, "objective": str(run.objective)}
    return cells | {"low": low, "likely": likely, "high": high, "expected": rank_key(run.value)[0] / (4 * SCALE)} | read
