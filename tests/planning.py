"""A small plan, and ways to save it as planners do."""

import re
import warnings
import zipfile

import openpyxl

from fdafsp_cli import read_instance

ROWS = [  # job, machine, setup, low, likely, high
    ("Frame", "Saw", 10, 25, 30, 50),
    ("Frame", "Drill", 5, 15, 20, 40),
    ("Frame", "assembly", 5, 35, 40, 60),
    ("Gate", "Saw", 10, 45, 50, 70),
    ("Gate", "Drill", 5, 20, 25, 45),
    ("Gate", "assembly", 5, 25, 30, 50),
]
CRISP = [[job, machine, setup, time] for job, machine, setup, _, time, _ in ROWS]
HEADER = ["job", "machine", "setup", "time"]


def table(header, row="{0},{1},{2},{4}"):
    return "\n".join([header, *(row.format(*each) for each in ROWS)]) + "\n"


BASE = table("job,machine,setup,time")


def operations(instance):
    """As in ROWS."""
    return [
        (job, machine, instance.fuzzy(instance.setup[j, m]).likely, *instance.fuzzy(instance.time[j, m]))
        for j, job in enumerate(instance.job_names)
        for m, machine in enumerate(instance.machine_names)
    ]


def crisp(instance):
    """As in CRISP."""
    assert (instance.time[..., 0] == instance.time[..., 2]).all()
    return [[job, machine, setup, time] for job, machine, setup, _, time, _ in operations(instance)]


def book(*sheets):
    """A sheet is its rows, or its name and its rows."""
    made = openpyxl.Workbook()
    made.remove(made.active)
    for each in sheets:
        name, rows = each if isinstance(each, tuple) else ("Plan", each)
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


def saved(folder, content, name="plan"):
    if isinstance(content, str):
        (path := folder / f"{name}.csv").write_text(content, encoding="utf-8")
    else:
        content.save(path := folder / f"{name}.xlsx")
    return path


def edit_xml(path, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, text))


def noted(read, *arguments, **options):
    """A call's result, and all that it said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return read(*arguments, **options), "\n".join(str(each.message) for each in caught)


def read_plan(folder, content, factories=1, **options):
    return noted(read_instance, saved(folder, content), factories, **options)
