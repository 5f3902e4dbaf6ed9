"""`bench --scheduler` on a real Dask cluster, which these tests start on the loopback interface."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import psutil
import pytest
from benching import gone, held, invoke, repeatable, rows, started, until, write_gated, write_instances

from fdafsp_cli.errors import InputError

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
        for _ in range(workers):
            options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder]
            stack.enter_context(started("worker", address, *LOOPBACK, *options, cwd=folder, **DASK))
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(workers, timeout=200)
        yield SimpleNamespace(address=address, client=client, scheduler=scheduler)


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
            victim, survivor = (process.parent() for process in held(hold, 2))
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
