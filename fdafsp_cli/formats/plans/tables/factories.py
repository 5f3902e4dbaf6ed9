"""A plan's factories: those that the times name, or else those of --factories, or else those that the orders name."""

import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT, rename_option, typed
from fdafsp_cli.formats.plans.headers.vocabulary import loose_key, squashed
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.tables.rows import Operation
from fdafsp_cli.formats.plans.tables.shop import NoFactoriesError, check_spellings, one_slip_apart, slips, stem
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.labels import DASHES
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.model.instance import ASSEMBLY
from fdafsp_cli.wording import counted, listed

_EVERY_FACTORY = {"all", "any", "both", "either", "*", *DASHES}
_LIST = re.compile(r"\s*(?:[,;/&+|]|\band\b|\bor\b)\s*")
_UNDECIDED = re.compile(
    r"tb[acd]|tobe(?:decided|confirmed|determined|defined|assigned)|n[ao]?|nan|none|null|nil|unknown|open|pending|"
    r"un(?:assigned|decided|defined|planned)|not(?:assigned|set|applicable|decided|known)|blank|empty|other|x+|0?|"
    r"(?:any|all)(?:plant|site|factor(?:y|ie)|where)s?|offen|egal|alle"
)
_RARE = 4  # a factory with one job is odd where the others usually have this many


@dataclass
class Factories:
    count: int
    names: list[str] = field(default_factory=list)  # empty where they go by number
    limits: dict[int, list[int]] = field(default_factory=dict)  # the factories that an order allows, by its row
    assumed: bool = False  # as a planner's default


def find_factories(
    times: Table, operations: list[Operation], orders: Table | None, order_rows: list[int], options: ReadOptions
) -> tuple[list[Operation], Factories]:
    """The operations with their factories, if the table of times names any."""
    given = options.factories
    declared = list(given) if isinstance(given, tuple) else []
    count = None if declared else given if isinstance(given, int) else _count(times, operations)
    operations = _of_times(times, operations, declared, count)
    names = declared or list(dict.fromkeys(each.factory for each in operations if each.factory))
    wanted = _of_orders(orders, order_rows, names) if orders else {}
    if orders and wanted and not names:
        names = _take_from_orders(orders, wanted, count)
    if not names and count is None and not options.planner:
        cause = "found no number of factories; add a 'factories' column or --factories, such as --factories 1"
        raise NoFactoriesError(cause, times.path)
    found = Factories(len(names) or count or 1, names, assumed=not names and count is None)
    if orders and wanted:
        known = _Known(orders, names or [str(number + 1) for number in range(found.count)], bool(declared))
        found.limits = {row: [known.index(name, row) for name in own] for row, own in wanted.items()}
    return operations, found


class _Known:
    """A list of factories, outside which a name is an error."""

    def __init__(self, table: Table, names: list[str], declared: bool) -> None:
        self._table, self._names, self._declared = table, names, declared
        self._indices = {name.casefold(): at for at, name in enumerate(names)}

    def index(self, name: str, row: int) -> int:
        if (at := self._indices.get(name.casefold())) is not None:
            return at
        names = self._names
        source = "--factories has" if self._declared else "the table of times has"
        meant = next((each for each in names if one_slip_apart(each, name) or loose_key(each) == loose_key(name)), "")
        cure = f"If it is {quoted(meant)}" if meant else "If any factory may make the job"
        raise self._table.error(
            f"found the factory {quoted(name)}, but {source} {listed(map(quoted, names), 12)}. To add it, say "
            f"{_declaring([*names, name])}. {cure}: {rename_option(name, meant)}",
            row,
            self._table.columns.roles["factory"],
        )


def _declaring(names: list[str]) -> str:
    return f"--factories {typed(','.join(names))}"


