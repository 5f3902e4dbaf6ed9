"""The machines and factories that a table names, each in one spelling."""

import re
from collections import defaultdict

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.labels import DASHES
from fdafsp_cli.formats.plans.notes import counted
from fdafsp_cli.formats.plans.rows import Operation
from fdafsp_cli.formats.plans.source import Table
from fdafsp_cli.formats.plans.times import quoted
from fdafsp_cli.formats.plans.vocabulary import ASSEMBLY_NAMES, loose_key
from fdafsp_cli.model.instance import ASSEMBLY

_EVERY_FACTORY = {"all", "any", "both", "either", "*", *DASHES}
_LIST = re.compile(r"\s*(?:[,;/&+|]|\band\b|\bor\b)\s*")


class NoFactoriesError(InputError):
    """The table leaves the number of factories to whoever reads it."""


def name_assembly(table: Table, operations: list[Operation]) -> list[Operation]:
    """Another name, such as `Final assembly`, counts only where no machine is `assembly`."""
    machines = dict.fromkeys(operation.machine for operation in operations)
    names = [name for name in machines if name.casefold() == ASSEMBLY]
    if not names and len(names := [name for name in machines if loose_key(name) in ASSEMBLY_NAMES]) == 1:
        table.notes.remark(f"{quoted(names[0])} was taken as assembly")
    elif not any(name.casefold() == ASSEMBLY for name in names):
        names = []
    renamed = set(names) - {ASSEMBLY}
    operations = [each._replace(machine=ASSEMBLY) if each.machine in renamed else each for each in operations]
    _check_spellings(table, operations, "machine")
    return operations


def _check_spellings(table: Table, operations: list[Operation], role: str) -> None:
    """Jobs `a` and `A` need an assembly row each, but a mistyped machine would silently become one more machine.

    Names that differ in more than case and spaces, as `A` and `A'` do, are two machines if one job uses both.
    """
    firsts: dict[str, Operation] = {}
    jobs: dict[str, set[str]] = defaultdict(set)
    for operation in operations:
        firsts.setdefault(name := getattr(operation, role), operation)
        jobs[name].add(operation.job)
    alike: dict[str, list[str]] = defaultdict(list)
    for name, operation in firsts.items():
        for other in alike[loose_key(name) or name]:
            if name.casefold().replace(" ", "") == other.casefold().replace(" ", "") or not jobs[name] & jobs[other]:
                cause = f"found {quoted(name)}, but {quoted(other)} in row {firsts[other].row}"
                column = table.columns.roles.get(role, operation.stage.time[0])
                raise table.error(f"{cause}; spell one {role} one way", operation.row, column)
        alike[loose_key(name) or name].append(name)


def name_factories(table: Table, operations: list[Operation], given: int | None) -> tuple[list[Operation], int]:
    """The operations with their factories, if the table names any, and the number of factories."""
    count = _count(table, operations) if given is None else given
    column = table.columns.roles.get("factory")
    if not any(table.raw(operation.row, column) for operation in operations):
        return operations, _needed(table, count)
    assert column is not None
    if count and len({(operation.job, operation.machine) for operation in operations}) == len(operations):
        cure = "to keep each job to its factory, give no number of factories, in a column or by --factories"
        table.notes.doubt(f"the column {table.title(column)} was not read; {cure}")
        table.columns.dropped.add(column)
        return operations, count
    if "factory" in table.columns.clashes:
        raise table.error(table.columns.clashes["factory"], table.header.last)
    operations = [operation._replace(factory=_factory(table, operation.row)) for operation in operations]
    named = [operation for operation in operations if operation.factory]
    _check_spellings(table, named, "factory")
    _check_factories(table, operations, column)
    found = len({operation.factory for operation in named})
    if found and count not in (None, found):
        cause = f"found {counted(found, 'factory', 'factories')} by name, but the number {count}; give no number"
        raise table.error(f"{cause}, in a column or by --factories", named[0].row, column)
    return operations, found or _needed(table, count)


def _factory(table: Table, row: int) -> str:
    name = table.name(row, "factory")
    if name.casefold() not in _EVERY_FACTORY:
        return name
    table.notes.remark(f"the factory {quoted(name)} stands for all of them")
    return ""


def _check_factories(table: Table, operations: list[Operation], column: int) -> None:
    rows = {operation.factory: operation.row for operation in reversed(operations)}
    for name, row in rows.items():
        if len(parts := _LIST.split(name)) > 1 and any(part and part in rows for part in parts):
            cause = f"found several factories in {quoted(name)}; give each a row, or leave the cell empty for all"
            raise table.error(cause, row, column)
    job_at = table.columns.roles["job"]
    inherited = [operation for operation in operations if not table.raw(operation.row, job_at)]
    if not any(operation.factory for operation in inherited):
        placed = {operation.job for operation in operations if operation.factory}
        for operation in (operation for operation in inherited if operation.job in placed):
            cause = "found no factory, which could be that of the row above, or all; write its name, or 'all'"
            if not table.raw(operation.row, column):
                raise table.error(cause, operation.row, column)


def _needed(table: Table, count: int | None) -> int:
    if count is None:
        raise NoFactoriesError("found no number of factories; add a 'factories' column or --factories", table.path)
    return count


def _count(table: Table, operations: list[Operation]) -> int | None:
    column, count, first = table.columns.roles.get("factories"), None, 0
    for row in dict.fromkeys(operation.row for operation in operations):
        if not (cell := table.cell(row, column)):
            continue
        if not (whole := re.fullmatch(r"'?0*([1-9]\d{0,17})(?:[.,]0+)?", cell)):
            raise table.error(f"found {quoted(cell)}; expected a whole number, 1 or more", row, column)
        if count not in (None, int(whole[1])):
            raise table.error(f"found {cell}, but {count} in row {first}; expected one value", row, column)
        count, first = int(whole[1]), first or row
    return count
