"""Reads runs.csv for analysis: our own, or another program's with just the six needed columns."""

import contextlib
import csv
import io
import itertools
import re
import unicodedata
import warnings
from decimal import Decimal, InvalidOperation
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.cells import Sheet, plain_cell, read_sheets
from fdafsp_cli.formats.decimals import DecimalMarks
from fdafsp_cli.formats.decoding import read_bytes
from fdafsp_cli.formats.times import quoted
from fdafsp_cli.model.instance import MAX_DECIMALS, MAX_TOTAL_TICKS

RUNS_FILE = "runs.csv"
WAITING_FILE = "runs.csv.waiting"  # rows that were made while another program held runs.csv
SCALE = 10**MAX_DECIMALS

_PARTS = ("low", "likely", "high")
_NEEDED = ("instance", "algorithm", "run", *_PARTS)
_OPTIONAL = ("cpu", "trace", "maxrule")
_OUR_HEADER = b"instance,algorithm,run,seed,low,likely,high,expected,"
_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

Triple = tuple[int, ...]


class Run(NamedTuple):
    instance: str
    algorithm: str
    number: int
    makespan: Triple  # in millionths, which also rounds away another program's floating-point noise
    cpu: str
    trace: str


def visible(name: str) -> str:
    """A name on one line, with control characters spelt out."""
    name = unicodedata.normalize("NFC", name.strip().replace("\N{NO-BREAK SPACE}", " "))
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], name)


def folder_runs(folder: Path) -> list[Run]:
    """An experiment's runs, those that wait to be moved to its runs.csv included."""
    runs = read_runs_file(folder / RUNS_FILE)
    if (waiting := folder / WAITING_FILE).exists():
        there = {run[:3] for run in runs}
        runs += [run for run in read_runs_file(waiting) if run[:3] not in there]
    return runs


def read_runs_file(path: Path, content: bytes | None = None) -> list[Run]:
    """Each run once, of the file or of `content` in its place. A last row that was cut short is left out."""
    sheet, unterminated = _read_sheet(path, read_bytes(path) if content is None else content)
    rows = [(line, row) for line, row in enumerate(sheet.rows, 1) if any(row)]
    if not rows:
        return []
    first, header = _find_header(path, rows)
    rows = [(line, row) for line, row in rows if line > first and row != header]  # joined files repeat the header
    parser = _Parser(header, [row for _, row in rows], sheet.delimiter)
    found: dict[tuple[str, str, int], tuple[int, Run]] = {}
    repeats = []
    for line, row in rows:
        maybe_torn = unterminated and line == rows[-1][0]
        if maybe_torn and len(row) < len(header):
            _warn(f"{path}, line {line}: the last row is cut short, and was left out")
            break
        try:
            run = parser.parse(row)
        except InputError as error:
            raise InputError(str(error), path, line) from None
        earlier_line, earlier = found.setdefault(run[:3], (line, run))
        if earlier.makespan != run.makespan:
            cause = (
                f"found run {run.number} of {quoted(run.algorithm)} on {quoted(run.instance)} again, with another "
                f"makespan than in line {earlier_line}; remove one of the rows, or give it its own run number"
            )
            raise InputError(cause, path, line)
        if earlier_line != line:
            repeats.append(line)
    if repeats:
        _warn(f"{path}, line {repeats[0]}: a repeated run counts once (repeated rows: {len(repeats):,})")
    _warn_of_lookalikes(path, {instance for instance, _, _ in found})
    _warn_of_lookalikes(path, {algorithm for _, algorithm, _ in found})
    if parser.marks.assumption:
        _warn(f"{path}: {parser.marks.assumption}")
    return [run for _, run in found.values()]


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


def _key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _find_header(path: Path, rows: list[tuple[int, list[str]]]) -> tuple[int, list[str]]:
    """The header may be under a title."""
    line, header = max(rows[:100], key=lambda numbered: len({*map(_key, numbered[1])} & {*_NEEDED}))
    keys = [_key(title) for title in header]
    if missing := [name for name in _NEEDED if name not in keys]:
        cause = f"found {quoted(','.join(header))}, without {', '.join(missing)}; expected the columns"
        raise InputError(f"{cause} {','.join(_NEEDED)}", path, line)
    if twice := [name for name in _NEEDED if keys.count(name) > 1]:
        raise InputError(f"found the column {twice[0]!r} twice; rename one", path, line)
    return line, header


class _Parser:
    """Reads the rows of one file. Its errors give the cause, and the caller adds the place."""

    def __init__(self, header: list[str], rows: list[list[str]], delimiter: str) -> None:
        keys = [_key(title) for title in header]
        self._width = len(header)
        self._padding = [""] * (len(header) + 1)  # for short rows, and for absent columns, which read the last cell
        self._cells = itemgetter(*(keys.index(name) if name in keys else -1 for name in (*_NEEDED, *_OPTIONAL)))
        places = [keys.index(part) for part in _PARTS]
        self.marks = DecimalMarks({row[place] for row in rows for place in places if place < len(row)}, delimiter)
        self._rule = ""
        # Most cells repeat, so each spelling is read once.
        self._name = cache(lambda cell: visible(plain_cell(cell)))
        self._number = cache(_run_number)
        self._part = cache(self._millionths)

    def parse(self, row: list[str]) -> Run:
        if any(row[self._width :]):
            raise InputError(f"found {len(row)} cells under a header of {self._width}; quote cells with a delimiter")
        cells = self._cells(row + self._padding)
        instance, algorithm, number, *parts, cpu, trace, rule = cells
        if not all(cells[: len(_NEEDED)]):
            raise InputError(f"found nothing in the column {_NEEDED[cells.index('')]}; fill it in, or remove the row")
        makespan = tuple(map(self._part, _PARTS, parts))
        if not makespan[0] <= makespan[1] <= makespan[2]:
            raise InputError(f"found the makespan ({', '.join(parts)}); expected low <= likely <= high")
        self._rule = self._rule or rule
        if rule and rule.casefold() != self._rule.casefold():
            raise InputError(
                f"found the max rule {quoted(rule)} after {quoted(self._rule)}; results under two rules cannot be "
                "compared, so give each rule its own folder"
            )
        return Run(self._name(instance), self._name(algorithm), self._number(number), makespan, self._name(cpu), trace)

    def _millionths(self, column: str, cell: str) -> int:
        try:
            value = Decimal(self.marks.with_point(cell))
            if 0 <= value <= MAX_TOTAL_TICKS:
                return round(value * SCALE)
        except InvalidOperation:
            pass
        raise InputError(f"found {quoted(cell)} in the column {column}; expected a number from 0 to 2^58")


def _run_number(cell: str) -> int:
    if whole := re.fullmatch(r"'?([0-9]{1,30})(?:[.,]0+)?", cell):
        return int(whole[1])
    raise InputError(f"found the run {quoted(cell)}; expected a whole number")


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
