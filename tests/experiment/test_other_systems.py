"""What Windows and macOS do differently, as far as it can be simulated."""

import io
import os
import pickle
import queue
import signal
import subprocess
import sys
from contextlib import nullcontext
from errno import ENOLCK, ENOSYS, EOPNOTSUPP
from types import SimpleNamespace
from unittest import mock

import pytest
from benching import invoke, rows, started, until, write_instances

from fdafsp_cli.analysis.table import Best, Table
from fdafsp_cli.catalogue.plugin import PluginSource
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.plan import Plan, Settings
from fdafsp_cli.experiment.store import Store
from fdafsp_cli.experiment.task import Entrant, Key, Task
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.terminal.console import shell_word
from fdafsp_cli.terminal.experiment_tables import print_table

BENCH = ["bench", "example", "--algos", "eabc", "--runs", 1, "--max-evaluations", 9, "--workers", 1]
SLEEPER = """
import pathlib, time
def sleeper(run, flag=""):
    while True:
        pathlib.Path(flag).touch()
        time.sleep(0.02)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_busy_worker_ignores_ctrl_c_and_ends_when_its_parents_pipe_closes(tmp_path):
    flag = tmp_path / "busy"
    entrant = Entrant(PluginSource(str(tmp_path / "own.py"), "sleeper", SLEEPER), {"flag": str(flag)})
    task = Task(
        Key("i", "a", 1), 1, generate(2, 4, 2), entrant, Budget(time_limit=99), MaxRule.RANK, Objective.MAKESPAN
    )
    command = [sys.executable, "-m", "fdafsp_cli.experiment.worker"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as worker:
        try:
            pickle.dump(task, worker.stdin)
            worker.stdin.flush()
            until(flag.exists)
            worker.send_signal(signal.SIGINT)
            for _ in range(3):
                flag.unlink()
                until(flag.exists, 10)
            worker.stdin.close()
            assert worker.wait(10) == 1
        finally:
            worker.kill()


def test_bench_never_waits_without_a_timeout_and_needs_no_flock(tmp_path, monkeypatch):
    class Impatient(queue.SimpleQueue):
        def get(self, timeout):
            return super().get(timeout=timeout)

    monkeypatch.setattr(queue, "SimpleQueue", Impatient)
    if sys.platform != "win32":
        monkeypatch.setattr("fcntl.flock", mock.Mock(side_effect=OSError(ENOSYS, "Function not implemented")))
    with pytest.warns(match="flock") if sys.platform != "win32" else nullcontext():
        assert invoke(*BENCH, "--out", tmp_path).exit_code == 0
    assert len(rows(tmp_path)) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="has no flock")
@pytest.mark.parametrize("number", [ENOLCK, EOPNOTSUPP])
def test_without_locks_a_folder_is_written_by_one_command_at_a_time(tmp_path, monkeypatch, number):
    monkeypatch.setattr("fcntl.flock", mock.Mock(side_effect=OSError(number, os.strerror(number))))
    plan = Plan(
        "bench", "", {"i": generate(2, 4, 2)}, {"cma": Entrant("cma", {})}, Settings(1, 1, Budget(), MaxRule.RANK)
    )
    for _ in range(2):
        with Store(tmp_path, plan).writing(), pytest.raises(InputError, match="another fdafsp is running"):
            Store(tmp_path, plan).writing().__enter__()
    assert (tmp_path / "experiment.json").exists()


def test_on_windows_bench_expands_patterns_of_instances_and_takes_its_folder_literally(tmp_path, monkeypatch):
    monkeypatch.setattr("fdafsp_cli.terminal.options.sys", SimpleNamespace(platform="win32"))
    (tmp_path / "out1").mkdir()
    shown = invoke("bench", write_instances(tmp_path / "in") / "*.txt", "--output", tmp_path / "out[1]", "--dry-run")
    assert "2 instances" in shown.stdout
    assert "out[1]" in shown.stdout


def test_an_algorithm_that_prints_loses_no_run_when_nobody_reads_the_output(tmp_path):
    (tmp_path / "own.py").write_text("def talks(run):\n    print('hello', flush=True)\n", encoding="utf-8")
    with started(*BENCH, "--algos", f"{tmp_path / 'own.py'}:talks", "--out", tmp_path / "out") as bench:
        bench.stdout.close()
        bench.stderr.close()
        assert bench.wait(200) == 0
    assert len(rows(tmp_path / "out")) == 1
    assert (tmp_path / "out" / "avg.csv").exists()


@pytest.mark.parametrize("command", [[*BENCH, "--out"], ["solve", "example", "--output"]])
def test_a_folder_that_an_access_list_denies_is_refused_at_once(tmp_path, monkeypatch, command):
    """`os.access` says yes there, and `tempfile` would then try two billion names."""
    denied = mock.Mock(side_effect=PermissionError(13, "Permission denied"))
    monkeypatch.setattr(os, "open", denied)
    with pytest.raises(InputError, match=r"cannot write.*Permission denied"):
        invoke(*command, tmp_path / "out.json")
    assert denied.call_count == 1


@pytest.mark.parametrize(
    ("system", "text", "word"),
    [
        ("win32", r"results\bench-1.5n", r"results\bench-1.5n"),
        ("win32", r"C:\Q&A\Jo's runs", '"C:\\Q&A\\Jo\'s runs"'),
        ("darwin", "my runs", "'my runs'"),
    ],
)
def test_a_hint_is_quoted_for_the_systems_shell(monkeypatch, system, text, word):
    monkeypatch.setattr(sys, "platform", system)
    assert shell_word(text) == word


def test_the_classic_console_gets_a_table_through_its_own_calls(monkeypatch):
    class Screen(io.StringIO):
        def isatty(self):
            return True

        def fileno(self):
            return 1

    drawn, screen = [], Screen()
    renderer = SimpleNamespace(legacy_windows_render=lambda segments, _: drawn.extend(each.text for each in segments))
    monkeypatch.setitem(sys.modules, "rich._win32_console", SimpleNamespace(LegacyWindowsTerm=lambda file: None))
    monkeypatch.setitem(sys.modules, "rich._windows_renderer", renderer)
    monkeypatch.setattr("rich.console.WINDOWS", True)
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: True)
    monkeypatch.setattr(sys, "stdout", screen)
    print_table(Table("Title", "", ["Name", "Value"], [["a", Best("1")]]))
    assert "*1" in "".join(drawn)
    assert "\x1b" not in screen.getvalue() + "".join(drawn)
