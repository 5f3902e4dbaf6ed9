"""The columns that were not read: a warning for each that could change the plan, with its cure."""

import difflib
import itertools
import re

from fdafsp_cli.formats.plans.headers.vocabulary import PARTS, UNITS, title_words
from fdafsp_cli.formats.plans.messages.hints import hinted_role, title_as
from fdafsp_cli.formats.plans.messages.notes import were_not_read
from fdafsp_cli.formats.plans.tables.orders import Jobs, JobTable
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.dates import is_date
from fdafsp_cli.formats.plans.values.durations import SYMBOLS
from fdafsp_cli.formats.plans.values.labels import is_time_like, is_total_label
from fdafsp_cli.formats.plans.values.times import Plan, quoted
from fdafsp_cli.formats.plans.values.unit_column import unit_in
from fdafsp_cli.wording import listed

_PROGRESS = re.compile(r"\b(?:done|completed?|finished|confirmed|produced|delivered|shipped|remaining|left|balance)\b")
_IDENTIFIER = re.compile(r"(?:\b(?:id|code|rev|revision)|^no|^nr|[^s] (?:no|nr|number))$")  # `Workers no` counts
_TIMED = re.compile(r"time|set ?up|change|run|cycle|due|week|day")
_PRIORITY = re.compile(r"\b(?:prio\w*|urgen\w+|rush|expedite)\b")
_MATERIAL = re.compile(r"\b(?:material|materials|avail\w*|arriv\w+|start|earliest|release\w*|ready)\b")
_PAST = re.compile(
    r"\b(?:order(?:ed)?|created?|creation|entered|entry|printed|changed|updated|booked) (?:date|on|at)\b"
)
_RUNNING = re.compile(r"running|in (?:progress|work|process|production|arbeit)|started|wip|active|ongoing|begun|läuft")
_NOT_TO_PLAN = re.compile(r"done|completed?|finished|closed|shipped|delivered|cancell?ed|on hold|blocked|fertig")
_MEANINGS = ("time", "setup", "due", "weight", "factory", "quantity", "product", "release", "family", "position")
_LEAVE = "\0"  # in advice, the --rename that leaves out all the columns that get it
_SAMPLE = 20  # different cells


def unread_columns(table: Table, rows: list[int]) -> dict[int, set[str]]:
    """Those that hold something and that the user has not left out, each with its different cells."""
    columns, unread = table.columns, dict[int, set[str]]()
    known = columns.used | columns.dropped | columns.titles.left_out
    lines = [table.sheet.rows[row - 1] for row in rows]
    if known.issuperset(range(max(map(len, lines), default=0))):
        return unread
    for cells in lines:
        for at in itertools.filterfalse(known.__contains__, itertools.compress(itertools.count(), cells)):
            unread.setdefault(at, set()).add(cells[at])
    return dict(sorted(unread.items()))


def doubt_unread(table: Table, rows: list[int], plan: Plan, sources: list[JobTable], jobs: Jobs) -> None:
    """`sources` has the tables of the times and the orders, but not the calendar or the changeovers."""
    source = next((each for each in sources if each.table is table), None)
    unread, advice = unread_columns(table, rows), {}
    is_orders = source is not None and source.is_orders
    adviser = _Adviser(table, rows, plan, unread, jobs, sources)
    for at, cells in unread.items():
        if source and _doubt_status(source, at, cells, plan):
            continue
        if at in table.columns.titles.renamed and at not in table.columns.known:
            advice[at] = _of_new_title(table, at)
        else:
            advice[at] = adviser.advice(at) if source else adviser.of_side_table(at)
    for shown in () if is_orders else (False, True):
        if plain := [table.title(at) for at in advice if not advice[at] and (at in table.columns.shown) == shown]:
            table.notes.remark(were_not_read("column", plain, 4) + " for planning, but only to be shown" * shown)
    for text in filter(None, dict.fromkeys(advice.values())):
        own = [at for at in advice if advice[at] == text]
        leave = " ".join(map(table.cure, own))
        table.notes.doubt(f"{were_not_read('column', list(map(table.title, own)))}{text.replace(_LEAVE, leave)}")


def _of_new_title(table: Table, column: int) -> str:
    """A title that --rename gave needs no meaning, but may be misspelt."""
    new = table.columns.titles.read[column]
    word = next(iter(title_words(new)), "")
    for role in difflib.get_close_matches(word, _MEANINGS, 1, 0.8):
        return f", since its new title {new!r} is not known. If it has the {role}: {table.cure(column, role)}"
    return ""


