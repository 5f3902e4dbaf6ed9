"""Finding instances, and reading one in whichever format it has."""

import gc
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from fdafsp_cli.errors import InputError, InputNote
from fdafsp_cli.formats.plans.notes import listed
from fdafsp_cli.formats.plans.options import ReadOptions, Source
from fdafsp_cli.formats.plans.own_outputs import own_output
from fdafsp_cli.formats.plans.reader import read_table_instance
from fdafsp_cli.formats.plans.reading import Reading
from fdafsp_cli.formats.plans.text import read_text_instance
from fdafsp_cli.formats.sheets.cells import TABLE_SUFFIXES, is_table, read_sheets
from fdafsp_cli.formats.sheets.frames import frame_sheet
from fdafsp_cli.model.instance import Instance, check_size
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import INSTANCES, SUITES

_EXAMPLES = {"example": "example.txt", "example-plan": "example-plan.csv", "example-orders": "example-orders.csv"}


def read_instance(
    path: Source,
    factories: int | Iterable[str] | None = None,
    *,
    objective: str = "makespan",
    rename: Mapping[str, str] | Iterable[str] = (),
    tables: "Source | Iterable[Source]" = (),
    start: str | date | None = None,
    hours: str | Iterable[str] = (),
) -> Instance:
    """Reads the text format or a table (a spreadsheet's file, or a DataFrame).

    `factories` is their number or their names. `rename` maps titles and names to new ones, `tables` are further files
    or DataFrames (orders, a calendar, changeovers), and `start` and `hours` convert dates to working time.
    A table's due dates and weights must make sense if `objective` needs them, and otherwise get a warning.
    Where there is no such file, `example`, `example-plan`, `example-orders` and a suite's names such as `6x100x8` are
    the shipped ones.
    """
    options = ReadOptions.of(factories, rename, tables, start, hours)
    return read_plan(path, options, Objective.parse(objective)).instance


def read_plan(path: Source, options: ReadOptions, objective: Objective | None) -> Reading:
    """An objective of None is tardiness if there are due dates."""
    factories = len(options.factories) if isinstance(options.factories, tuple) else options.factories
    if factories is not None:
        check_size(1, 1, factories)
    wanted = objective or Objective.TARDINESS
    if not isinstance(path, str | os.PathLike):
        return Reading(read_table_instance(Path("DataFrame"), [frame_sheet(path)], factories, wanted))
    file = _located(Path(path))
    if not is_table(file):
        return Reading(read_text_instance(file, factories))
    try:
        with _no_collecting():
            return Reading(read_table_instance(file, read_sheets(file), factories, wanted))
    except InputError:
        if kind := own_output(file):
            raise InputError(f"found {kind} that fdafsp wrote; expected a plan, with its times", file) from None
        raise


@contextmanager
def _no_collecting() -> Iterator[None]:
    """A table makes no garbage in circles, and searching its rows for some takes a seventh of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def find_instances(targets: Iterable[str]) -> list[Path]:
    """The files that file names, folders and suite names stand for, each once. A folder's are in natural order."""
    found: dict[str, Path] = {}
    for target in targets:
        path = INSTANCES / target if target in SUITES and not _holds_instances(Path(target)) else _located(Path(target))
        if not os.path.exists(path):
            raise InputError(f"there is no such file or folder, and the suites are {listed(SUITES)}", target)
        files = _plans_in(path) if path.is_dir() else [path]
        if not files:
            raise InputError(f"found no instance in this folder; expected .txt, {', '.join(TABLE_SUFFIXES)}", path)
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _located(path: Path) -> Path:
    name = str(path)
    if os.path.isfile(path) or _holds_instances(path):
        return path
    if name in _EXAMPLES:
        return INSTANCES / _EXAMPLES[name]
    shipped = [INSTANCES / suite / f"{name}.txt" for suite in SUITES] if name == path.name else []
    return next(filter(os.path.isfile, shipped), path)


def _holds_instances(path: Path) -> bool:
    return os.path.isdir(path) and any(not own_output(file) for file in _files_in(path))


def _plans_in(folder: Path) -> list[Path]:
    files = {file: own_output(file) for file in _files_in(folder)}
    if outputs := [file.name for file, kind in files.items() if kind]:
        warnings.warn(f"{folder}: skipped {listed(outputs, 5)}, which fdafsp wrote", InputNote, stacklevel=3)
    return [file for file, kind in files.items() if not kind]


def _files_in(folder: Path) -> list[Path]:
    """Leaves out hidden files, spreadsheets' lock files, notes, and lists of runs or best known values."""
    files = [
        file
        for file in folder.iterdir()
        if file.is_file()
        and file.suffix.lower() in (".txt", *TABLE_SUFFIXES)
        and not file.name.lower().startswith((".", "~$", "readme.", "license.", "best-known.", "runs.csv"))
    ]
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name))
