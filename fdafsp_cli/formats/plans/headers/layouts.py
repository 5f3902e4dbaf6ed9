"""The kinds of table that make up a plan, each known by its header."""

from dataclasses import replace
from pathlib import Path

from fdafsp_cli.formats.plans.headers.columns import ColumnError, Columns, Stage
from fdafsp_cli.formats.plans.headers.header import SEARCHED_ROWS, Layout, Miss
from fdafsp_cli.formats.plans.headers.renames import Renames, folded
from fdafsp_cli.formats.plans.headers.vocabulary import ASSEMBLY_NAMES, loose_key, understood
from fdafsp_cli.formats.plans.headers.wide import wide_stages
from fdafsp_cli.formats.plans.tables.source import Table, find_table
from fdafsp_cli.formats.plans.values.labels import is_time_like
from fdafsp_cli.formats.sheets.cells import Sheet, name_in

OF_ORDERS = ("product", "quantity", "due", "weight", "factory", "release", "family", "position")


def _times(columns: Columns) -> None:
    for role in ("machine", "factories"):
        if role in columns.clashes:
            raise columns.clashes[role]
    # Beside a column for each machine, one such as `Line` or `Process` only describes the job.
    at = columns.roles.get("machine")
    if (at is None or (columns.known[at].rank > 1 and not _names_assembly(columns, at))) and (
        stages := wide_stages(columns)
    ):
        columns.stages = stages
        columns.roles.pop("machine", None)
    elif at is None:
        raise ColumnError("there is no column of machines, and none that is named assembly")
    else:
        columns.stages = [columns.stage("", columns.known)]
    if not columns.stages[0].time:
        raise ColumnError.lacking("time")


def _names_assembly(columns: Columns, column: int) -> bool:
    names = (columns.titles.renames.name(cell, columns.titles.scope) for cell in columns.cells(column))
    return any(loose_key(name) in ASSEMBLY_NAMES for name in names)


def _orders(columns: Columns) -> None:
    """A list of operations whose times were not recognised is no list of orders."""
    jobs = list(columns.cells(columns.roles["job"]))
    if len(set(jobs)) < len(jobs) and any(title.role == "machine" for title in columns.known.values()):
        raise ColumnError.lacking("time")
    for role in OF_ORDERS:
        columns.claim(role, most=0 if role == "position" else 99)


def _changeovers(columns: Columns) -> None:
    """`Changeover` and `Setup time` are titles of the time here. Without `to`, the other titles are families."""
    if "to" in columns.roles:
        timed = {at: title for at, title in columns.known.items() if title.role in ("setup", "time")}
        columns.stages = [columns.stage("", {at: title._replace(role="time") for at, title in timed.items()})]
        if not columns.stages[0].time:
            raise ColumnError.lacking("time")
        return
    corner, titles = columns.roles["from"], columns.titles.read
    families = {folded(name_in(cell)) for cell in columns.cells(corner)}
    columns.roles = {role: at for role, at in columns.roles.items() if folded(titles[at]) not in families}
    columns.roles["from"] = corner
    others = [at for at, title in enumerate(titles) if title and at not in columns.roles.values()]
    timed_columns = [at for at in others if folded(titles[at]) in families or columns.holds_times(at)]
    is_square = families & {"start", *(folded(titles[at]) for at in timed_columns)}
    if not timed_columns or not (is_square or (folded(titles[corner]) == "from" and timed_columns == others)):
        raise ColumnError.lacking("to")
    columns.stages = [Stage(titles[at], (), (at,)) for at in timed_columns]
    columns.units |= dict.fromkeys(timed_columns, columns.units[corner])


TIMES = Layout("times", ("job",), ("machine", "factories", "due", "weight", "factory"), _times)
ORDERS = Layout("orders", ("job",), (), _orders, ("product",))
CALENDAR = Layout("calendar", ("day", "start", "end"))
CHANGEOVERS = Layout("changeovers", ("from",), ("to", "machine", "factory"), _changeovers)


def recognise(path: Path, sheet: Sheet, renames: Renames) -> tuple[Layout, Table | Miss] | None:
    """The table that a sheet holds, or the kind that it comes nearest to. None for an empty sheet."""
    misses: dict[str, Miss] = {}
    for layout in (TIMES, CALENDAR, CHANGEOVERS, ORDERS):
        found = find_table(path, sheet, layout, renames)
        if isinstance(found, Miss) and layout in (TIMES, CHANGEOVERS):
            found = _with_corner(path, sheet, layout, renames) or found
        if found is None:
            return None
        if isinstance(found, Table):
            return layout, found
        misses[layout.kind] = found
        if layout is CHANGEOVERS and "to" in found.roles and "from" in found.roles and "day" not in found.roles:
            return layout, found
    if "job" not in misses["times"].roles and misses["calendar"].roles & {"day", "start", "end"}:
        return CALENDAR, misses["calendar"]
    return TIMES, misses["times"]


def _with_corner(path: Path, sheet: Sheet, layout: Layout, renames: Renames) -> Table | None:
    """A matrix may leave the title of its first column empty, or call it `Job / Machine`."""
    for at, cells in enumerate(sheet.rows[:SEARCHED_ROWS]):
        if len(cells) < 2:
            continue
        corner = understood(cells[0])
        if layout is TIMES:
            if any(map(is_time_like, cells)):
                break
            names = (renames.name(cell, sheet.name or path.name) for cell in cells[1:])
            fits = any(loose_key(name) in ASSEMBLY_NAMES for name in names)
        else:
            down, across = {row[0] for row in sheet.rows[at + 1 :] if any(row[1:])} - {"start"}, set(cells[1:]) - {""}
            fits = len(across) > 1 and down == across
        if fits and (not cells[0] or (corner and (corner.says("job") or corner.says("family")))):
            titled = replace(sheet, rows=[*sheet.rows[:at], [layout.required[0], *cells[1:]], *sheet.rows[at + 1 :]])
            found = find_table(path, titled, layout, renames)
            if isinstance(found, Table):
                found.columns.titles.written[0] = "" if not cells[0] else name_in(cells[0])
                return found
        if layout is not TIMES and any(cells[1:]):
            break
    return None
