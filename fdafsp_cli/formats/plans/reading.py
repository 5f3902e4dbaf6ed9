"""A plan as it was read, with the account of how, which --dry-run prints."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fdafsp_cli.formats.plans.values.times import ticks_text
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.ticks import NO_DUE, Ticks
from fdafsp_cli.wording import counted, listed

_MOST_LINES = 60  # of one list
_MOMENT = "%a %Y-%m-%d %H:%M"


class TableAccount(NamedTuple):
    heading: str
    columns: tuple[tuple[str, str, str], ...]  # each one's letter, title and meaning
    left_out: tuple[str, ...]
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    instance: Instance
    defaults: tuple[str, ...] = ()  # sentences on what a planner's defaults chose
    tables: tuple[TableAccount, ...] = ()
    left_out: tuple[str, ...] = ()  # beside the tables' own columns and rows
    calendar: str = ""

    def text(self) -> str:
        """What --dry-run prints."""
        instance, parts = self.instance, list[tuple[str, Iterable[str]]]()
        for table in self.tables:
            parts.append((table.heading, [*_aligned(table.columns, numbers=0), *(f"({r})" for r in table.remarks)]))
        unit = f"in {instance.context.unit}" if instance.context.unit else "without a unit"
        size = f"{counted(instance.jobs, 'job')} on {counted(instance.machines, 'machine')} and assembly"
        factories = counted(instance.factories, "factory", "factories")
        left_out = [*(each for table in self.tables for each in table.left_out), *self.left_out]
        parts += [
            (f"{instance.name}: {size}, in {factories}. Times are {unit}.", self._facts()),
            (
                "Machines. A load is the expected setups and times, each in the job's quickest factory.",
                _machines(instance),
            ),
            ("Factories. A load is the expected work of those jobs, on all machines.", _factories(instance)),
            (f"The first job, {instance.job_names[0]}", _job(instance)),
            ("Left out", left_out or ["nothing"]),
            ("Warnings", instance.context.warnings or ["none"]),
        ]
        return "\n\n".join("\n  ".join([heading, *lines]) for heading, lines in parts)

    def _facts(self) -> Iterator[str]:
        instance = self.instance
        if self.calendar:
            yield from f"Working hours: {self.calendar}".splitlines()
        if clock := instance.context.clock:
            yield f"Start: {clock.start:{_MOMENT}}"
        dated = 0 if instance.due is None else int((instance.due != NO_DUE).sum())
        yield f"Jobs with a due date: {dated:,}; with a later release: {np.count_nonzero(instance.releases):,}"
        if changes := instance.changeovers:
            families = counted(changes.families, "family", "families")
            longest = ticks_text(int(changes.time[..., 1].max()), instance.scale)
            yield f"Changeovers of up to {longest}, between {families}: {listed(changes.names, 12)}"
        for factory, jobs in zip(instance.factory_names, instance.started, strict=False):
            if jobs:
                yield f"First in factory {factory}: {listed((instance.job_names[job] for job in jobs), 12)}"


def _aligned(rows: Sequence[Sequence[str]], numbers: int) -> list[str]:
    """The last columns hold `numbers`."""
    shown = rows[:_MOST_LINES]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    sides = "<" * (len(widths) - numbers) + ">" * numbers
    lines = [
        "  ".join(f"{c:{side}{width}}" for c, side, width in zip(row, sides, widths, strict=True)) for row in shown
    ]
    return [line.rstrip() for line in lines] + [f"and {len(rows) - len(shown):,} more"] * (len(rows) > len(shown))


def _load(instance: Instance, ticks: Ticks) -> str:
    expected = (ticks.reshape(-1, 3).sum(axis=0, dtype=float) @ (1, 2, 1)) / (4 * instance.scale)
    return f"{expected:,.2f}".rstrip("0").rstrip(".")


def _machines(instance: Instance) -> list[str]:
    setup, time = instance.distinct_times
    jobs, work = (setup.any(axis=(0, 3)) | time.any(axis=(0, 3))).sum(axis=0), instance.setup + instance.time
    rows = [(name, f"{jobs[at]:,}", _load(instance, work[:, at])) for at, name in enumerate(instance.machine_names)]
    return _aligned([("machine", "jobs", "load"), *rows], numbers=2)


def _factories(instance: Instance) -> list[str]:
    rows = [("factory", "jobs it can make", "load", "jobs only it can make", "load")]
    bound = instance.allowed.sum(axis=0) == 1
    for at, name in enumerate(instance.factory_names[:_MOST_LINES]):
        work, own = instance.factory_setup[at] + instance.factory_time[at], instance.allowed[at]
        only = own & bound
        rows.append(
            (name, f"{own.sum():,}", _load(instance, work[own]), f"{only.sum():,}", _load(instance, work[only]))
        )
    return _aligned(rows + rows[-1:] * (instance.factories + 1 - len(rows)), numbers=4)


def _job(instance: Instance) -> list[str]:
    context, scale = instance.context, instance.scale
    facts = [(title, texts[0]) for title, texts in context.details if texts[0]]
    if instance.due is not None and instance.due[0] != NO_DUE:
        due, date = ticks_text(int(instance.due[0]), scale), next(iter(context.due_at), None)
        facts.append(("due", f"{date:{_MOMENT}}, which is {due} from the start" if date else due))
    if release := int(instance.releases[0]):
        moment = f"{context.clock.moment(release / scale, starts=True):{_MOMENT}}, which is " if context.clock else ""
        facts.append(("release", f"{moment}{ticks_text(release, scale)} from the start"))
    facts.append(("weight", ticks_text(int(instance.weights[0]), instance.weight_scale)))
    able = np.flatnonzero(instance.allowed[:, 0]).tolist()
    facts.append(("factories", listed((instance.factory_names[at] for at in able), 12)))
    rows = [("factory", "machine", "setup", "time")]
    for at in able if instance.unequal else able[:1]:
        for machine, name in enumerate(instance.machine_names):
            times = (_triple(ticks[at, 0, machine], scale) for ticks in (instance.factory_setup, instance.factory_time))
            rows.append((instance.factory_names[at], name, *times))  # type: ignore[arg-type]
    return _aligned(facts, numbers=0) + _aligned([row[instance.unequal is None :] for row in rows], numbers=2)


def _triple(ticks: Ticks, scale: int) -> str:
    return " / ".join(ticks_text(int(each), scale) for each in (ticks if ticks[0] != ticks[2] else ticks[:1]))
