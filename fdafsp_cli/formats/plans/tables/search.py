"""Which sheet holds which of a plan's tables, and which sheets are not used."""

import itertools
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import ColumnError
from fdafsp_cli.formats.plans.headers.header import SEARCHED_ROWS, Layout, Miss
from fdafsp_cli.formats.plans.headers.layouts import CALENDAR, CHANGEOVERS, ORDERS, TIMES, recognise
from fdafsp_cli.formats.plans.headers.renames import Renames
from fdafsp_cli.formats.plans.headers.wide import machine_columns
from fdafsp_cli.formats.plans.messages.hints import hinted_role
from fdafsp_cli.formats.plans.messages.suggestions import header_cure, likely_layout
from fdafsp_cli.formats.plans.tables.source import Table, find_table, source_name
from fdafsp_cli.formats.sheets.cells import Sheet, is_table, read_sheets
from fdafsp_cli.wording import listed

_ONE_SHEET = "setups belong in the plan's sheet, in a column named setup"
_EXPECTED = {
    "times": "Expected job, machine and time, or job and a column for each machine",
    "calendar": "Expected a calendar with the columns day, start and end",
    "changeovers": "Expected changeovers with the columns from, to and time, or from and a column for each family",
    "orders": "Expected orders (job, product, due), a calendar (day, start, end) or changeovers (from, to, time)",
}
_OF_TIMES = {"job", "machine", "time", "setup"}


class File(NamedTuple):
    path: Path
    sheets: list[Sheet]


class _Found(NamedTuple):
    file: int  # 0 for the plan's own
    path: Path
    sheet: Sheet
    layout: Layout
    table: Table | Miss

    @property
    def miss(self) -> Miss:
        """Its header, as one that does not fit."""
        table = self.table
        return table if isinstance(table, Miss) else Miss(table.header.last, ColumnError(""), table.columns.titles)


@dataclass
class Tables:
    times: Table
    orders: Table | None = None
    calendar: Table | None = None
    changeovers: Table | None = None
    unused: list[str] = field(default_factory=list)  # sheets

    def by_kind(self) -> dict[str, Table]:
        return {kind: table for kind, table in vars(self).items() if isinstance(table, Table)}


def find_tables(files: list[File], renames: Renames, *, dated: bool) -> Tables:
    """A table in a further file replaces one of its kind in the first. `dated` is whether an option gives dates."""
    for path, sheet in ((path, sheet) for path, sheets in files for sheet in sheets):
        top = itertools.islice(filter(any, sheet.rows), 10)
        renames.meet(sheet.name or path.name, (cell for cells in top for cell in cells[:SEARCHED_ROWS]))
    found = [
        _Found(number, path, sheet, *kind)
        for number, (path, sheets) in enumerate(files)
        for sheet in sheets
        if (kind := recognise(path, sheet, renames))
    ]
    kinds: dict[str, list[_Found]] = defaultdict(list)
    for each in found:
        if isinstance(each.table, Table) and _says_enough(each, len(files[each.file].sheets)):
            kinds[each.layout.kind].append(each)
    if not kinds["times"]:
        raise _no_times(files[0].path, found, renames, dated)
    chosen = {kind: _choose(rivals) for kind, rivals in kinds.items() if rivals}
    tables = Tables(**{kind: each.table for kind, each in chosen.items()})  # type: ignore[arg-type]
    for number, (path, _) in enumerate(files):
        own = [each for each in found if each.file == number]
        if number and not any(each.file == number for each in chosen.values()):
            why = _why_unused(own[0], tables) if own else f"it is empty. {_EXPECTED['orders']}"
            raise InputError(f"cannot use this file: {why}", path)
        for each in own:
            if not any(each is used for used in chosen.values()):
                _leave(each, tables)
    return tables


