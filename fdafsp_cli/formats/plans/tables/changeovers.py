"""Changeovers, from a list of from, to and time, or from a matrix with a column for each family."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT, rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key
from fdafsp_cli.formats.plans.messages.notes import row_numbers
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.durations import Durations
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import NumberCell
from fdafsp_cli.model.changeovers import MAX_CHANGEOVERS, Changeovers, check_matrix_size
from fdafsp_cli.wording import listed

_ANY = slice(None)
_WILDCARDS = ("", "*", "any", "all")
_UNSET, _STAYING = 0, -1  # in place of a time's number; both are free
_MOST_LISTED = 5


class _Names:
    """The families, machines or factories that a cell may name, as slices of their axis."""

    def __init__(self, names: Sequence[str], aliases: dict[str, int] | None = None) -> None:
        self.names = names
        keys = [loose_key(name) for name in names]
        counts = Counter(keys)
        self._loose = (aliases or {}) | {key: at for at, key in enumerate(keys) if key and counts[key] == 1}
        self._exact = dict.fromkeys(_WILDCARDS, _ANY) | {name: slice(at, at + 1) for at, name in enumerate(names)}
        self.unknown: dict[str, tuple[int, int]] = {}  # the first cell of each

    def find(self, name: str, row: int, column: int | None) -> slice | None:
        if name in self._exact:
            return self._exact[name]
        if (at := self._loose.get(loose_key(name))) is not None:
            return self._exact.setdefault(name, slice(at, at + 1))
        if name.lower() in _WILDCARDS:
            return _ANY
        if name != LEFT_OUT and column is not None:
            self.unknown.setdefault(name, (row, column))
        return None


class _Times:
    """Numbers the different times from 1, so that a matrix costs four bytes a cell while it is filled."""

    def __init__(self, table: Table, durations: Durations) -> None:
        self._table, self._durations = table, durations
        self._triples = array("q", (0, 0, 0))
        self._numbers: dict[tuple[int, ...], int] = {}
        self._known: dict[tuple[str, type, str], int] = {}  # by unit and cell

    def number(self, row: int, columns: tuple[int, ...]) -> int:
        triple = tuple(self._durations.triple(row, columns))
        if triple not in self._numbers:
            self._numbers[triple] = len(self._numbers) + 1
            self._triples.extend(triple)
        return self._numbers[triple]

    def numbers(self, row: int, stages: list[tuple[int, ...]]) -> Iterator[int]:
        """Of a matrix's row, in which an empty cell matches nothing."""
        cells, units, known = self._table.sheet.rows[row - 1], self._table.columns.units, self._known
        for columns in stages:
            cell = cells[at] if (at := columns[0]) < len(cells) else ""
            if len(columns) > 1 or type(cell) not in (str, NumberCell):
                yield self.number(row, columns) if any(self._table.raw(row, at) for at in columns) else _UNSET
            elif not cell:
                yield _UNSET
            else:
                key = units.get(at, ""), type(cell), cell
                yield known.get(key) or known.setdefault(key, self.number(row, columns))

    def triples(self, numbers: NDArray[np.int32]) -> NDArray[np.int64]:
        return np.frombuffer(self._triples, np.int64).reshape(-1, 3)[numbers.clip(_UNSET)]


def check_extent(table: Table) -> None:
    """Refuses a matrix past the limit before any of its cells is read."""
    if (cells := len(table.rows) * len(table.columns.stages)) > MAX_CHANGEOVERS:
        cause = f"found a matrix of {cells:,} changeovers; expected at most {MAX_CHANGEOVERS:,}"
        raise table.error(f"{cause}. Group the jobs into fewer families", table.header.last)


def read_changeovers(
    table: Table, times: Durations, families: Sequence[str], machines: Sequence[str], factories: Sequence[str]
) -> Changeovers:
    """In millionths of the plan's unit. `families` has one for each job, and assembly is the last of `machines`."""
    places = {name: at for at, name in enumerate(dict.fromkeys(families))}
    count, roles = len(places), table.columns.roles
    axes = {
        "factory": _Names(factories),
        "from": _Names(list(places), {"start": count}),
        "to": _Names(list(places)),
        "machine": _Names(machines, dict.fromkeys(ASSEMBLY_NAMES, len(machines) - 1)),
    }
    factory_count, machine_count = (
        len(axes[role].names) if role in roles and any(table.columns.cells(roles[role])) else 1
        for role in ("factory", "machine")
    )
    try:
        check_matrix_size(count, factory_count, machine_count)
    except InputError as error:
        raise table.error(f"{error}, with a column named family", table.header.last, roles["from"]) from None
    numbers = np.full((factory_count, count + 1, count, machine_count), _UNSET, np.int32)
    numbers[:, range(count), range(count)] = _STAYING
    distinct = _Times(table, times)
    _fill(table, numbers, axes, distinct)
    _report_names(table, axes)
    if unnamed := [quoted(name) for name, at in places.items() if (numbers[:, :, at] <= _UNSET).all()]:
        table.notes.remark(f"no row gives a changeover to {listed(unnamed, _MOST_LISTED)}, so that is free")
    return Changeovers(np.array([places[name] for name in families]), distinct.triples(numbers), tuple(places))