class _Adviser:
    def __init__(
        self,
        table: Table,
        rows: list[int],
        plan: Plan,
        unread: dict[int, set[str]],
        jobs: Jobs,
        sources: list[JobTable],
    ) -> None:
        self._table, self._rows, self._plan, self._unread = table, rows, plan, unread
        self._jobs, self._is_orders = jobs, any(each.is_orders and each.table is table for each in sources)
        self._roles = {role for each in sources for role in each.table.columns.roles}
        stated = {table.columns.units[at] for at in table.columns.times}
        self._units = {unit_in(cell) for cells in unread.values() if len(cells) < _SAMPLE for cell in cells} | stated
        self._units &= UNITS.keys()

    def _has_numbers(self, column: int) -> bool:
        return any(is_time_like(cell) and not (len(cell) == 8 and is_date(cell)) for cell in self._unread[column])

    def _either(self, column: int, condition: str, new: str) -> str:
        return f". If it does not matter, say {_LEAVE}. If {condition}: {self._table.cure(column, new)}"

    def of_side_table(self, column: int) -> str:
        title = self._table.columns.known.get(column)
        matters = self._has_numbers(column) or (title and title.role in ("machine", "factory", "unit", "from", "to"))
        return f", and may change the plan. If it does not: {_LEAVE}" if matters else ""

    def advice(self, column: int) -> str:
        """Empty for a column that can hardly change the plan."""
        table, plan, cells = self._table, self._plan, self._unread[column]
        text = " ".join(title_words("".join(table.columns.titles.read[column : column + 1])))
        title, roles, numeric = table.columns.known.get(column), self._roles, self._has_numbers(column)
        role = title.role if title else ""
        if all(map(is_date, itertools.islice(cells, _SAMPLE))):
            if _MATERIAL.search(text) and plan.release is None and "release" not in roles:
                return self._either(column, "no work can start before its dates", "release")
            if plan.due is None and "due" not in roles and not _PAST.search(text):
                return self._either(column, "it has the due dates", "due")
            return self._rival(column, role) if role in ("due", "release") else ""
        if not self._is_orders and (units := self._of_units(column, role)):
            return units
        if _PRIORITY.search(text) and len(cells) > 1 and "weight" not in roles:
            if numeric:
                return ", so all jobs count alike" + self._either(column, "a higher number matters more", "weight")
            return f", so all jobs count alike. Add a column weight, with more for what matters more, and say {_LEAVE}"
        names_factories = cells <= set(plan.factory_names) or (hinted_role(text) == "factory" and len(cells) > 1)
        if "factory" not in roles and plan.factories > 1 and names_factories:
            return self._either(column, "it keeps a job to a factory", "factory")
        if role in roles and role in ("due", "weight", "factory", "quantity", "release", "family", "position"):
            return self._rival(column, role)
        return self._of_numbers(column, text, role) if numeric and not is_total_label(table.title(column)) else ""

    def _rival(self, column: int, role: str) -> str:
        if (at := self._table.columns.roles.get(role)) is None:
            return f", since another table has the {role}. To leave it out: {_LEAVE}"
        cure = f"To read it instead, say {self._table.cure(at)}. To leave it out: {_LEAVE}"
        return f", since {self._table.title(at)} was read as {role}. {cure}"

    def _of_units(self, column: int, role: str) -> str:
        cells = self._unread[column]
        units = set(map(unit_in, cells)) if len(cells) < _SAMPLE else set()
        if len(self._units) > 1 and units - {""}:
            found = listed(unit for unit in UNITS if unit in self._units)
        elif len(units) > 1 or (role == "unit" and len(cells) > 1 and not self._has_numbers(column)):
            found = f"the units {listed(map(quoted, sorted(cells)), 5)}"
        else:
            return ""
        cure = f"convert them, or write each as in '1.5 h'. If they are right: {_LEAVE}"
        if role != "unit" and all(unit_in(cell, titled=True) for cell in cells):
            cure += f". If it has their units: {self._table.cure(column, 'unit')}"
        return f": the table has {found}, but the times were added as they stand; {cure}"

    def _of_numbers(self, column: int, text: str, role: str) -> str:
        table = self._table
        title = "".join(table.columns.titles.read[column : column + 1])
        hint = hinted_role(title)
        if "quantity" in self._roles:
            if hint == "quantity" and _PROGRESS.search(text) and self._unread[column] != {"0"}:
                return f", so each order was planned whole. Enter only what is left as its quantity, and say {_LEAVE}"
        elif hint == "quantity" or (self._is_orders and self._jobs.by_product and not role):
            return ", so no time was multiplied" + self._either(column, "it has the quantities", "quantity")
        if hint == "due" and "due" not in self._roles:
            return self._either(column, "it has the due dates", "due")
        if self._is_orders:
            if role == "position":
                return self._either(column, "it has the order of work that has started", "position")
            matters = role in ("time", "setup", "factories") or (role == "machine" and len(self._unread[column]) > 1)
            return f", and may change the plan. If it does not: {_LEAVE}" if matters else ""
        if role in ("job", "machine") or self._only_names(column, text):  # such as the operation's number
            return ""
        stage = table.columns.stages[0]
        if hint == "setup" and not table.columns.wide and not stage.setup:
            return self._either(column, "it has the setups", title_as(hint, title))
        if not table.columns.wide and (trio := self._trio(column)):
            unit = f" ({SYMBOLS[own]})" if (own := table.columns.units[stage.time[0]]) in SYMBOLS else ""
            per = f" {table.columns.per[stage.time[0]]}" if stage.time[0] in table.columns.per else ""
            cures = (table.cure(at, f"time {part}{per}{unit}") for at, part in zip(trio, PARTS, strict=True))
            return f": for three estimates, say {' '.join(cures)}"
        if role in ("time", "setup") and not table.columns.wide and (rivals := getattr(stage, role)):
            taken = f"{listed(map(table.title, rivals))} {'was' if len(rivals) == 1 else 'were'} read as {role}"
            instead = " ".join(map(table.cure, rivals))
            return f", since {taken}. To read it instead, say {instead}. To leave it out: {_LEAVE}"
        meanings = "time, setup, quantity, due date or weight"
        return f", and may change the plan. Rename what holds a {meanings}, and leave out the rest: {_LEAVE}"

    def _only_names(self, column: int, text: str) -> bool:
        """As `Customer no` does, or the numbers of the rows that pandas writes."""
        if text in ("", "index", "unnamed 0"):
            return not column and all(map(str.isdigit, cells := self._unread[column])) and len(cells) == len(self._rows)
        return bool(_IDENTIFIER.search(text)) and not _TIMED.search(text)

    def _trio(self, column: int) -> range | None:
        """Three columns beside each other, with this one and the time among them, that rise in every row."""
        table = self._table
        time, *others = table.columns.stages[0].time
        for trio in (range(first, first + 3) for first in (time - 1, time) if first >= 0 and not others):
            if column in trio and table.columns.used.intersection(trio) == {time}:
                try:
                    triples = [[float(table.raw(row, at).replace(",", ".")) for at in trio] for row in self._rows]
                except ValueError:
                    continue
                if all(triple == sorted(triple) for triple in triples):
                    return trio
        return None


