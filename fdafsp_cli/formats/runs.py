"""Reads runs.csv for analysis: our own, or another program's with just the six needed columns."""

import contextlib
import csv
import io
import itertools
import re
import unicodedata
import warnings
from decimal import Decimal
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.cells import Sheet, plain_cell, read_sheets
from fdafsp_cli.formats.decimals import DecimalMarks
from fdafsp_cli.formats.decoding import read_bytes
from fdafsp_cli.formats.times import quoted
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.instance import MAX_DECIMALS
from fdafsp_cli.model.objective import Objective

RUNS_FILE = "runs.csv"
WAITING_FILE = "runs.csv.waiting"  # rows that were made while another program held runs.csv
SCALE = 10**MAX_DECIMALS
FIRST_COLUMNS = (  # an experiment that release 0.1.0 began keeps just these
    *("instance", "algorithm", "run", "seed", "low", "likely", "high", "expected", "evaluations", "cpu_seconds"),
    *("status", "machine", "cpu", "trace", "schedule"),
)
COLUMNS = (*FIRST_COLUMNS, "objective")

_TITLES = {title.replace("_", ""): title for title in (*COLUMNS, "max_rule")}
_PARTS = ("low", "likely", "high")
_NEEDED = ("instance", "algorithm", "run", *_PARTS)
_OPTIONAL = ("cpu", "maxrule", "objective")
_MOST_VALUE = 10**40  # past any sum of weighted times
_ROUNDING = 2  # of a score, from reading its three parts to six decimals
_OUR_HEADER = b"instance,algorithm,run,seed,low,likely,high,expected,"
_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

Triple = tuple[int, ...]


class Run(NamedTuple):
    instance: str
    algorithm: str
    number: int
    value: Triple  # the objective's, in millionths, which also rounds away another program's floating-point noise
    objective: Objective
    cpu: str
    line: int
    header: dict[str, int]  # each column's place, by its title
    row: list[str]

    def cell(self, column: str) -> str:
        """Empty where the file lacks that column."""
        place = self.header.get(column)
        return self.row[place] if place is not None and place < len(self.row) else ""


def visible(name: str) -> str:
    """A name on one line, with control characters spelt out."""
    name = unicodedata.normalize("NFC", name.strip().replace("\N{NO-BREAK SPACE}", " "))
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], name)


def folder_runs(folder: Path, objective: Objective | None = None) -> list[Run]:
    """An experiment's runs, those that wait to be moved to its runs.csv included."""
    runs = read_runs_file(folder / RUNS_FILE, objective)
    if (waiting := folder / WAITING_FILE).exists():
        there = {run[:3] for run in runs}
        runs += [run for run in read_runs_file(waiting, objective) if run[:3] not in there]
    return runs


def read_runs_file(path: Path, objective: Objective | None = None, *, content: bytes | None = None) -> list[Run]:
    """Each run once, of the file or of `content` in its place. A last row that was cut short is left out.

    `objective` is the one that experiment.json names. Without it, a column of that name tells, or else it is makespan.
    """
    sheet, unterminated = _read_sheet(path, read_bytes(path) if content is None else content)
    rows = [(line, row) for line, row in enumerate(sheet.rows, 1) if any(row)]
    if not rows:
        return []
    first, header = _find_header(path, rows)
    rows = [(line, row) for line, row in rows if line > first and row != header]  # joined files repeat the header
    parser = _Parser(header, [row for _, row in rows], sheet.delimiter, objective)
    found: dict[tuple[str, str, int], Run] = {}
    repeats = []
    for line, row in rows:
        maybe_torn = unterminated and line == rows[-1][0]
        if maybe_torn and _is_torn(header, row):
            _warn(f"{path}, line {line}: the last row is cut short, and was left out")
            break
        try:
            run = parser.parse(line, row)
        except InputError as error:
            raise InputError(str(error), path, line) from None
        earlier = found.setdefault(run[:3], run)
        if earlier.value != run.value:
            cause = (
                f"found run {run.number} of {quoted(run.algorithm)} on {quoted(run.instance)} again, with another "
                f"{run.objective.noun} than in line {earlier.line}; remove one row, or give it its own run number"
            )
            raise InputError(cause, path, line)
        if earlier is not run:
            repeats.append(line)
    if repeats:
        _warn(f"{path}, line {repeats[0]}: a repeated run counts once (repeated rows: {len(repeats):,})")
    _warn_of_lookalikes(path, {instance for instance, _, _ in found})
    _warn_of_lookalikes(path, {algorithm for _, algorithm, _ in found})
    if parser.marks.assumption:
        _warn(f"{path}: {parser.marks.assumption}")
    return list(found.values())


