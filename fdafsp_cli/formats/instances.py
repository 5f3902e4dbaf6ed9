"""Finding instances, and reading one in whichever format it has."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.cells import TABLE_SUFFIXES
from fdafsp_cli.formats.table import read_table_instance
from fdafsp_cli.formats.text import read_text_instance
from fdafsp_cli.model.instance import Instance, check_size
from fdafsp_cli.resources import INSTANCES, SUITES

_EXAMPLES = {"example": "example.txt", "example-plan": "example-plan.csv"}
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".xlsm", ".ods", ".numbers")


def read_instance(path: str | os.PathLike[str], factories: int | None = None) -> Instance:
    """Reads the text format or a table (.csv, .tsv, .xlsx). `factories` overrides the file's number.

    Where there is no such file, `example`, `example-plan` and a suite's names such as `6x100x8` are the shipped ones.
    """
    if factories is not None:
        check_size(1, 1, factories)
    file = _located(Path(path))
    suffix = file.suffix.lower()
    if suffix in _OTHER_SPREADSHEETS:
        raise InputError(f"found a {suffix} spreadsheet; save it as .xlsx or .csv", file)
    return (read_table_instance if suffix in TABLE_SUFFIXES else read_text_instance)(file, factories)


def find_instances(targets: Iterable[str]) -> list[Path]:
    """The files that file names, folders and suite names stand for, each once. A folder's are in natural order."""
    found: dict[str, Path] = {}
    for target in targets:
        path = INSTANCES / target if target in SUITES and not _holds_instances(Path(target)) else _located(Path(target))
        if not os.path.exists(path):
            raise InputError(f"there is no such file or folder, and the suites are {' and '.join(SUITES)}", target)
        files = _files_in(path) if path.is_dir() else [path]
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
    return os.path.isdir(path) and bool(_files_in(path))


def _files_in(folder: Path) -> list[Path]:
    """Leaves out hidden files, spreadsheets' lock files, notes, and the tables that this program writes."""
    files = [
        file
        for file in folder.iterdir()
        if file.is_file()
        and file.suffix.lower() in (".txt", *TABLE_SUFFIXES)
        and not file.name.lower().startswith((".", "~$", "readme.", "license.", "best-known.", "runs.csv"))
    ]
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name))