def _doubt_status(source: JobTable, column: int, cells: set[str], plan: Plan) -> bool:
    """Whether a column says that some jobs have started, or need no planning. The plan knows neither."""
    table = source.table
    if len(cells) > _SAMPLE or column in table.columns.titles.renamed:
        return False
    started = {source.keys[job] for jobs in plan.started for job in jobs}
    replan = (
        "so it may be put behind others, or in another factory. To keep it first, add a column named position, with "
        "1, 2, 3 for the order of the started work in each factory; name its factory, and enter only what is left to do"
    )
    doubted = False
    for pattern, advice in (
        (_RUNNING, replan),
        (_NOT_TO_PLAN, "so it takes machine time. Delete what is not to be made"),
    ):
        states = {cell for cell in cells if pattern.fullmatch(" ".join(title_words(cell)))}
        rows = (
            {key: row for row, key in reversed(source.rows.items()) if table.raw(row, column) in states}
            if states
            else {}
        )
        if names := [key for key in reversed(rows) if key not in started]:
            row = rows[names[0]]
            cause = (
                f"{listed(map(quoted, names), 5)} {'is' if len(names) == 1 else 'are'} {quoted(table.raw(row, column))}"
            )
            cure = f"If the plan may ignore this: {table.cure(column)}"
            table.doubt(f"{cause}, but such a job was planned like any other, {advice}. {cure}", row, column)
            doubted = True
    return doubted