def _of_times(table: Table, operations: list[Operation], declared: list[str], count: int | None) -> list[Operation]:
    column = table.columns.roles.get("factory")
    if column is None or not any(table.raw(operation.row, column) for operation in operations):
        return operations
    if count and len({(operation.job, operation.machine) for operation in operations}) == len(operations):
        table.notes.doubt(
            f"the column {table.title(column)} was not read; to keep each job to its factory, give no number of "
            f"factories, in a column or by --factories, but their names. To plan without it: {table.cure(column)}"
        )
        table.columns.dropped.add(column)
        return operations
    if "factory" in table.columns.clashes:
        raise table.error(str(table.columns.clashes["factory"]), table.header.last)
    cells = {row: _factory(table, row) for row in dict.fromkeys(operation.row for operation in operations)}
    _check_lists(table, cells, declared)
    if declared:
        known = _Known(table, declared, declared=True)
        cells = {row: name and declared[known.index(name, row)] for row, name in cells.items()}
    operations = [operation._replace(factory=cells[operation.row]) for operation in operations]
    named = [operation for operation in operations if operation.factory]
    check_spellings(table, named, "factory")
    _check_inherited(table, operations, column)
    _doubt_outline(table, cells, any(operation.machine != ASSEMBLY for operation in named) and not table.columns.wide)
    found = len({operation.factory for operation in named})
    if found and count not in (None, found):
        cause = f"found {counted(found, 'factory', 'factories')} by name, but the number {count}; give no number"
        raise table.error(f"{cause}, in a column or by --factories", named[0].row, column)
    if not declared:
        jobs: dict[str, dict[str, int]] = defaultdict(dict)
        for operation in named:
            jobs[operation.factory].setdefault(operation.job, operation.row)
        _doubt_names(table, {name: list(rows.values()) for name, rows in jobs.items()})
    return operations


def _factory(table: Table, row: int) -> str:
    name = table.name(row, "factory")
    if name.casefold() not in _EVERY_FACTORY:
        return name
    table.notes.remark(f"the factory {quoted(name)} stands for all of them")
    return ""


def _check_lists(table: Table, cells: dict[int, str], declared: list[str]) -> None:
    rows = {name: row for row, name in reversed(cells.items())}
    for name, row in rows.items():
        parts = _LIST.split(name)
        if len(parts) > 1 and name not in declared and any(part and part in (*rows, *declared) for part in parts):
            cure = f"give each a row, or allow all with an empty cell or {rename_option(name)}"
            cause = f"found several factories in {quoted(name)}; {cure}"
            raise table.error(cause, row, table.columns.roles["factory"])


def _check_inherited(table: Table, operations: list[Operation], column: int) -> None:
    job_at = table.columns.roles["job"]
    inherited = [operation for operation in operations if not table.raw(operation.row, job_at)]
    if not any(operation.factory for operation in inherited):
        placed = {operation.job for operation in operations if operation.factory}
        for operation in (operation for operation in inherited if operation.job in placed):
            cause = "found no factory, which could be that of the row above, or all; write its name, or 'all'"
            if not table.raw(operation.row, column):
                raise table.error(cause, operation.row, column)


def _doubt_outline(table: Table, cells: dict[int, str], suspect: bool = False) -> None:
    """An outline or a pivot table names each factory once, over its jobs."""
    column, names = table.columns.roles["factory"], [name for name in cells.values() if name]
    empty = next((row for row in cells if not table.raw(row, column)), None)
    leads = suspect or column < table.columns.roles["job"]
    if leads and empty and next(iter(cells.values())) and len(set(names)) == len(names) > 1:
        cause = "an empty cell was read as any factory, though each is named only once, as in an outline"
        cure = f"write the factory or 'all' in every row, or leave the column out: {table.cure(column)}"
        table.doubt(f"{cause}; {cure}", empty, column)


