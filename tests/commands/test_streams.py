"""A message that cannot be shown never costs a file."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import COMMAND

from fdafsp_cli.terminal.interruption import Interruption

EVALUATE = [*COMMAND, "evaluate", "plan.csv", "order.json", "--output", "a.json", "--output", "b.csv"]
NAME = "\N{LATIN CAPITAL LETTER L WITH STROKE}uk"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text(f"job,machine,time\n{NAME},Saw,1\n{NAME},assembly,2\n", encoding="utf-8")
    Path("order.json").write_text(json.dumps([[NAME]]), encoding="utf-8")


def check_files():
    assert json.loads(Path("a.json").read_text("utf-8"))["expected"] == 3
    assert Path("b.csv").read_text("utf-8-sig").startswith("factory,job")


def test_a_pipe_without_a_reader():
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run(EVALUATE, stdout=writer, stderr=writer).returncode == 0
    os.close(writer)
    check_files()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell that can close a stream")
def test_closed_streams():
    assert subprocess.run(["sh", "-c", '"$@" >&- 2>&-', "sh", *EVALUATE]).returncode == 0
    check_files()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_result_that_is_lost_to_a_full_disk_is_an_error():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(EVALUATE, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"standard output" in done.stderr and b"Traceback" not in done.stderr
    check_files()


def test_ctrl_c_is_noted_though_it_has_ended_the_reader(monkeypatch):
    def broken(*_):
        raise BrokenPipeError

    with Interruption() as interruption, monkeypatch.context() as patch:
        patch.setattr(os, "write", broken)
        signal.raise_signal(signal.SIGINT)
    assert interruption.requested


def test_piped_text_is_utf_8_and_a_notebook_s_backend_is_ignored():
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    environment = os.environ | ascii_only | {"MPLBACKEND": "inline-of-a-notebook"}
    done = subprocess.run([*EVALUATE, "--gantt", "chart.png"], capture_output=True, env=environment)
    assert NAME.encode() in done.stdout and Path("chart.png").exists()
