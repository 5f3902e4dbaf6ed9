"""What each column of a table was taken for, and what the other columns say about the jobs."""

from fdafsp_cli.formats.plans.headers.vocabulary import PARTS, squashed, words
from fdafsp_cli.formats.plans.messages.notes import row_numbers
from fdafsp_cli.formats.plans.messages.unread import unread_columns
from fdafsp_cli.formats.plans.reading import TableAccount
from fdafsp_cli.formats.plans.tables.orders import JobColumn, JobTable
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import is_date
from fdafsp_cli.formats.plans.values.labels import is_total_label
from fdafsp_cli.formats.sheets.cells import letters
from fdafsp_cli.wording import counted, listed

_MOST_NAMES = 6
_CUSTOMER = {"customer", "client", "kunde", "cliente"}


def _meanings(table: Table, *, routing: bool) -> dict[int, str]:
    columns = table.columns
    meanings = {at: role.split()[0] for role, at in columns.roles.items() if at not in columns.dropped}
    for stage in columns.stages:
        for kind, held in (("setup", stage.setup), ("time", stage.time)):
            meanings |= {
                at: f"{kind} {part}" if len(held) == 3 else kind for at, part in zip(held, PARTS, strict=False)
            }
    if routing:
        meanings[columns.roles["job"]] = "product"
    return dict(sorted(meanings.items()))


def note_columns(table: Table, rows: list[int], *, routing: bool) -> None:
    """Names the columns that were read under another title than the usual one."""
    columns, titles = table.columns, table.columns.titles
    named = {at for stage in columns.stages if stage.machine for at in stage.setup + stage.time}
    others = {
        at: meaning
        for at, meaning in _meanings(table, routing=routing).items()
        if at not in named and at not in titles.renamed and not _says(titles.read[at], meaning)
    }
    taken = [f"{table.title(at)} as {meaning}" for at, meaning in others.items()]
    if taken:
        table.notes.remark(f"took {listed(taken, _MOST_NAMES)}")
    if columns.wide:
        machines = [stage.machine for stage in columns.stages]
        table.notes.remark(f"the machines are {listed(machines, 2 * _MOST_NAMES)}")
    if hidden := table.sheet.hidden.intersection(rows):
        table.notes.doubt(f"hidden rows count too: {row_numbers(hidden)}; delete those that do not, and show the rest")


def _says(title: str, meaning: str) -> bool:
    """Whether a title has the words of its meaning, as `Due date` and `Setup time` have."""
    return all(word in squashed(title) for word in meaning.split()) or (meaning, squashed(title)) == ("job", "product")


def account_of(kind: str, table: Table, rows: list[int], unit: str, *, routing: bool) -> TableAccount:
    columns, meanings = table.columns, _meanings(table, routing=routing)
    for stage in columns.stages:
        for at in (*stage.setup, *stage.time):
            meanings[at] += f" {columns.per[at]}" if at in columns.per else ""
            meanings[at] += f" {'on' if kind == 'times' else 'to'} {stage.machine}" if stage.machine else ""
    for at, meaning in meanings.items():
        if meaning in ("due", "release") and is_date(next(columns.cells(at), "")):
            meanings[at] += ", as dates"
        elif meaning in ("due", "release") or at in columns.times:
            own = "each row's unit" if at in columns.by_row else columns.units[at] or unit
            meanings[at] += f", in {own}" if own else ", without a unit"
            meanings[at] += f" (converted to {unit})" if unit and own != unit else ""
    unread = dict.fromkeys((*unread_columns(table, rows), *columns.dropped), "not read")
    unread |= {at: "only shown beside its job" for at in columns.shown if at not in meanings}
    unread |= dict.fromkeys(columns.titles.left_out, "left out by --rename")
    used = set(rows)
    skipped = [row for row in table.filled if row not in used]
    return TableAccount(
        f"{table.source}: {kind}, {counted(len(rows), 'row')}",
        tuple(
            (letters(at), "".join(columns.titles.written[at : at + 1]), text)
            for at, text in sorted((unread | meanings).items())
        ),
        (
            *(
                f"{table.source}, column {table.title(at)}{' (only shown)' * (at in columns.shown)}"
                for at in sorted(unread)
            ),
            *([f"{table.source}, {row_numbers(skipped)}"] if skipped else []),
        ),
        tuple(remark for remark in table.notes.remarks if not remark.startswith(("took ", "the column", "skipped "))),
    )


def carried(sources: list[JobTable], first: dict[str, JobColumn | None]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Each column that has one text for a job, for the page and the workbook. The customer follows the quantity."""
    found: dict[str, tuple[JobTable, int]] = {name: (each.source, each.at) for name, each in first.items() if each}
    for source in sources:
        columns = source.table.columns
        for at in unread_columns(source.table, list(source.rows)):
            title, known = "".join(columns.titles.read[at : at + 1]), columns.known.get(at)
            of_work = known and known.role in ("time", "setup", "unit") and not source.is_orders
            if title and not of_work and not is_total_label(title) and title.casefold() not in map(str.casefold, found):
                found[title] = source, at
    details = {}
    for title, (source, at) in found.items():
        if texts := source.texts(at):
            details[title] = texts
            source.table.columns.shown.add(at)
    order = sorted(
        details, key=lambda title: (title not in ("Product", "Quantity"), _CUSTOMER.isdisjoint(words(title)))
    )
    return tuple((title, details[title]) for title in order)
