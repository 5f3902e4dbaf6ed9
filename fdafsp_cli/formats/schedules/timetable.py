"""The timetable, as CSV or as a DataFrame: one row for each operation, with its fuzzy start and end."""

import csv
import io
from collections.abc import Iterable, Sequence
from operator import attrgetter
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.formats.output import save
from fdafsp_cli.formats.sheets.cells import safe_cell
from fdafsp_cli.model import decoder
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.timescale import Timescale

if TYPE_CHECKING:
    import pandas as pd

_EVENTS = ("setup_start", "setup_end", "start", "end")
_NAMES = ("factory", "job", "machine", "unit")  # the columns of text


def timetable(instance: Instance, schedule: Iterable[Iterable[int]], max_rule: str = "rank") -> "pd.DataFrame":
    """A row for each operation, by factory and then in order of work, with the columns of the CSV timetable."""
    import pandas as pd

    return pd.DataFrame(_columns(instance, schedule, max_rule))


def write_timetable(path: str | PathLike[str], instance: Instance, schedule: Schedule, rule: MaxRule) -> Path:
    columns, content = _columns(instance, schedule, rule), io.StringIO()
    writer = csv.writer(content, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(_texts(title, column) for title, column in columns.items()), strict=True))
    text = content.getvalue()
    # Spreadsheets take a file for UTF-8 only if it has a byte-order mark.
    return save(path, text if text.isascii() else f"\ufeff{text}")


def _texts(title: str, column: Any) -> Iterable[str]:
    if not isinstance(column, np.ndarray):
        return map(safe_cell if title in _NAMES else format_number, column)
    return (moment.isoformat(" ", "minutes") if moment else "" for moment in column.tolist())


def _columns(instance: Instance, schedule: Iterable[Iterable[int]], rule: str) -> dict[str, Any]:
    """Changeovers, the unit and dates come last, and only where the instance has them."""
    operations = decoder.timetable(instance, schedule, rule)
    columns: dict[str, Any] = {
        "factory": [instance.factory_names[each.factory] for each in operations],
        "job": [instance.job_names[each.job] for each in operations],
        "machine": [instance.machine_names[each.machine] for each in operations],
    }
    changeovers = ["changeover_end"] if instance.changeovers else []
    for event in (*_EVENTS, *changeovers):
        for part in ("low", "likely", "high"):
            columns[f"{event}_{part}"] = list(map(attrgetter(f"{event}.{part}"), operations))
    if instance.context.unit:
        columns["unit"] = [instance.context.unit] * len(operations)
    if instance.context.clock:
        events = [_EVENTS[0], *changeovers, *_EVENTS[1:]]
        times = np.array([columns[f"{event}_likely"] for event in events], float)
        moments = _moments(Timescale.of(instance), events, times)
        columns |= {f"{event}_at": column for event, column in zip(events, moments, strict=True)}
    return columns


def _moments(scale: Timescale, events: Sequence[str], times: NDArray[np.float64]) -> list[NDArray[np.datetime64]]:
    """At closing time an end is that day and a start the next, but a step of no length never ends before it starts."""
    moments = [
        np.array(scale.dates(row, starts=event.endswith("start")), "datetime64[s]")
        for event, row in zip(events, times, strict=True)
    ]
    at_once = times[1:] == times[:-1]
    for at in range(1, len(events) - 1):
        moments[at] = np.where(at_once[at - 1], np.maximum(moments[at - 1], moments[at]), moments[at])
    for at in reversed(range(len(events) - 1)):
        moments[at] = np.where(at_once[at], np.minimum(moments[at], moments[at + 1]), moments[at])
    return moments
