"""The timetable, as CSV or as a DataFrame: one row for each operation, with its fuzzy start and end."""

import csv
import io
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fdafsp_cli.formats.output import save
from fdafsp_cli.formats.sheets.cells import safe_cell
from fdafsp_cli.model import decoder
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

_EVENTS = ("setup_start", "setup_end", "start", "end")
_HEADER = ["factory", "job", "machine", *(f"{event}_{part}" for event in _EVENTS for part in ("low", "likely", "high"))]


def timetable(instance: Instance, schedule: Iterable[Iterable[int]], max_rule: str = "rank") -> "pd.DataFrame":
    """A row for each operation, by factory and then in order of work, with the columns of the CSV timetable."""
    import pandas as pd

    return pd.DataFrame([(*names, *times) for names, times in _rows(instance, schedule, max_rule)], columns=_HEADER)


def write_timetable(path: str | PathLike[str], instance: Instance, schedule: Schedule, rule: MaxRule) -> Path:
    content = io.StringIO()
    writer = csv.writer(content, lineterminator="\n")
    writer.writerow(_HEADER)
    for names, times in _rows(instance, schedule, rule):
        writer.writerow([*map(safe_cell, names), *map(format_number, times)])
    text = content.getvalue()
    # Spreadsheets take a file for UTF-8 only if it has a byte-order mark.
    return save(path, text if text.isascii() else f"\ufeff{text}")


def _rows(instance: Instance, schedule: Iterable[Iterable[int]], rule: str) -> Iterator[tuple[list[str], list[float]]]:
    for each in decoder.timetable(instance, schedule, rule):
        names = [
            instance.factory_names[each.factory],
            instance.job_names[each.job],
            instance.machine_names[each.machine],
        ]
        yield names, [value for event in _EVENTS for value in getattr(each, event)]
