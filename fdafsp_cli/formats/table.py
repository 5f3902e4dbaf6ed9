"""The instance table format: one row for each job and machine."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.cells import plain_cell
from fdafsp_cli.formats.columns import Table, find_table
from fdafsp_cli.formats.decimals import DecimalMarks
from fdafsp_cli.formats.times import TimeReader, quoted
from fdafsp_cli.model.instance import ASSEMBLY, Instance, check_size


class NoFactoriesError(InputError):
    """The table leaves the number of factories to whoever reads it."""


def read_table_instance(path: Path, factories: int | None = None) -> Instance:
    table = find_table(path)
    operations = _operations(table)
    jobs = list(dict.fromkeys(job for job, _ in operations))
    machines = list(dict.fromkeys(machine for _, machine in operations if machine != ASSEMBLY))
    _check_routes(table, operations, machines)
    if factories is None:
        factories = _factories(table)
    try:
        check_size(len(jobs), len(machines), factories)
    except InputError as error:
        raise InputError(str(error), path) from None
    machines.append(ASSEMBLY)
    job_index, machine_index = ({name: index for index, name in enumerate(names)} for names in (jobs, machines))
    columns = (*table.setup_columns, *table.time_columns)
    marks = DecimalMarks((table.cell(row, column) for row in table.rows for column in columns), table.sheet.delimiter)
    reader = TimeReader()
    times = np.zeros((len(jobs), len(machines), 2, 3), np.int64)
    for (job, machine), row in operations.items():
        setup_and_time = times[job_index[job], machine_index[machine]]
        if any(table.cell(row, column) for column in table.setup_columns):
            setup_and_time[0] = _triple(table, row, table.setup_columns, marks, reader)
        setup_and_time[1] = _triple(table, row, table.time_columns, marks, reader)
    _warn_of_gaps(table, operations, jobs, machines)
    if marks.assumption:
        _warn(table, marks.assumption)
    return reader.instance(path, factories, times, jobs, machines)


def tidy_name(name: str) -> str:
    """One spelling for names that look the same: single spaces, and composed accents."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _name(table: Table, row: int, column: str) -> str:
    if not (name := table.cell(row, column)):
        raise table.error(f"found no name; expected a {column} in every row", row, column)
    return tidy_name(plain_cell(name))


def _operations(table: Table) -> dict[tuple[str, str], int]:
    """The row of each job and machine."""
    operations: dict[tuple[str, str], int] = {}
    spellings: dict[str, tuple[str, int]] = {}
    for row in table.rows:
        job, machine = _name(table, row, "job"), _name(table, row, "machine")
        machine = ASSEMBLY if machine.casefold() == ASSEMBLY else machine
        # Jobs `a` and `A` need an assembly row each, but a mistyped machine would silently become one more machine.
        name, first = spellings.setdefault(machine.casefold().replace(" ", ""), (machine, row))
        if name != machine:
            cause = f"found {quoted(machine)}, but {quoted(name)} in row {first}; spell one machine one way"
            raise table.error(cause, row, "machine")
        if (first := operations.setdefault((job, machine), row)) != row:
            cause = f"found job {quoted(job)} on {quoted(machine)} again, after row {first}; expected one row for it"
            raise table.error(cause, row)
    return operations


def _check_routes(table: Table, operations: dict[tuple[str, str], int], machines: list[str]) -> None:
    for (job, _), row in operations.items():
        if (job, ASSEMBLY) not in operations:
            raise table.error(f"job {quoted(job)} has no row for the machine '{ASSEMBLY}'; every job needs one", row)
    if not machines:
        raise InputError(f"found only '{ASSEMBLY}' rows; expected at least one fabrication machine", table.path)


def _factories(table: Table) -> int:
    rows = [row for row in table.rows if "factories" in table.columns and table.cell(row, "factories")]
    if not rows:
        raise NoFactoriesError("found no number of factories; add a 'factories' column or --factories", table.path)
    factories = 0
    for row in rows:
        cell = table.cell(row, "factories")
        if not (whole := re.fullmatch(r"0*([1-9]\d{0,17})(?:[.,]0+)?", cell)):
            raise table.error(f"found {quoted(cell)}; expected a whole number, 1 or more", row, "factories")
        if factories not in (0, int(whole[1])):
            raise table.error(f"found {cell}, but {factories} in row {rows[0]}; expected one value", row, "factories")
        factories = int(whole[1])
    return factories


def _triple(table: Table, row: int, columns: tuple[str, ...], marks: DecimalMarks, reader: TimeReader) -> Iterable[int]:
    numbers = []
    for column in columns:
        cell = table.cell(row, column)
        try:
            numbers.append(marks.with_point(cell))
            reader.number(numbers[-1])
        except InputError as error:
            raise table.error(str(error), row, column) from None
    try:
        return reader.triple(numbers)
    except InputError as error:
        raise table.error(str(error), row, *columns) from None


def _warn_of_gaps(table: Table, operations: dict[tuple[str, str], int], jobs: list[str], machines: list[str]) -> None:
    if absent := len(jobs) * len(machines) - len(operations):
        job, machine = next((job, machine) for job in jobs for machine in machines if (job, machine) not in operations)
        _warn(
            table,
            f"no row for {absent:,} of the {len(jobs) * len(machines):,} pairs of job and machine, such as "
            f"{quoted(job)} on {quoted(machine)}; such a job needs nothing from that machine",
        )
    blank = [row for row in table.rows if not any(table.cell(row, column) for column in table.setup_columns)]
    if table.setup_columns and blank:
        _warn(table, f"the setup is empty in {len(blank):,} of the rows, first in row {blank[0]}; it was read as 0")


def _warn(table: Table, message: str) -> None:
    warnings.warn(f"{table.path}: {message}", InputWarning, stacklevel=3)
