"""The jobs of a plan, and the columns that hold one value for each: in the orders, or else in the table of times."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import loose_key
from fdafsp_cli.formats.plans.tables.rows import check_widths, note_text
from fdafsp_cli.formats.plans.tables.shop import one_slip_apart, stem
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import is_date
from fdafsp_cli.formats.plans.values.durations import Durations
from fdafsp_cli.formats.plans.values.labels import DASHES, is_total_label
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.sheets.cell_kinds import DateCell, FaultyCell
from fdafsp_cli.formats.sheets.cells import name_in
from fdafsp_cli.wording import counted, listed

Value = TypeVar("Value")
NOTHING = {"", "none", "n/a", *DASHES}
_NOUNS = {"due": "due date", "release": "release date"}
_CURED = re.compile(r"""--rename (?:"[^"]*"|'.*'|\S+)$""")
_RULE = re.compile(r"[-=_\u2013\u2014 0]*")


class Jobs(NamedTuple):
    names: list[str]
    routes: list[str]  # for each job, the name that its times stand under
    rows: dict[int, str]  # of the orders, each with its job
    by_product: bool = False


def find_jobs(times: Table, routes: list[str], orders: Table | None) -> Jobs:
    """`routes` are the names in the table of times, which are jobs unless the orders take them for products."""
    if orders is None:
        return Jobs(routes, routes, {})
    known, rows = set(routes), _order_rows(orders, set(routes))
    names_products = times.columns.known[times.columns.roles["job"]].rank_as("product") is not None
    spellings = Counter(map(str.casefold, known))
    by_case = {name.casefold(): name for name in known if spellings[name.casefold()] == 1}
    products = {row: by_case.get((name := orders.name(row, "product")).casefold(), name) for row in rows}
    shared = "product" in orders.columns.roles and (
        known.isdisjoint(rows.values()) or (names_products and not known.isdisjoint(products.values()))
    )
    if shared and "product" in orders.columns.clashes:
        raise orders.error(str(orders.columns.clashes["product"]), orders.header.last)
    wanted = products if shared else rows
    for row, name in wanted.items():
        if name not in known:
            raise _no_route(orders, times, row, "product" if shared else "job", known)
    jobs = Jobs(list(rows.values()), list(wanted.values()), rows, shared or names_products)
    ordered = set(jobs.names)
    if not jobs.by_product and (extra := [name for name in routes if name not in ordered]):
        times.notes.doubt(
            f"planned {counted(len(extra), 'job')} without a row in {orders.source} ({listed(map(quoted, extra), 5)}); "
            "add such a job to the orders, or delete its times"
        )
        return jobs._replace(names=jobs.names + extra, routes=jobs.routes + extra)
    return jobs


def _order_rows(table: Table, routes: set[str]) -> dict[int, str]:
    """Skips titles, totals and footnotes. Any other row is an order."""
    at, firsts, skipped = table.columns.roles["job"], dict[str, int](), []
    for row in table.rows:
        cells = [cell for cell in table.sheet.rows[row - 1] if cell]
        named, product = table.raw(row, at), table.raw(row, table.columns.roles.get("product"))
        is_text = len(set(cells)) == 1 and (len(named.split()) > 2 if named else not product)
        is_total = any(map(is_total_label, cells[:2])) and product not in routes
        is_spare = all(isinstance(cell, FaultyCell) or _RULE.fullmatch(cell) for cell in cells) and "0" not in named
        if named not in routes and (is_spare or is_total or is_text):
            skipped.append(row)
        elif not (job := table.name(row, "job")):
            raise table.error("found no name; expected a job in every row of the orders", row, at)
        elif (first := firsts.setdefault(job, row)) != row:
            raise table.error(f"found the order {quoted(job)} again, after row {first}; {_own_names(table)}", row, at)
    if not firsts:
        raise table.error("found no rows under the header; expected one for each order", table.header.last)
    note_text(table, [row for row in table.filled if row < table.header.first] + skipped)
    check_widths(table, list(firsts.values()))
    return {row: job for job, row in firsts.items()}


def _own_names(table: Table) -> str:
    cure = "give each order a name of its own, such as its number and line, or add up their quantities"
    orders = sum(1 for _ in table.columns.cells(table.columns.roles["job"]))
    for at in range(len(table.columns.texts)):
        cells = set(table.columns.cells(at))
        if at not in table.columns.used and len(cells) == orders and not any(map(is_date, cells)):
            return f"{cure}. If the column {table.title(at)} names the orders: {table.cure(at, 'job')}"
    return cure


