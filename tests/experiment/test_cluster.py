"""`bench --scheduler` on a real Dask cluster, which these tests start on the loopback interface."""

import json
import os
import pickle
import pickletools
import socket
import subprocess
import sys
import time
import zlib
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from unittest import mock

import psutil
import pytest
from benching import gone, held, invoke, repeatable, rows, started, until, write_gated, write_instances
from support import constrained_instance

from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment import remote
from fdafsp_cli.experiment.task import Entrant, Key, Task
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

if sys.platform == "win32" and sys.version_info < (3, 13) and len({time.time() for _ in range(10_000)}) > 1000:
    pytest.skip("Dask waits for ever for the coarse clock of Windows, which Wine lacks", allow_module_level=True)
distributed = pytest.importorskip("distributed")

DASK = {"command": [sys.executable, "-m", "dask"], "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def cluster(folder, workers):
    """`dask scheduler` and `dask worker`, in a folder that has none of the experiment's files."""
    folder.mkdir()
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            started("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file, cwd=folder, **DASK)
        )
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]

        def join(**process):
            options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder]
            stack.enter_context(started("worker", address, *LOOPBACK, *options, cwd=folder, **DASK, **process))

        for _ in range(workers):
            join()
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        until(lambda: len(client.nthreads()) == workers)
        yield SimpleNamespace(address=address, client=client, scheduler=scheduler, join=join)


def dask_worker_of(process):
    """On Windows, a venv's launcher stands between the two."""
    return next(parent for parent in process.parents() if "--no-nanny" in parent.cmdline())


def borrows_on_a_constrained_instance(folder, address):
    """Replays and runs are two batches of tasks, which Dask must not take for the same."""
    instance = generate(2, 30, 2, changeover=50, release=True, started=True)
    (folder / "week.txt").write_text(instance_text(instance), encoding="utf-8")
    (folder / "again.toml").write_text('[again]\nalgorithm = "vns"\n', encoding="utf-8")
    theirs, mine, shared = folder / "theirs", folder / "mine", ["--runs", 2, "--scheduler", address]
    invoke("bench", folder / "week.txt", "--algos", "vns", "--time-limit", 0.03, *shared, "--out", theirs)
    with mock.patch("fdafsp_cli.experiment.replay.code_hash"):
        invoke("bench", "--against", theirs, "--config", folder / "again.toml", *shared, "--out", mine)
    assert [bool(row["budget_factor"]) for row in rows(mine)] == [False, False, True, True]
    assert "4 rows checked (2 borrowed), none at fault" in invoke("check", mine).stdout


def test_a_cluster_gives_the_local_rows_whatever_dies(tmp_path):
    gated, hold = write_gated(tmp_path)
    command = ["bench", write_instances(tmp_path / "in"), "--algos", f"eabc,{gated}", "--max-evaluations", 500]
    assert invoke(*command, "--runs", 5, "--workers", 1, "--out", tmp_path / "local").exit_code == 0
    out = tmp_path / "remote"
    with cluster(tmp_path / "cluster", 2) as dask:
        command += ["--scheduler", dask.address, "--out", out]
        hold.touch()
        with started(*command, "--runs", 5) as bench:
            until((out / "runs.csv").exists)
            (tmp_path / "gated.py").rename(tmp_path / "away")  # workers have only what their tasks carry
            victim, survivor = map(dask_worker_of, held(hold, 2))
            orphans = victim.children()
            victim.kill()
            until(lambda: all(map(gone, orphans)), 10)
            hold.unlink()
            _, errors = bench.communicate(timeout=200)
        assert (bench.returncode, "Traceback" in errors) == (0, False), errors
        assert repeatable(out) == repeatable(tmp_path / "local")
        assert all(row["machine"] and row["cpu"] for row in rows(out))
        assert not survivor.children()
        (tmp_path / "away").rename(tmp_path / "gated.py")
        borrows_on_a_constrained_instance(tmp_path, dask.address)

        set_version = "import fdafsp_cli.version as v; v.__version__ = {}".format
        dask.client.run(exec, set_version("'old ' + v.__version__"), {})
        with pytest.raises(InputError, match=r"found fdafsp old .* on the worker tcp://127\.0\.0\.1"):
            invoke(*command)
        dask.client.run(exec, set_version("v.__version__[4:]"), {})

        for path in tmp_path.glob("hold-*"):
            path.unlink()
        hold.touch()
        with started(*command, "--runs", 9) as bench:
            held(hold, 1)
            dask.client.close()
            psutil.Process(dask.scheduler.pid).kill()
            _, errors = bench.communicate(timeout=100)
        assert (bench.returncode, "Traceback" in errors) == (1, False), errors
        assert "lost the Dask scheduler" in errors
        assert set(repeatable(out)) > set(repeatable(tmp_path / "local"))


def test_an_adaptive_cluster_sees_the_backlog_and_a_late_worker_without_fdafsp_is_named(tmp_path):
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare" / "sitecustomize.py").write_text("import sys; sys.modules['fdafsp_cli'] = None")
    with cluster(tmp_path / "cluster", 0) as dask:
        command = ["bench", "2x20x2", "--algos", "eabc", "--runs", 1000, "--scheduler", dask.address]
        with started(*command, "--out", tmp_path / "out") as bench:
            until(lambda: dask.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) == 1000, 60)
            assert dask.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.adaptive_target()) >= 50
            dask.join(env=os.environ | {"PYTHONPATH": str(tmp_path / "bare")})
            _, errors = bench.communicate(timeout=100)
    assert (bench.returncode, "Failed" in errors, "Traceback" in errors) == (2, False, False), errors
    assert "found no fdafsp on the worker tcp://127.0.0.1" in errors


def test_a_task_travels_without_numpys_format_which_numpy_1_cannot_read():
    instance = constrained_instance(6)
    task = Task(Key("i", "a", 1), 1, instance, Entrant("eabc", {}), Budget(), MaxRule.RANK, Objective.TARDINESS)
    order = remote.order("session", task)
    (packed,) = (zlib.decompress(part) for _, part, _ in pickletools.genops(order) if isinstance(part, bytes))
    assert b"numpy" not in order + packed
    assert pickle.loads(packed).instance.fingerprint_for(task.objective) == instance.fingerprint_for(task.objective)


def test_an_unreachable_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("fdafsp_cli.experiment.cluster._CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answered"):
            invoke("bench", "2x20x2", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}", "--out", tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"fdafsp\[dask\]"):
        invoke("bench", "2x20x2", "--scheduler", "unused", "--out", tmp_path)