def _fill(table: Table, numbers: NDArray[np.int32], axes: dict[str, _Names], times: _Times) -> None:
    """The first row that matches holds. Only a row that names both families can make staying in one cost."""
    roles, stages = table.columns.roles, table.columns.stages
    targets = {} if "to" in roles else _matrix_columns(table, axes["to"])
    columns, used, overruled, starts = list(targets.values()), table.columns.used, [], []
    for row in table.rows:
        if not any(table.raw(row, at) for at in used):
            continue
        factory, before, after, machine = place = tuple(
            names.find(table.name(row, role), row, roles.get(role)) for role, names in axes.items()
        )
        given: NDArray[np.int32]
        if "to" in roles:
            given = np.array(times.number(row, stages[0].time), np.int32)
        else:
            given = np.zeros((numbers.shape[2], 1), np.int32)
            given[list(targets), 0] = list(times.numbers(row, columns))
        if None in place:
            continue
        matched = numbers[factory, before, after, machine]
        names_both = before != _ANY and (after != _ANY or "to" not in roles)
        free = (matched <= _UNSET if names_both else matched == _UNSET) & (given != _UNSET)
        if not free.any() and ((matched > _UNSET) & (given != _UNSET) & (matched != given)).any():
            overruled.append(row)
        elif before == _ANY and free[:, -1].any():
            starts.append(row)
        np.copyto(matched, given, where=free)
    if overruled:
        cause = f"the times in {row_numbers(overruled)} never apply, since the first row that matches holds"
        table.doubt(f"{cause}; move them above the rows that match too, or delete them", overruled[0], roles["from"])
    if starts:
        cure = "a row from start above it says otherwise"
        table.notes.remark(f"row {starts[0]} has no from, so it also holds for a machine's first job, unless {cure}")


def _matrix_columns(table: Table, families: _Names) -> dict[int, tuple[int, ...]]:
    """The columns of times for each family that the orders have."""
    columns: dict[int, tuple[int, ...]] = {}
    for stage in table.columns.stages:
        found = families.find(stage.machine, table.header.last, stage.time[0])
        if found and found != _ANY and columns.setdefault(found.start, stage.time) != stage.time:
            cause = f"found the family {quoted(stage.machine)} in two columns; leave one out, as with"
            raise table.error(f"{cause} {table.cure(stage.time[0])}", table.header.last, stage.time[0])
        if found == _ANY:
            cause = "found a column for any family; expected a list of from, to and time, in which to may be empty"
            raise table.error(cause, table.header.last, stage.time[0])
    return columns


def _report_names(table: Table, axes: dict[str, _Names]) -> None:
    def known(role: str) -> str:
        return listed(map(quoted, axes[role].names), _MOST_LISTED)

    for name, (row, column) in axes["factory"].unknown.items():
        cure = f"correct it, or leave its rows out with {rename_option(name)}"
        raise table.error(f"found the factory {quoted(name)}, but the plan has {known('factory')}; {cure}", row, column)
    for name, (row, column) in list(axes["machine"].unknown.items())[:_MOST_LISTED]:
        cause = f"no job uses the machine {quoted(name)}, so its changeovers were left out. The plan has"
        table.doubt(f"{cause} {known('machine')}; correct it, or confirm it with {rename_option(name)}", row, column)
    if unknown := axes["to"].unknown | axes["from"].unknown:
        names = sorted(unknown, key=unknown.__getitem__)
        noun = "family" if len(names) == 1 else "families"
        cause = (
            f"no order has the {noun} {listed(map(quoted, names), _MOST_LISTED)}, so those changeovers were left out"
        )
        table.doubt(f"{cause}. The orders have {known('to')}; check the spelling", *unknown[names[0]])
    if any(loose_key(name) == "start" for name in axes["from"].names):
        cause = (
            "a family is named start, so rows from start were not taken for a machine's first job; rename the family"
        )
        table.doubt(cause, table.header.last, table.columns.roles["from"])
