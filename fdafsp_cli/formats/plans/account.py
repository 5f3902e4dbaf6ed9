"""What there is to say about a table that was read: its size, its columns, and its gaps."""

import itertools
import re

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.formats.plans.labels import NO_SETUP, is_time_like, is_total_label
from fdafsp_cli.formats.plans.notes import counted, listed, row_numbers, were_not_read
from fdafsp_cli.formats.plans.rows import Operation
from fdafsp_cli.formats.plans.source import Table
from fdafsp_cli.formats.plans.times import ONE, Plan, quoted
from fdafsp_cli.formats.plans.vocabulary import PARTS, TERMS, UNITS, squashed, words
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.ticks import NO_DUE

_MOST_NAMES = 12
_DAYS = 43_800, 54_800  # the years 2020 to 2049
_STATISTIC = re.compile(r"max(imum)?|min(imum)?|median|count|capacity|(machine )?load|setups?( time)?", re.IGNORECASE)
_QUANTITY = re.compile(r"\b(?:qty|quantity|pieces|pcs|units|amount|(?:lot|batch) size)\b")


def summary(table: Table, instance: Instance, unit: str) -> str:
    setup, time = instance.distinct_times
    fuzzy = any((ticks[..., 0] != ticks[..., 2]).any() for ticks in (setup, time))
    machines = counted(instance.machines, "machine")
    if table.columns.wide:
        machines += f" ({', '.join(instance.machine_names[:-1])})"
    has = {"setups": setup.any(), "due dates": instance.due is not None, "weights": instance.weight is not None}
    facts = [
        f"{'fuzzy' if fuzzy else 'crisp'} times" + (f" in {unit}" if unit else ""),
        *([] if has["setups"] else ["without setups"]),
        *([f"with {listed(filter(has.get, has))}"] if any(has.values()) else []),
    ]
    factories = f", in {listed(instance.factory_names, _MOST_NAMES)}" if instance.named_factories else ""
    return f"read {counted(instance.jobs, 'job')} on {machines} and assembly{factories}; {', '.join(facts)}"


def note_columns(table: Table, rows: list[int], unit: str) -> None:
    """Names the columns that were read under another title, and those that hold something and were not read."""
    columns = table.columns
    meanings = {at: role for role, at in columns.roles.items() if at not in columns.dropped}
    for stage in [] if columns.wide else columns.stages:
        for kind, held in (("setup", stage.setup), ("time", stage.time)):
            meanings |= {
                at: f"{kind} {part}" if len(held) == 3 else kind for at, part in zip(held, PARTS, strict=False)
            }
    renamed = [at for at in sorted(meanings) if not _says(columns.titles[at], meanings[at])]
    if renamed:
        table.notes.remark("took " + listed(f"{table.title(at)} as {meanings[at]}" for at in renamed))
    elif columns.wide or unit or table.header.last > table.header.first:
        table.notes.speak()
    if hidden := table.sheet.hidden.intersection(rows):
        table.notes.remark(f"hidden rows count too: {row_numbers(hidden)}")

    used, unread = columns.used, dict[int, set[str]]()
    for cells in (table.sheet.rows[row - 1] for row in rows):
        for at in itertools.filterfalse(used.__contains__, itertools.compress(itertools.count(), cells)):
            unread.setdefault(at, set()).add(cells[at])
    units = {at: _units_in(cells) for at, cells in unread.items()}
    all_units = set[str]().union(*units.values(), {unit} - {""})
    advice = {at: _advice(table, at, rows, bool(units[at]), all_units) for at in sorted(unread)}
    if plain := [at for at in advice if not advice[at]]:
        counts = [at for at in plain if not is_total_label(table.title(at)) and any(map(is_time_like, unread[at]))]
        say = table.notes.doubt if counts else table.notes.remark
        say(were_not_read("column", [table.title(at) for at in plain]))
    for text in filter(None, dict.fromkeys(advice.values())):
        titles = [table.title(at) for at in advice if advice[at] == text]
        table.notes.doubt(f"{were_not_read('column', titles)}: {text}")


def _says(title: str, meaning: str) -> bool:
    """Whether a title is its meaning, with a unit at most."""
    return squashed(re.sub(r"[(\[].*", "", title)) == squashed(meaning) or squashed(title) == squashed(meaning)


