"""What the tests of experiments share: small instances, commands in and out of this process, and their rows."""

import csv
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
from support import COMMAND
from typer.testing import CliRunner

from fdafsp_cli.app import app
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.generator import generate

# Sleeps rather than works, so that a test has time to interfere. While the file `hold` exists, runs after the first
# two of a process wait, and say so by a file.
GATED = """
import os, pathlib, random, time
calls = 0

def gated(run):
    global calls
    calls += 1
    while calls > 2 and os.path.exists({hold!r}):
        pathlib.Path({hold!r} + f"-{{os.getpid()}}").touch()
        time.sleep(0.02)
    jobs = list(range(run.instance.jobs))
    while run.running():
        random.shuffle(jobs)
        run.submit([jobs[::2], jobs[1::2]])
        if run.evaluations > 20:
            return
"""


def write_instances(folder):
    folder.mkdir()
    for name, instance in (("a", generate(2, 14, 3, seed=2)), ("b", generate(3, 17, 2, seed=3))):
        (folder / f"{name}.txt").write_text(instance_text(instance))
    return folder


def write_gated(folder):
    """Returns the algorithm's name for --algos, and the file that holds it up."""
    hold = folder / "hold"
    (folder / "gated.py").write_text(GATED.format(hold=str(hold)))
    return f"{folder / 'gated.py'}:gated", hold


def held(hold, count):
    """The processes that are waiting at the gate, once there are so many."""
    until(lambda: len(list(hold.parent.glob("hold-*"))) >= count)
    return [psutil.Process(int(path.name.removeprefix("hold-"))) for path in hold.parent.glob("hold-*")]


def invoke(*arguments):
    """A command in this process, which spares a start-up. A refusal is raised, for `pytest.raises`."""
    result = CliRunner().invoke(app, list(map(str, arguments)))
    if isinstance(result.exception, InputError) or (result.exception and not isinstance(result.exception, SystemExit)):
        raise result.exception
    return result


@contextmanager
def started(*arguments, command=COMMAND, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([*command, *map(str, arguments)], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


def rows(folder):
    with (folder / "runs.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def repeatable(folder):
    """The rows in a fixed order, without the one column that varies."""
    return sorted(tuple(cell for column, cell in row.items() if column != "cpu_seconds") for row in rows(folder))


def until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True