def _no_route(orders: Table, times: Table, row: int, role: str, known: set[str]) -> InputError:
    name, at = orders.name(row, role), orders.columns.roles[role]
    if not name:
        return orders.error(f"found no product; expected one that has a routing in {times.source}", row, at)
    alike = [each for each in sorted(known) if loose_key(each).lstrip("0") == loose_key(name).lstrip("0")]
    alike += [each for each in sorted(known) if one_slip_apart(each, name) and stem(each) != stem(name)]
    cure = f"If it is {quoted(alike[0])}, spell it so" if alike else "Add its times there, or delete the order"
    for column in range(len(orders.columns.texts)):
        if column != at and known.issuperset(cells := list(orders.columns.cells(column))) and cells:
            cure = f"If the column {orders.title(column)} has the products: {orders.cure(column, 'product')}"
    lack = "no routing" if role == "product" else "no times"
    return orders.error(f"found the {role} {quoted(name)}, which has {lack} in {times.source}. {cure}", row, at)


@dataclass
class JobTable:
    """A table that says something about each job."""

    table: Table
    durations: Durations
    rows: dict[int, str]  # each with its job, or in a routing its product
    keys: list[str]  # for each job, its name in `rows`
    is_orders: bool

    def texts(self, column: int) -> tuple[str, ...]:
        """One for each job. Empty if a job's rows differ, or all are empty."""
        texts: dict[str, str] = {}
        for row, key in self.rows.items():
            if (cell := self.table.raw(row, column)) and texts.setdefault(key, cell) != cell:
                return ()
        return tuple(name_in(texts.get(key, "")) for key in self.keys) if texts else ()


class JobColumn(NamedTuple):
    role: str
    at: int
    source: JobTable
    cells: dict[int, str]  # those that hold something, by row

    @property
    def table(self) -> Table:
        return self.source.table

    @property
    def is_meant(self) -> bool:
        """Whether it was surely written for this program, and is not just one more column of an export."""
        return self.source.is_orders or self.table.columns.titles.read[self.at] == self.role

    def values(self, read: Callable[[int], Value]) -> list[Value | None]:
        """For each job. `read` takes a row, and its errors get the cell."""
        table, values, firsts = self.table, dict[str, Value](), dict[str, int]()
        if self.role in table.columns.clashes:
            raise table.error(str(table.columns.clashes[self.role]), table.header.last)
        for row, cell in self.cells.items():
            key = self.source.rows[row]
            if (first := firsts.setdefault(key, row)) != row and cell == self.cells[first]:
                continue
            try:
                if isinstance(cell, FaultyCell) and not isinstance(cell, DateCell):
                    raise InputError(f"found {quoted(cell)}, {cell.cause}")
                value = read(row)
            except InputError as error:
                raise table.error(str(error), row, self.at) from None
            if values.setdefault(key, value) != value:
                noun = _NOUNS.get(self.role, self.role)
                cause = f"found the {noun} {cell} for job {quoted(key)}, but {self.cells[first]} in row {first}"
                raise table.error(f"{cause}; expected one for a job", row, self.at)
        return [values.get(key) for key in self.source.keys]

    def row_of(self, job: int) -> int:
        """The job's first row, or its first with a value."""
        rows = [row for row, key in self.source.rows.items() if key == self.source.keys[job]]
        return next((row for row in rows if row in self.cells), rows[0] if rows else self.table.header.last)


class JobColumns:
    """A column that makes no sense is an error where the plan needs it, and otherwise a warning."""

    def __init__(self, sources: list[JobTable]) -> None:
        self.sources = sources  # the first that has a column counts

    def find(self, role: str) -> JobColumn | None:
        found = None
        for source in self.sources:
            columns = source.table.columns
            if found:
                columns.roles.pop(role, None)
            elif (at := columns.claim(role, most=0 if role == "position" else 99)) is not None:
                cells = {row: cell for row in source.rows if (cell := source.table.raw(row, at)).lower() not in NOTHING}
                found = JobColumn(role, at, source, cells) if cells or role == "quantity" else None
                if role == "product" and not source.texts(at):  # the parts that a job's operations work on
                    found = None
                    del columns.roles[role]
        return found

    @staticmethod
    def read(column: JobColumn | None, read: Callable[[JobColumn], Value], *, needed: bool) -> Value | None:
        if column is None:
            return None
        table = column.table
        column.source.durations.marks.add(column.cells.values())  # the times are read by now, and keep their meaning
        try:
            return read(column)
        except InputError as error:
            cause, cure = str(error), f"To plan without the column: {table.cure(column.at)}"
            cured = _CURED.search(cause)
            if needed:
                cure = cure.replace("the column", "due dates, for another objective") if column.role == "due" else cure
                raise InputError(cause if cured or column.role == "quantity" else f"{cause}. {cure}") from None
            cause = re.sub(r"^line \d+: (?=sheet|cell)", "", cause.removeprefix(f"{table.path}, "))
            text = f"the column {table.title(column.at)} was not read: {cause}"
            table.notes.doubt(text if cured else f"{text}. {cure}", whole=True)
            table.columns.dropped.add(column.at)
            return None