def side_table(path: Path) -> str | None:
    """The kind of a file that holds orders, a calendar or changeovers, and no times."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = read_sheets(path) if is_table(path) else []
    except InputError:
        return None  # reading it as a plan will say what is wrong
    found = [kind for sheet in sheets if (kind := recognise(path, sheet, Renames()))]
    kinds = [layout.kind for layout, table in found if isinstance(table, Table) and _is_side(layout, table)]
    return kinds[0] if kinds and len(kinds) == len(found) else None


def _is_side(layout: Layout, table: Table) -> bool:
    """Orders with several columns of unknown numbers may be a plan whose assembly has another name."""
    if layout is ORDERS:
        return len(table.columns.roles) > 1 and len(machine_columns(table.columns)) < 2
    return layout is not TIMES


def _says_enough(found: _Found, sheets: int) -> bool:
    """Among other sheets, a mere list of jobs is no list of orders."""
    assert isinstance(found.table, Table)
    columns, is_given = found.table.columns, found.file > 0 and sheets == 1
    return found.layout is not ORDERS or len(columns.roles) > 1 or is_given or bool(columns.titles.renamed)


def _choose(rivals: list[_Found]) -> _Found:
    def standing(found: _Found) -> tuple[bool, bool]:
        table = found.table
        assert isinstance(table, Table)
        if found.layout is TIMES:
            return table.header.is_own, found.file == 0
        lists_products = found.layout is ORDERS and table.columns.known[table.columns.roles["job"]].rank_as("product")
        return not lists_products, found.file > 0

    best, *ties = [each for each in rivals if standing(each) == max(map(standing, rivals))]
    if not ties:
        return best
    kind, one_file = best.layout.kind, all(each.file == best.file for each in ties)
    names = listed(repr(each.sheet.name) if one_file else source_name(each.path, each.sheet) for each in (best, *ties))
    cause = f"found a table of {kind} in each of {'the sheets ' * one_file}{names}"
    cure = f"if they are separate plans, {'hide all but one' if one_file else 'give one'}. Otherwise join them"
    if kind == "times":
        cure += f": {_ONE_SHEET}, and factories in one named factory"
    raise InputError(f"{cause}; {cure}", best.path)


def _leave(found: _Found, tables: Tables) -> None:
    times, roles = tables.times, found.table.roles if isinstance(found.table, Miss) else frozenset()
    if {"job", "machine", "setup"} <= roles and not any(stage.setup for stage in times.columns.stages):
        cause = f"found setups in the sheet {found.sheet.name!r}, and the plan in {times.sheet.name!r}; {_ONE_SHEET}"
        raise InputError(cause, found.path)
    name = f"the sheet {found.sheet.name!r}" + (f" of {found.path.name}" if found.path != times.path else "")
    name = name if found.sheet.name else found.path.name
    tables.unused.append(source_name(found.path, found.sheet))
    if "setup" in roles and found.layout is TIMES:
        times.notes.doubt(f"{name} was not read; {_ONE_SHEET}", whole=True)
    else:
        why = _why_unused(found, tables, "Hide a sheet that is no part of the plan")
        times.notes.doubt(f"{name} was not read: {why}", whole=True)


def _why_unused(found: _Found, tables: Tables, advice: str = "") -> str:
    miss, layout = found.miss, found.layout
    if isinstance(found.table, Table) and (used := tables.by_kind().get(layout.kind)):
        return f"{used.source} has the {layout.kind}. {advice}".rstrip(". ")
    if layout not in (CALENDAR, CHANGEOVERS):
        miss, layout = miss._replace(error=ColumnError("")), likely_layout(found.sheet, miss) or ORDERS
    if layout is ORDERS and sum(map(bool, miss.titles.written)) < 2:
        return f"it has no header. {_EXPECTED['orders']}. {advice}".rstrip(". ")
    return miss.explained(_EXPECTED[layout.kind], advice, header_cure(found.sheet, miss, layout))


def _no_times(path: Path, found: list[_Found], renames: Renames, dated: bool) -> InputError:
    """Blames the sheet that comes nearest, and not one that holds another of the plan's tables."""
    if not any(each.file == 0 for each in found):
        return InputError("the file is empty, or its content is in hidden sheets; expected a header and rows", path)
    misses = [(each, find_table(each.path, each.sheet, TIMES, renames)) for each in found]

    def nearness(pair: tuple[_Found, Table | Miss | None]) -> tuple[bool, bool, bool, int]:
        each, miss = pair
        assert isinstance(miss, Miss)
        is_wide = sum(map(bool, miss.titles.written)) > 2 or "job" in miss.roles
        roles = miss.roles.union(map(hinted_role, miss.titles.read))
        return is_wide, each.layout in (TIMES, ORDERS), isinstance(each.table, Miss), len(roles & _OF_TIMES)

    each, miss = max(misses, key=nearness)
    assert isinstance(miss, Miss)
    is_side = isinstance(each.table, Table) and _is_side(each.layout, each.table)
    advice = f"If this holds the {each.layout.kind}, give the table of times too, by --with FILE" if is_side else ""
    others = [(other.sheet, other.miss) for other in found if other is not each]
    cause = miss.explained(_EXPECTED["times"], advice, header_cure(each.sheet, miss, TIMES, others, dated=dated))
    return InputError(f"sheet {each.sheet.name!r}: {cause}" if each.sheet.name else cause, each.path, miss.row)
