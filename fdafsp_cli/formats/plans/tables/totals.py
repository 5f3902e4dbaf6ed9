"""Rows of totals, told from jobs and machines with such names by their label and their arithmetic."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key, words
from fdafsp_cli.formats.plans.messages.notes import Notes, row_numbers
from fdafsp_cli.formats.plans.tables.rows import Operation, rows_by_stage
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.durations import Durations
from fdafsp_cli.formats.plans.values.labels import is_total_label, mentions_total, without_total
from fdafsp_cli.formats.plans.values.times import quoted

_ROUNDING = 0.005  # how far a displayed total may be from the sum, as a share of it
_NEARLY = 0.8  # how near to the sum a row named Total may be a stale one


@dataclass
class _Tally:
    count: int = 0
    setup: int = 0
    time: int = 0
    longest: int = 0

    def add(self, setup: int, time: int) -> None:
        self.count, self.setup, self.time = self.count + 1, self.setup + setup, self.time + time
        self.longest = max(self.longest, time)

    def gives(self, time: int, *, mean: bool) -> bool:
        sums = (self.time / self.count,) if mean else (self.time, self.time + self.setup)
        return any(abs(time - each) <= each * _ROUNDING * (1 + mean) for each in sums)

    def nearly_gives(self, time: int) -> bool:
        return self.count > 1 and max(self.longest, _NEARLY * self.time) < time < (self.time + self.setup) / _NEARLY


class _Evidence(NamedTuple):
    parts: int  # how many times add up to a row's; 0 if none do
    unreadable: bool
    near: bool  # enough to the sum to be a total that is out of date


def drop_totals(table: Table, operations: list[Operation]) -> list[Operation]:
    labels = {name for operation in operations for name in (operation.job, operation.machine)}
    labels = {name for name in labels if not name or mentions_total(name)}
    suspects: dict[tuple[str, str], list[Operation]] = defaultdict(list)
    for operation in operations:
        if operation.machine in labels:
            suspects["machine", operation.machine].append(operation)
        elif operation.job in labels:
            suspects["job", operation.job].append(operation)
    if not suspects:
        return operations
    sums = _Sums(table, operations, labels)
    totals: set[Operation] = set()
    for (role, name), group in suspects.items():
        if not name:
            totals.update(operation for operation in group if sums.is_unnamed_total(operation, role))
        elif sums.is_total(role, name, group):
            totals.update(group)
    kept = [operation for operation in operations if operation not in totals]
    kept_rows = {operation.row for operation in kept}
    if rows := {operation.row for operation in totals} - kept_rows:
        table.notes.remark(f"skipped the totals in {row_numbers(rows)}")
    if table.columns.wide:
        stages = {operation.stage for operation in kept}
        table.columns.stages = [stage for stage in table.columns.stages if stage in stages] or table.columns.stages
    return kept


class _Sums:
    """The sums that a total could be: of a job, a machine, a factory, the rows since the last total, or all."""

    def __init__(self, table: Table, operations: list[Operation], labels: set[str]) -> None:
        self._table = table
        ordinary = [each for each in operations if each.job not in labels and each.machine not in labels]
        self._rows: dict[str | None, list[int]] = defaultdict(list)  # the ordinary ones of each job, and of all
        for each in ordinary:
            self._rows[each.job].append(each.row)
            self._rows[None].append(each.row)
        self._durations = Durations(table, rows_by_stage(table, ordinary), Notes())
        self._names = {" ".join(words(name)): name for name in {name for each in ordinary for name in each[1:3]}}
        self._jobs = {each.job for each in operations if each.job and each.machine not in labels}
        self._tallies: dict[tuple[object, ...], _Tally] = defaultdict(_Tally)
        self._blocks: dict[Operation, int] = {}
        block, ended = 0, False
        for operation in operations:
            if operation.job in labels or operation.machine in labels:
                self._blocks[operation], ended = block, True
            else:
                block, ended = block + ended, False
                setup, time = self._likely(operation)
                for key in self._keys(operation, block, counts=True):
                    self._tallies[key].add(setup, time)

    def _keys(self, operation: Operation, block: int, *, counts: bool) -> list[tuple[object, ...]]:
        factory = self._table.raw(operation.row, self._table.columns.roles.get("factory"))
        job, machine = operation.job, operation.machine
        keys: list[tuple[object, ...]] = [("job", job), ("machine", machine), ("all",), ("block", block)]
        keys.append(("block", block, machine))
        if factory:
            keys += [("job", job, factory), ("machine", machine, factory)]
        return keys if counts and loose_key(machine) in ASSEMBLY_NAMES else [*keys, ("fabrication", job)]

    def _likely(self, operation: Operation) -> tuple[int, int]:
        row, stage = operation.row, operation.stage
        return self._durations.triple(row, stage.setup, setup=True)[1], self._durations.triple(row, stage.time)[1]

    def _evidence(self, operation: Operation, role: str) -> _Evidence:
        try:
            time = self._durations.triple(operation.row, operation.stage.time)[1]
        except InputError:  # such as a formula without a saved value
            return _Evidence(0, unreadable=True, near=False)
        keys = self._keys(operation, self._blocks[operation], counts=False)
        mean = bool({"average", "avg", "mean"} & {*words(operation.job), *words(operation.machine)})
        keys.append(("machine", self._names.get(without_total(operation.machine))))  # as in `Saw total`
        tallies = [self._tallies[key] for key in keys if key in self._tallies]
        parts = max((tally.count for tally in tallies if tally.gives(time, mean=mean)), default=0)
        own = self._tallies.get(("job", operation.job) if role == "machine" else ("machine", operation.machine))
        near = own.nearly_gives(time) and not mean if own else operation.job not in self._jobs
        return _Evidence(parts, unreadable=False, near=near and self._is_at_edge(operation, role))

    def _is_at_edge(self, operation: Operation, role: str) -> bool:
        """A total stands after what it adds up, or else before it."""
        rows = self._rows[operation.job if role == "machine" else None]
        return not rows or not rows[0] < operation.row < rows[-1]

    def is_unnamed_total(self, operation: Operation, role: str) -> bool:
        """A row without a machine or a job is a total if a cell says so, or if it adds up."""
        job = self._table.raw(operation.row, self._table.columns.roles["job"])
        # Beside a real job, even one named Total Pump, only a clear label counts: its machine may just be missing.
        says_so = is_total_label if job in self._jobs else mentions_total
        return any(map(says_so, self._table.sheet.rows[operation.row - 1])) or self._evidence(operation, role).parts > 1

    def is_total(self, role: str, name: str, group: list[Operation]) -> bool:
        evidence = [self._evidence(operation, role) for operation in group]
        label = is_total_label(name, self._names if role == "machine" else ())
        if label and all(each.parts or each.unreadable for each in evidence):
            return True
        row, column = group[0].row, self._table.columns.roles.get(role, group[0].stage.time[0])
        cure = f"delete it if it is a total, or else give the {role} another name"
        if not label and all(each.parts > 1 for each in evidence):
            raise self._table.error(f"found {quoted(name)}, whose times are the sums of others; {cure}", row, column)
        mostly_sums = 2 * sum(each.parts > 1 for each in evidence) >= len(evidence)
        closes_matrix = self._table.columns.wide and row >= max(self._rows[None], default=0)
        if label and (mostly_sums or closes_matrix or all(each.near for each in evidence)):
            raise self._table.error(f"found {quoted(name)}, which is not the sum of the others; {cure}", row, column)
        if label:
            self._table.notes.doubt(f"{quoted(name)} is no sum of other rows, so it was read as a {role}; {cure}")
        return False
