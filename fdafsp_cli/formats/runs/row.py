"""One row of runs.csv, however its titles and numbers are spelt."""

import contextlib
import math
import re
import unicodedata
import warnings
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cells import plain_cell
from fdafsp_cli.formats.sheets.decimals import DecimalMarks
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import MAX_DECIMALS

SCALE = 10**MAX_DECIMALS
FIRST_COLUMNS = (  # an experiment that release 0.1.0 began keeps just these
    *("instance", "algorithm", "run", "seed", "low", "likely", "high", "expected", "evaluations", "cpu_seconds"),
    *("status", "machine", "cpu", "trace", "schedule"),
)
COLUMNS = (*FIRST_COLUMNS, "best_evaluations", "best_seconds", "objective")
BORROWING_COLUMNS = (*COLUMNS[:-1], "borrowed", "budget_factor", "speed_samples", COLUMNS[-1])

_TITLES = {title.replace("_", ""): title for title in (*BORROWING_COLUMNS, "max_rule")}
_PARTS = ("low", "likely", "high")
NEEDED = ("instance", "algorithm", "run", *_PARTS)
_OPTIONAL = ("cpu", "maxrule", "objective")
_MOST_VALUE = 10**40  # past any sum of weighted times
_ROUNDING = 2  # of a score, from reading its three parts to six decimals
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

    def amount(self, column: str) -> float:
        """The number in an optional column, with a decimal point or comma; NaN where there is none."""
        number = _decimal(self.cell(column).removeprefix("'").replace(",", "."))
        return math.nan if number is None else float(number)

    @property
    def budget_factor(self) -> float:
        """How many times the experiment's budget this run had, to make up for its machine's speed."""
        return factor if (factor := self.amount("budget_factor")) > 0 else 1.0


def visible(name: str) -> str:
    """A name on one line, with control characters spelt out."""
    name = unicodedata.normalize("NFC", name.strip().replace("\N{NO-BREAK SPACE}", " "))
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], name)


def title_key(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


class RowParser:
    """Reads the rows of one file. Its errors give the cause, and the caller adds the place."""

    def __init__(self, header: list[str], rows: list[list[str]], delimiter: str, objective: Objective | None) -> None:
        keys = [title_key(title) for title in header]
        self._width = len(header)
        self._header = _places(header)
        self._padding = [""] * (len(header) + 1)  # for short rows, and for absent columns, which read the last cell
        self._cells = itemgetter(*(keys.index(name) if name in keys else -1 for name in (*NEEDED, *_OPTIONAL)))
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
        if not all(cells[: len(NEEDED)]):
            raise InputError(f"found nothing in the column {NEEDED[cells.index('')]}; fill it in, or remove the row")
        objective = self._one_objective(stated)
        value = tuple(map(self._part, _PARTS, parts))
        if not value[0] <= value[1] <= value[2] or (value[0] < 0 and rank_key(value)[0] < -_ROUNDING):
            expected = "low <= likely <= high" + ", and an expected value of 0 or more" * (value[0] < 0)
            raise InputError(f"found the {objective.noun} ({', '.join(parts)}); expected {expected}")
        self._rule = self._rule or rule
        if rule and rule != self._rule and title_key(rule) != title_key(self._rule):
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
    stated = next((each for each in Objective if title_key(cell) in (each, title_key(each.noun))), None)
    if not stated and cell[:1].isalpha():
        cause = f"the objective {quoted(cell)} is not makespan, completion or tardiness, and was ignored"
        warnings.warn(cause, InputWarning, stacklevel=2)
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
        places.setdefault(_TITLES.get(title_key(title), title), place)
    return places
