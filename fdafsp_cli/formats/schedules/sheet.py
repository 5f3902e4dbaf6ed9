"""Which sheet holds a schedule, which of its columns are read, and the settings that stand beside it."""

from collections import defaultdict
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.columns import ColumnError, Columns
from fdafsp_cli.formats.plans.headers.header import Header, Layout, Miss
from fdafsp_cli.formats.plans.headers.renames import Renames, folded, rename_option
from fdafsp_cli.formats.plans.headers.titles import Titles
from fdafsp_cli.formats.plans.headers.vocabulary import squashed, understood, words
from fdafsp_cli.formats.plans.tables.source import Table, find_table
from fdafsp_cli.formats.schedules.settings import KEYS, Settings
from fdafsp_cli.formats.sheets.cells import Sheet, name_in, plain_cell
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.wording import listed

JOBS_SHEET = "Jobs"
SUMMARY_SHEET = "Summary"

_LAYOUT = Layout("schedule", ("job", "factory"), ("position", "machine"))
_LABELS = {squashed(key): key for key in KEYS} | {"factory": "factory_names"}


def is_own(titles: list[str]) -> bool:
    """Whether this is the header of the sheet of jobs in a plan's workbook."""
    return titles[:2] == ["Factory", "Job"] and any(title.startswith("Completion") for title in titles)


def find_schedule(path: Path, sheets: list[Sheet], renames: Renames) -> Table:
    """A plan's workbook has its names as they were renamed, so no --rename applies to it."""
    named = [sheet for sheet in sheets if sheet.name.casefold() == JOBS_SHEET.casefold()]
    found = []
    for group in (named, sheets):
        found = [
            find_table(path, sheet, _LAYOUT, Renames() if any(map(is_own, sheet.rows[:1])) else renames)
            for sheet in group
        ]
        if tables := [each for each in found if isinstance(each, Table)]:
            table, *rivals = tables
            if rivals:
                names = listed(repr(each.sheet.name) for each in tables)
                cause = f"found a schedule in each of the sheets {names}; name the one to read {JOBS_SHEET!r}"
                raise InputError(cause, path)
            renames.meet(table.columns.titles.scope, table.columns.titles.written)
            return table
    return _without_header(path, sheets, [each for each in found if isinstance(each, Miss)], renames)


def _without_header(path: Path, sheets: list[Sheet], misses: list[Miss], renames: Renames) -> Table:
    expected = "expected a header with the columns factory and job"
    if not misses:
        raise InputError(f"the file is empty; {expected}", path)
    sheet, *others = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    titles = map(understood, misses[0].titles.read)
    if not others and max(map(len, sheet.rows)) == 2 and not any(t and t.role in ("factory", "job") for t in titles):
        columns = Columns(Titles.of([["factory", "job"]], renames, sheet.name or path.name), sheet, 0)
        columns.roles |= {"factory": 0, "job": 1}
        table = Table(path, sheet, Header(0, 0, columns))
        table.notes.remark("without a header, the first column was taken as factory and the second as job")
        return table
    miss = max(misses, key=lambda each: len(each.roles))
    unknown = [at for at, text in enumerate(miss.titles.read) if text and not understood(text)]
    lacking = [role for role in ("factory", "job") if role not in miss.roles]
    if lacking:
        miss = miss._replace(error=ColumnError.lacking(lacking[0]))
    cures = " ".join(map(miss.titles.cure, unknown, lacking))
    cause = miss.explained(expected.capitalize(), cures and f"Say which column is which, as with {cures}")
    raise InputError(cause, path, miss.row)


def choose_columns(table: Table, instance: Instance) -> None:
    """Beside the jobs, a column `Order` holds their positions or else other numbers. The plan's names tell."""
    columns, roles = table.columns, table.columns.roles
    titles = columns.titles.read
    if is_own(titles):  # what it carries from the plan says nothing of the schedule
        carried = {folded(title) for title, _ in instance.context.details}
        roles.pop("machine", None)
        if "position" in roles and folded(titles[roles["position"]]) in carried:
            del roles["position"]
        return
    jobs = set(map(folded, instance.job_names))
    name = table.name(table.rows[0], "job")
    if not table.header.last and folded(name) not in jobs and not any(map(str.isdigit, name)):
        cure = f"{rename_option(table.raw(table.rows[0], 0), 'factory')} {rename_option(name, 'job')}"
        raise table.error(f"found no job {name!r} in the plan. If this row is a header: {cure}", table.rows[0], 1)
    rivals = [at for at, title in sorted(columns.known.items(), key=lambda pair: pair[1].rank) if title.role == "job"]
    if len(rivals) > 1 and columns.known[roles["job"]].rank >= 0:
        cells = {at: [folded(name_in(cell)) for cell in columns.cells(at)] for at in (roles["job"], *rivals)}
        matches = {at: len(jobs.intersection(names)) for at, names in cells.items()}
        roles["job"] = best = max(matches, key=lambda at: (matches[at], not _counts_up(table, at)))
        for at in rivals:
            if matches[at] == matches[best] == len(jobs) and cells[at] != cells[best]:
                cause = f"{table.title(at)} names the jobs too. To read it in place of {table.title(best)}"
                table.doubt(f"{cause}: {table.cure(best)}", table.header.last, at)
    for at in rivals:
        if at != roles["job"] and "order" in words(titles[at]) and _counts_up(table, at):
            roles.setdefault("position", at)
    named = list(columns.cells(roles["job"]))
    if len(named) == len(set(named)) and "machine" in roles and columns.known[roles["machine"]].rank > 0:
        roles.pop("machine", None)  # a timetable has each job several times
    for role in ("position", "machine"):
        if role in roles and role in columns.clashes:
            raise table.error(str(columns.clashes[role]), table.header.last)


def _counts_up(table: Table, column: int) -> bool:
    cells = {table.raw(row, column) for row in table.rows} - {""}
    return "1" in cells and all(cell.replace(".", "", 1).isdigit() for cell in cells)


def summary_settings(path: Path, sheets: list[Sheet]) -> Settings:
    """Each is a label with its value to the right."""
    stated = defaultdict(list)
    for label, value, *_ in (row for sheet in sheets if sheet.name == SUMMARY_SHEET for row in sheet.rows if row[1:]):
        if value and squashed(label) in _LABELS:
            stated[_LABELS[squashed(label)]].append(plain_cell(value))
    try:
        return Settings.parse(stated)
    except InputError as error:
        raise InputError(f"sheet {SUMMARY_SHEET!r}: {error}", path) from None