def _units_in(cells: set[str]) -> set[str]:
    return {TERMS[key].meaning for key in map(squashed, cells) if key in TERMS} & UNITS.keys()


def _advice(table: Table, column: int, rows: list[int], has_units: bool, all_units: set[str]) -> str:
    if has_units and len(all_units) > 1:
        found = listed(unit for unit in UNITS if unit in all_units)
        return (
            f"the table has {found}, but the times were added as they stand; convert them, or write each as in '1.5 h'"
        )
    if _QUANTITY.search(" ".join(words(table.title(column)))):
        return "a time is that of the whole job, so multiply any that is for one piece"
    if not table.columns.wide and _flanks_time(table, column, rows):
        return "for three estimates, name their columns low, likely and high"
    return ""


def _flanks_time(table: Table, column: int, rows: list[int]) -> bool:
    """Whether a column is one of three beside each other, with the time among them, that rise in every row."""
    time, *others = table.columns.stages[0].time
    for trio in (range(first, first + 3) for first in (time - 1, time) if first >= 0 and not others):
        if column in trio and table.columns.used.intersection(trio) == {time}:
            try:
                triples = [[float(table.raw(row, at).replace(",", ".")) for at in trio] for row in rows]
            except ValueError:
                continue
            if all(triple == sorted(triple) for triple in triples):
                return True
    return False


def note_gaps(table: Table, operations: list[Operation], plan: Plan, given: NDArray[np.bool_]) -> None:
    """`given` is [factory, job, machine]: whether the table has a time."""
    possible = np.broadcast_to(given[..., -1:], given.shape)
    if len(gaps := np.argwhere(possible & ~given)):
        factory, job, machine = gaps[0]
        place = f" in {quoted(plan.factory_names[factory])}" if plan.factory_names else ""
        (table.notes.remark if table.columns.wide else table.notes.doubt)(
            f"there is no {'time' if table.columns.wide else 'row'} for {len(gaps):,} of the {possible.sum():,} pairs "
            f"of job and machine, such as {quoted(plan.jobs[job])} on {quoted(plan.machines[machine])}{place}; "
            "such a job needs nothing from that machine"
        )
    blank = {
        each.row
        for each in operations
        if each.stage.setup and all(table.raw(each.row, at).lower() in NO_SETUP for at in each.stage.setup)
    }
    if blank:
        table.notes.remark(
            f"the setup is empty in {len(blank):,} of the rows, first in row {min(blank)}, and counts as 0"
        )
    _note_sums(table, plan)


def note_day_numbers(table: Table, plan: Plan) -> None:
    """A date that lost its format is a spreadsheet's number for its day, and would make every job early."""
    days = [due / ONE for due in plan.due or () if due != NO_DUE]
    if (
        days
        and all(_DAYS[0] < day < _DAYS[1] for day in days)
        and min(days) * ONE > plan.times[..., 2].sum(dtype=float)
    ):
        cure = "give the working time from the start"
        table.notes.doubt(f"due dates such as {days[0]:g} look like calendar dates; {cure}")


def _note_sums(table: Table, plan: Plan) -> None:
    """A total under a name that is not known as one."""
    likely = plan.times[..., 1, 1]
    others = likely.sum(axis=2, keepdims=True) - likely
    if len(plan.jobs) > 1 and len(plan.machines) > 2 and (np.count_nonzero(likely, axis=2) > 2).any():
        for machine in np.flatnonzero((likely == others).all(axis=(0, 1))[:-1]).tolist():
            cause = f"each time on {quoted(plan.machines[machine])} is the sum of its job's others"
            table.notes.doubt(f"{cause}; if that is no machine, name it Total")
    if len(plan.jobs) > 2 and likely[:, -1].any() and (likely[:, -1] == likely[:, :-1].sum(axis=1)).all():
        cause = f"each time of {quoted(plan.jobs[-1])} is the sum of those above it"
        table.notes.doubt(f"{cause}; if that is no job, name it Total")
    for role, names in (("job", plan.jobs), ("machine", plan.machines)):
        for name in filter(_STATISTIC.fullmatch, names):
            table.notes.doubt(f"{quoted(name)} was read as a {role}; delete it if it is none")
