"""Changeovers in the text format: a heading such as `changeover machine 2`, then a row for each family."""

import re
from array import array
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.values.times import quoted, ticks_text
from fdafsp_cli.model.changeovers import Changeovers, check_matrix_size
from fdafsp_cli.model.instance import ASSEMBLY, Instance

_HEADING = re.compile(rf"(?:factory\s+(\d{{1,9}})\s*)?(?:machine\s+(\d{{1,9}})|(?:machine\s+)?({ASSEMBLY}))?", re.I)
_START = re.compile(r"start\b[\s:]*", re.IGNORECASE)
_TRIPLE_BYTES = 24


class _Matrix(NamedTuple):
    factory: int | None  # None for all
    machine: int | None
    rows: "array[int]"
    start: "array[int]"

    def covers(self, other: "_Matrix") -> bool:
        return self.factory in (None, other.factory) and self.machine in (None, other.machine)


class Matrices:
    """Takes the lines in turn. Of the matrices that match a machine, the first holds."""

    def __init__(self) -> None:
        self._all: list[_Matrix] = []
        self._families = 0

    def __bool__(self) -> bool:
        return bool(self._all)

    def open(self, heading: str, families: int, machines: int) -> None:
        self._check_complete()
        found = _HEADING.fullmatch(heading)
        if not found or (found[2] and not 1 <= int(found[2]) <= machines):
            expected = f"nothing, or 'factory N', or 'machine 1' to 'machine {machines}' or '{ASSEMBLY}', or both"
            raise InputError(f"found {quoted(heading)} after 'changeover'; expected {expected}")
        machine = machines if found[3] else int(found[2]) - 1 if found[2] else None
        matrix = _Matrix(int(found[1]) - 1 if found[1] else None, machine, array("q"), array("q"))
        if any(earlier.covers(matrix) for earlier in self._all):
            raise InputError("found changeovers for machines that already have some; the first that matches holds")
        check_matrix_size(families, machines=len(self._all) + 1)
        self._families = families
        self._all.append(matrix)

    def add(self, line: str, times: Callable[[str, int], bytes]) -> None:
        """`times` reads a row that should have so many."""
        matrix, count = self._all[-1], self._families
        start = _START.match(line)
        row = times(line[start.end() :] if start else line, count)
        if len(row) != count * _TRIPLE_BYTES:
            raise InputError(f"found {len(row) // _TRIPLE_BYTES} changeovers; expected {count}, one to each family")
        if matrix.start if start else len(matrix.rows) == 3 * count**2:
            raise InputError(f"found too many rows of changeovers; expected {count}, and at most one after 'start'")
        (matrix.start if start else matrix.rows).frombytes(row)

    def _check_complete(self) -> None:
        if self._all and (rows := len(self._all[-1].rows) // (3 * self._families)) < self._families:
            raise InputError(f"the changeovers end after {rows} rows; expected {self._families}, one from each family")

    def changeovers(self, family: list[int], factories: int, machines: int) -> Changeovers | None:
        if not self._all:
            return None
        self._check_complete()
        named = [each.factory for each in self._all if each.factory is not None]
        for factory in (factory for factory in named if factory not in range(factories)):
            raise InputError(f"found changeovers for factory {factory + 1}; expected 1 to {factories}")
        count, copies = self._families, factories if named else 1
        stages = machines + 1 if any(each.machine is not None for each in self._all) else 1
        check_matrix_size(count, copies, stages)
        time = np.zeros((copies, stages, count + 1, count, 3), np.int64)
        for each in reversed(self._all):
            place = tuple(slice(None) if at is None else at for at in (each.factory, each.machine))
            time[place] = np.reshape(each.rows + (each.start or array("q", [0] * 3 * count)), time.shape[2:])
        return Changeovers(np.array(family), np.moveaxis(time, 1, 3))


def matrix_lines(instance: Instance) -> Iterator[str]:
    if instance.changeovers is None:
        return
    time = np.moveaxis(instance.changeovers.time, 3, 1)
    stages = [*(f" machine {number + 1}" for number in range(instance.machines)), f" {ASSEMBLY}"]
    for factory, machine in np.ndindex(time.shape[:2]):
        yield "changeover" + f" factory {factory + 1}" * (len(time) > 1) + stages[machine] * (time.shape[1] > 1)
        *rows, start = (
            "  ".join(_time_text(each, instance.scale) for each in row) for row in time[factory, machine].tolist()
        )
        yield from [*rows, f"start {start}"]


def _time_text(triple: list[int], scale: int) -> str:
    return ",".join(ticks_text(tick, scale) for tick in (triple[:1] if triple[0] == triple[2] else triple))