def _doubt_names(table: Table, rows: dict[str, list[int]]) -> None:
    """Each name that nobody declared becomes a factory, so an odd one adds machines that do not exist."""
    column = table.columns.roles["factory"]
    if rows and table.columns.known[column].rank > 1:
        table.notes.doubt(
            f"the column {table.title(column)} was read as the factories {listed(map(quoted, rows), 5)}. If they are "
            f"factories, say {table.cure(column, 'factory')}. If not, give their number by --factories, and "
            f"{table.cure(column)}"
        )
        return
    meant = dict(reversed(list(slips({name: len(own) for name, own in rows.items()}))))
    usual = statistics.median_high(map(len, rows.values())) if rows else 0
    numbered = all(name.isdigit() for name in rows)
    stems = Counter(map(stem, rows))
    in_series = max(stems.values(), default=0) > 1
    for name, own in rows.items():
        is_stray = len(own) == 1 and (usual >= _RARE or (in_series and stems[stem(name)] == 1))
        is_odd = (_UNDECIDED.fullmatch(squashed(name)) and not numbered) or re.search(r"[/|;?]|\bor\b", name)
        if (name in meant or is_odd or is_stray) and not table.columns.titles.renames.gave(name):
            other = meant.get(name, "")
            cure = f"If it is {quoted(other)}" if other else "If any factory may make its jobs"
            cause = f"{quoted(name)} was read as a factory of its own, with {counted(len(own), 'job')}"
            confirm = f"If it is one, say {_declaring(list(rows))}"
            table.doubt(f"{cause}. {confirm}. {cure}: {rename_option(name, other)}", own[0], column)


def _of_orders(table: Table, rows: list[int], names: list[str]) -> dict[int, list[str]]:
    """The factories that each order names, if it names any."""
    if "factory" not in table.columns.roles:
        return {}
    if "factory" in table.columns.clashes:
        raise table.error(str(table.columns.clashes["factory"]), table.header.last)
    cells = {row: _factory(table, row) for row in rows}
    _doubt_outline(table, cells)
    known, alone = {name.casefold() for name in names}, {name.casefold() for name in cells.values()}
    titles, parts = table.columns.titles, {}
    for cell in set(cells.values()) - {""}:
        split = [part for part in _LIST.split(cell) if part]
        is_list = re.search("[,;/|]", cell) or any(part.casefold() in known | alone for part in split)
        if cell.casefold() in known or len(split) < 2 or not is_list or _UNDECIDED.fullmatch(squashed(cell)):
            parts[cell] = [cell]
        else:
            parts[cell] = [name for part in split if (name := titles.renames.name(part, titles.scope)) != LEFT_OUT]
    return {row: parts[cell] for row, cell in cells.items() if cell and parts[cell]}


def _take_from_orders(table: Table, wanted: dict[int, list[str]], count: int | None) -> list[str]:
    """Empty where the orders give the numbers of factories."""
    column, spellings = table.columns.roles["factory"], dict[str, str]()
    rows: dict[str, list[int]] = defaultdict(list)
    for row, own in wanted.items():
        for name in own:
            rows[spellings.setdefault(name.casefold(), name)].append(row)
    names = list(rows)
    if count and all(name.isdecimal() and name == str(int(name)) and 0 < int(name) <= count for name in names):
        return []
    if count not in (None, len(names)):
        cause = f"found {counted(len(names), 'factory', 'factories')} by name, but the number {count}"
        cure = f"name them all, as in {_declaring(names)}, or leave the column out: {table.cure(column)}"
        raise table.error(f"{cause}; {cure}", min(wanted), column)
    _doubt_names(table, rows)
    if count is None:
        table.notes.doubt(
            f"the factories were taken from the column {table.title(column)}, which names "
            f"{listed(map(quoted, names), 12)}. List them, with any that no order names: {_declaring(names)}. "
            f"To plan without the column: {table.cure(column)}"
        )
    return names


def _count(table: Table, operations: list[Operation]) -> int | None:
    column, count, first = table.columns.roles.get("factories"), None, 0
    if column is None:
        return None
    cure = f"If the column is no number of factories, give --factories and {table.cure(column)}"
    for row in dict.fromkeys(operation.row for operation in operations):
        if not (cell := table.cell(row, column)):
            continue
        if not (whole := re.fullmatch(r"'?0*([1-9]\d{0,17})(?:[.,]0+)?", cell)):
            raise table.error(f"found {quoted(cell)}; expected a whole number, 1 or more. {cure}", row, column)
        if count not in (None, int(whole[1])):
            raise table.error(f"found {cell}, but {count} in row {first}; expected one value. {cure}", row, column)
        count, first = int(whole[1]), first or row
    return count
