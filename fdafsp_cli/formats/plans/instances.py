"""Finding instances, and reading one in whichever format it has."""

import gc
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from fdafsp_cli.errors import InputError, InputNote, InputWarning
from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT, Renames, folded
from fdafsp_cli.formats.plans.options import ReadOptions, Source
from fdafsp_cli.formats.plans.own_outputs import own_output
from fdafsp_cli.formats.plans.reader import read_tables
from fdafsp_cli.formats.plans.reading import Reading
from fdafsp_cli.formats.plans.tables.search import File, side_table
from fdafsp_cli.formats.plans.text import read_text_instance
from fdafsp_cli.formats.sheets.cells import TABLE_SUFFIXES, is_table, read_sheets
from fdafsp_cli.formats.sheets.frames import frame_sheet
from fdafsp_cli.model.instance import ASSEMBLY, Instance, check_size
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import INSTANCES, SUITES
from fdafsp_cli.wording import listed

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


def read_plan(
    path: Source, options: ReadOptions, objective: Objective | None, renames: Renames | None = None
) -> Reading:
    """An objective of None is tardiness if there are due dates.

    A caller that reads other files too passes its `renames`, and checks at the end that each was used.
    """
    count = len(options.factories) if isinstance(options.factories, tuple) else options.factories
    if count is not None:
        check_size(1, 1, count)
    own = Renames(options.rename) if renames is None else renames
    with heard() as said, _no_collecting():
        if isinstance(path, str | os.PathLike) and not is_table(file := _located(Path(path))):
            reading = Reading(_read_text(file, options, count, own))
        else:
            reading = _read_tables((path, *options.tables), options, objective, own)
        if renames is None:
            own.check()
    if not said:
        return reading
    files = [_located(Path(each)) for each in (path, *options.tables) if isinstance(each, str | os.PathLike)]
    for file in files:  # a page is read elsewhere, where the folder means nothing
        said = [file.name + text.removeprefix(str(file)) if text.startswith(str(file)) else text for text in said]
    context = replace(reading.instance.context, warnings=tuple(said))
    return replace(reading, instance=replace(reading.instance, context=context))


def _read_tables(
    sources: tuple[Source, ...], options: ReadOptions, objective: Objective | None, renames: Renames
) -> Reading:
    files = [_file(source, number, options) for number, source in enumerate(sources)]
    _refuse_outputs([file for file in files if file is not files[0] or len(file.sheets) > 1])
    try:
        return read_tables(files, options, objective, renames)
    except InputError:
        _refuse_outputs(files[:1])
        renames.check(cell for _, sheets in files for sheet in sheets for row in sheet.rows for cell in row)
        raise


def _refuse_outputs(files: list[File]) -> None:
    for path, sheets in files:
        if kind := own_output(path, sheets):
            raise InputError(f"found {kind} that fdafsp wrote; expected a plan, with its times", path) from None


def _file(source: Source, number: int, options: ReadOptions) -> File:
    if not isinstance(source, str | os.PathLike):
        return File(Path(f"DataFrame {number + 1}" if number else "DataFrame"), [frame_sheet(source, options.rename)])
    path = Path(source) if number else _located(Path(source))
    if not is_table(path):
        raise InputError(f"expected a table for --with, in a file that ends in {', '.join(TABLE_SUFFIXES)}", path)
    return File(path, read_sheets(path))


def _read_text(path: Path, options: ReadOptions, count: int | None, renames: Renames) -> Instance:
    for option, value in (("--with", options.tables), ("--start", options.start), ("--hours", options.hours)):
        if value:
            cure = "Leave it out, or give the times as a table"
            raise InputError(f"{option} is for tables, but this is the text format, which has no units. {cure}", path)
    instance = read_text_instance(path, count)
    if not renames and not isinstance(options.factories, tuple):
        return instance
    machines, factories = (tuple(map(renames.name, each)) for each in (instance.machine_names, instance.factory_names))
    if isinstance(declared := options.factories, tuple):
        if instance.named_factories and set(map(folded, factories)) != set(map(folded, declared)):
            raise InputError(
                f"found the factories {listed(factories, 12)}, but --factories has {listed(declared)}", path
            )
        factories = factories if instance.named_factories else declared
    for names in (machines, factories):
        if LEFT_OUT in names or len(set(names)) < len(names) or machines[-1] != ASSEMBLY:
            raise InputError("in the text format, --rename can only give a machine or factory a name of its own", path)
    return replace(instance, machine_names=machines, factory_names=factories)


@contextmanager
def heard() -> Iterator[list[str]]:
    """Passes on all that a reader says, and collects the warnings among it."""
    said: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield said
    finally:
        for each in caught:
            if issubclass(each.category, InputWarning) and not issubclass(each.category, InputNote):
                said.append(str(each.message))
            warnings.warn(each.message, stacklevel=5)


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
    plans = {file: side_table(file) for file, kind in files.items() if not kind}
    if others := [f"{file.name} ({kind})" for file, kind in plans.items() if kind]:
        cure = "such a table counts only if --with gives it, beside its one plan"
        warnings.warn(f"{folder}: skipped {listed(others, 3)}, without times; {cure}", InputWarning, stacklevel=3)
    return [file for file, kind in plans.items() if not kind]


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
