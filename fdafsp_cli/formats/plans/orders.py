"""The jobs of a plan, and the columns that hold one value for each: in the orders, or else in the table of times."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.durations import Durations
from fdafsp_cli.formats.plans.labels import DASHES, is_total_label
from fdafsp_cli.formats.plans.notes import counted, listed
from fdafsp_cli.formats.plans.rows import check_widths, note_text
from fdafsp_cli.formats.plans.shop import one_slip_apart
from fdafsp_cli.formats.plans.source import Table
from fdafsp_cli.formats.plans.times import quoted
from fdafsp_cli.formats.plans.vocabulary import loose_key
from fdafsp_cli.formats.sheets.cell_kinds import FaultyCell

Value = TypeVar("Value")
NOTHING = {"", "none", "n/a", *DASHES}
_NOUNS = {"due": "due date", "release": "release date"}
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
    products = {row: orders.name(row, "product") for row in rows}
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
    if not jobs.by_product and (extra := list(dict.fromkeys(routes).keys() - set(jobs.names))):
        extra = [name for name in routes if name in set(extra)] if len(extra) < 100 else sorted(extra)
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
            cure = "give each order a name of its own, such as its number and line, or add up their quantities"
            raise table.error(f"found the order {quoted(job)} again, after row {first}; {cure}", row, at)
    if not firsts:
        raise table.error("found no rows under the header; expected one for each order", table.header.last)
    note_text(table, [row for row in table.filled if row < table.header.first] + skipped)
    check_widths(table, list(firsts.values()))
    return {row: job for job, row in firsts.items()}


def _no_route(orders: Table, times: Table, row: int, role: str, known: set[str]) -> InputError:
    name, at = orders.name(row, role), orders.columns.roles[role]
    if not name:
        return orders.error(f"found no product; expected one that has a routing in {times.source}", row, at)
    alike = [each for each in sorted(known) if loose_key(each) == loose_key(name) or one_slip_apart(each, name)]
    cure = f"If it is {quoted(alike[0])}, spell it so" if alike else "Add its times there, or delete the order"
    for column in range(len(orders.columns.texts)):
        if column != at and known.issuperset(cells := list(orders.columns.cells(column))) and cells:
            cure = f"If the column {orders.title(column)} has the products: {orders.cure(column, 'product')}"
    lack = "no routing" if role == "product" else "no times"
    return orders.error(f"found the {role} {quoted(name)}, which has {lack} in {times.source}. {cure}", row, at)


@dataclass
class Sheetful:
    """A table that says something about each job."""

    table: Table
    durations: Durations
    rows: dict[int, str]  # each with its job, or in a routing its product
    keys: list[str]  # for each job, its name in `rows`
    is_orders: bool


class JobColumn(NamedTuple):
    role: str
    at: int
    source: Sheetful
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
                if isinstance(cell, FaultyCell) and not hasattr(cell, "value"):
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

    def __init__(self, sources: list[Sheetful]) -> None:
        self.sources = sources  # the first that has a column counts

    def find(self, role: str, within: Collection[Sheetful] | None = None) -> JobColumn | None:
        found = None
        for source in self.sources if within is None else within:
            columns = source.table.columns
            if found:
                if (spare := columns.roles.pop(role, None)) is not None:
                    columns.units.pop(spare, None)
            elif (at := columns.claim(role, most=0 if role == "position" else 99)) is not None:
                cells = {row: cell for row in source.rows if (cell := source.table.raw(row, at)).lower() not in NOTHING}
                found = JobColumn(role, at, source, cells) if cells or role == "quantity" else None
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
            cured = re.search(r"--rename (?:\"[^\"]*\"|'.*'|\S+)$", cause)
            if needed:
                is_vital = column.role in ("due", "quantity")  # the plan cannot do without
                raise InputError(cause if cured or is_vital else f"{cause}. {cure}") from None
            cause = re.sub(r"^line \d+: (?=sheet|cell)", "", cause.removeprefix(f"{table.path}, "))
            text = f"the column {table.title(column.at)} was not read: {cause}"
            table.notes.doubt(text if cured else f"{text}. {cure}", whole=True)
            table.columns.dropped.add(column.at)
            return None
