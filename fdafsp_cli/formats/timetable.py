"""The timetable as CSV: one row for each operation, with its fuzzy start and end."""

import csv
import io
from os import PathLike
from pathlib import Path

from fdafsp_cli.formats.cells import safe_cell
from fdafsp_cli.formats.output import save
from fdafsp_cli.model.decoder import timetable
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule

_EVENTS = ("setup_start", "setup_end", "start", "end")
_HEADER = ["factory", "job", "machine", *(f"{event}_{part}" for event in _EVENTS for part in ("low", "likely", "high"))]


def write_timetable(path: str | PathLike[str], instance: Instance, schedule: Schedule, rule: MaxRule) -> Path:
    jobs, machines = (list(map(safe_cell, names)) for names in (instance.job_names, instance.machine_names))
    # Spreadsheets take a file for UTF-8 only if it has a byte-order mark.
    content = io.StringIO()
    content.write("" if all(map(str.isascii, jobs + machines)) else "\ufeff")
    writer = csv.writer(content, lineterminator="\n")
    writer.writerow(_HEADER)
    for operation in timetable(instance, schedule, rule):
        times = (format_number(value) for event in _EVENTS for value in getattr(operation, event))
        writer.writerow([operation.factory + 1, jobs[operation.job], machines[operation.machine], *times])
    return save(path, content.getvalue())