def _is_torn(header: list[str], row: list[str]) -> bool:
    cut_names = {name[:end] for name in Objective for end in range(len(name))}
    return len(row) < len(header) or (tuple(header) == COLUMNS and row[-1] in cut_names)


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

    def __init__(self, header: list[str], rows: list[list[str]], delimiter: str, objective: Objective | None) -> None:
        keys = [_key(title) for title in header]
        self._width = len(header)
        self._header = _places(header)
        self._padding = [""] * (len(header) + 1)  # for short rows, and for absent columns, which read the last cell
        self._cells = itemgetter(*(keys.index(name) if name in keys else -1 for name in (*_NEEDED, *_OPTIONAL)))
        places = [keys.index(part) for part in _PARTS]
        self.marks = DecimalMarks({row[place] for row in rows for place in places if place < len(row)}, delimiter)
        self._rule, self._objective = "", objective
        # Most cells repeat, so each spelling is read once.
        self._name = cache(lambda cell: visible(plain_cell(cell)))
        self._number = cache(_run_number)
        self._stated = cache(_stated_objective)
        self._part = cache(self._millionths)

    def parse(self, line: int, row: list[str]) -> Run:
        if any(row[self._width :]):
            raise InputError(f"found {len(row)} cells under a header of {self._width}; quote cells with a delimiter")
        cells = self._cells(row + self._padding)
        instance, algorithm, number, *parts, cpu, rule, stated = cells
        if not all(cells[: len(_NEEDED)]):
            raise InputError(f"found nothing in the column {_NEEDED[cells.index('')]}; fill it in, or remove the row")
        objective = self._one_objective(stated)
        value = tuple(map(self._part, _PARTS, parts))
        if not value[0] <= value[1] <= value[2] or (value[0] < 0 and rank_key(value)[0] < -_ROUNDING):
            expected = "low <= likely <= high" + ", and an expected value of 0 or more" * (value[0] < 0)
            raise InputError(f"found the {objective.noun} ({', '.join(parts)}); expected {expected}")
        self._rule = self._rule or rule
        if rule and rule != self._rule and _key(rule) != _key(self._rule):
            raise InputError(
                f"found the max rule {quoted(rule)} after {quoted(self._rule)}; results under two rules cannot be "
                "compared, so give each rule its own folder"
            )
        names = self._name(instance), self._name(algorithm)
        return Run(*names, self._number(number), value, objective, self._name(cpu), line, self._header, row)

    def _one_objective(self, cell: str) -> Objective:
        stated = self._stated(cell)
        self._objective = self._objective or stated or Objective.MAKESPAN
        if stated and stated is not self._objective:
            cause = f"found the objective {stated} in an experiment on {self._objective}"
            raise InputError(f"{cause}; two objectives cannot be compared, so give each its own folder")
        return self._objective

    def _millionths(self, column: str, cell: str) -> int:
        found = f"found {quoted(cell)} in the column {column}"
        if (value := _decimal(self.marks.with_point(cell.replace("\N{MINUS SIGN}", "-")))) is None:
            raise InputError(f"{found}; expected a number, at most 10^40")
        if value < 0 and self._objective is not Objective.TARDINESS:
            raise InputError(f"{found}; expected 0 or more. For a tardiness, add a column objective that says so")
        return round(value * SCALE)


def _stated_objective(cell: str) -> Objective | None:
    """Another program's column of that name may hold numbers."""
    stated = next((each for each in Objective if _key(cell) in (each, _key(each.noun))), None)
    if not stated and cell[:1].isalpha():
        _warn(f"the objective {quoted(cell)} is not makespan, completion or tardiness, and was ignored")
    return stated


def _run_number(cell: str) -> int:
    number = _decimal(cell.removeprefix("'").replace(",", "."))
    if number is None or number < 0 or number != int(number):
        raise InputError(f"found the run {quoted(cell)}; expected a whole number")
    return int(number)


def _decimal(text: str) -> Decimal | None:
    with contextlib.suppress(ArithmeticError):
        if abs(number := Decimal(text)) <= _MOST_VALUE:
            return number
    return None


def _places(header: list[str]) -> dict[str, int]:
    """The first column of each title, with our own titles spelt as we do."""
    places: dict[str, int] = {}
    for place, title in enumerate(header):
        places.setdefault(_TITLES.get(_key(title), title), place)
    return places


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
