"""Reads runs.csv for analysis: our own, or another program's with just the six needed columns."""

import contextlib
import csv
import io
import itertools
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.runs.row import BORROWING_COLUMNS, COLUMNS, NEEDED, RowParser, Run, title_key
from fdafsp_cli.formats.sheets.cells import Sheet, read_sheets
from fdafsp_cli.formats.sheets.decoding import read_bytes
from fdafsp_cli.model.objective import Objective

RUNS_FILE = "runs.csv"
WAITING_FILE = "runs.csv.waiting"  # rows that were made while another program held runs.csv
PACKED_FILE = "runs.packed.bz2"  # hatch_build.py makes it of a published runs.csv, for an installed package
_OUR_HEADER = b"instance,algorithm,run,seed,low,likely,high,expected,"


def runs_file(folder: Path) -> Path:
    packed = folder / PACKED_FILE
    return packed if packed.is_file() and not (folder / RUNS_FILE).exists() else folder / RUNS_FILE


def folder_runs(folder: Path, objective: Objective | None = None) -> list[Run]:
    """An experiment's runs, those that wait to be moved to its runs.csv included."""
    runs = read_runs_file(runs_file(folder), objective)
    if (waiting := folder / WAITING_FILE).exists():
        there = {run[:3] for run in runs}
        runs += [run for run in read_runs_file(waiting, objective) if run[:3] not in there]
    return runs


def read_runs_file(path: Path, objective: Objective | None = None, *, content: bytes | None = None) -> list[Run]:
    """Each run once, of the file or of `content` in its place. A last row that was cut short is left out.

    `objective` is the one that experiment.json names. Without it, a column of that name tells, or else it is makespan.
    """
    found: dict[tuple[str, str, int], Run] = {}
    repeats = []
    for run in read_rows(path, objective, content):
        if isinstance(run, InputError):
            raise run
        earlier = found.setdefault(run[:3], run)
        if earlier.value != run.value:
            cause = (
                f"found run {run.number} of {quoted(run.algorithm)} on {quoted(run.instance)} again, with another "
                f"{run.objective.noun} than in line {earlier.line}; remove one row, or give it its own run number"
            )
            raise InputError(cause, path, run.line)
        if earlier is not run:
            repeats.append(run.line)
    if repeats:
        _warn(f"{path}, line {repeats[0]}: a repeated run counts once (repeated rows: {len(repeats):,})")
    _warn_of_lookalikes(path, {instance for instance, _, _ in found})
    _warn_of_lookalikes(path, {algorithm for _, algorithm, _ in found})
    return list(found.values())


def read_rows(path: Path, objective: Objective | None, content: bytes | None = None) -> Iterator[Run | InputError]:
    """For each row its run, or else what is wrong with it."""
    sheet, unterminated = _read_sheet(path, _content(path) if content is None else content)
    rows = [(line, row) for line, row in enumerate(sheet.rows, 1) if any(row)]
    if not rows:
        return
    first, header = _find_header(path, rows)
    rows = [(line, row) for line, row in rows if line > first and row != header]  # joined files repeat the header
    parser = RowParser(header, [row for _, row in rows], sheet.delimiter, objective)
    if unterminated and rows and _is_torn(header, rows[-1][1]):
        _warn(f"{path}, line {rows.pop()[0]}: the last row is cut short, and was left out")
    for line, row in rows:
        try:
            yield parser.parse(line, row)
        except InputError as error:
            yield InputError(str(error), path, line)
    if parser.marks.assumption:
        _warn(f"{path}: {parser.marks.assumption}")


def _content(path: Path) -> bytes:
    if path.name != PACKED_FILE:
        return read_bytes(path)
    try:
        from fdafsp_cli.formats.runs.packed import unpack
    except ImportError:
        raise InputError("this Python was built without bz2, and cannot unpack the file; use another", path) from None
    try:
        return unpack(read_bytes(path))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot unpack the file ({error}); install fdafsp again", path) from None


def _is_torn(header: list[str], row: list[str]) -> bool:
    cut_names = {name[:end] for name in Objective for end in range(len(name))}
    return len(row) < len(header) or (tuple(header) in (COLUMNS, BORROWING_COLUMNS) and row[-1] in cut_names)


def _read_sheet(path: Path, content: bytes) -> tuple[Sheet, bool]:
    """The cells, and whether the last line has no end."""
    content = content.rstrip(b"\0")
    unterminated = not content.endswith((b"\n", b"\r"))
    if content.startswith(_OUR_HEADER):
        with contextlib.suppress(UnicodeDecodeError, csv.Error):  # a spreadsheet may have saved it since
            return Sheet(_our_rows(content), delimiter=","), unterminated
    return read_sheets(path)[0], unterminated


def _our_rows(content: bytes) -> list[list[str]]:
    """A killed bench can stop inside a quoted cell or inside a letter, which the general reader would not accept."""
    if content.isascii() and b'"' not in content and content.count(b"\r") == content.count(b"\r\n"):
        return [list(map(str.strip, line.decode().split(","))) for line in io.BytesIO(content)]  # faster than csv
    end = content.rfind(b"\n") + 1
    whole = io.TextIOWrapper(io.BytesIO(content[:end]), "utf-8")
    tail = io.StringIO(content[end:].decode(errors="ignore"), newline=None)
    rows = itertools.chain(csv.reader(whole, skipinitialspace=True, strict=True), csv.reader(tail))
    return [list(map(str.strip, row)) for row in rows]


def _find_header(path: Path, rows: list[tuple[int, list[str]]]) -> tuple[int, list[str]]:
    """The header may be under a title."""
    line, header = max(rows[:100], key=lambda numbered: len({*map(title_key, numbered[1])} & {*NEEDED}))
    keys = [title_key(title) for title in header]
    if missing := [name for name in NEEDED if name not in keys]:
        cause = f"found {quoted(','.join(header))}, without {', '.join(missing)}; expected the columns"
        raise InputError(f"{cause} {','.join(NEEDED)}", path, line)
    if twice := [name for name in NEEDED if keys.count(name) > 1]:
        raise InputError(f"found the column {twice[0]!r} twice; rename one", path, line)
    return line, header


def _warn_of_lookalikes(path: Path, names: set[str]) -> None:
    """A name retyped in one row would silently become one more instance or algorithm."""
    spellings: dict[str, str] = {}
    for name in sorted(names):
        first = spellings.setdefault("".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip("."), name)
        if first != name:
            _warn(f"{path}: {quoted(first)} and {quoted(name)} count as two names; if they are one, spell them alike")
            return


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
