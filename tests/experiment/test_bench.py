"""`bench` from end to end: whatever happens to it, the same command gives the same rows."""

import csv
import json
import os
import shutil
import signal
import sys
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest
from benching import gone, held, invoke, repeatable, rows, started, until, write_gated, write_instances
from support import fdafsp

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.model.decoder import makespan
from fdafsp_cli.model.schedule import parse_schedule_text

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """An experiment that one worker made undisturbed."""
    root = tmp_path_factory.mktemp("bench")
    instances, (gated, hold) = write_instances(root / "instances"), write_gated(root)
    command = ["bench", instances, "--max-evaluations", 500, "--algos", f"eabc,{gated}", "--runs", 4]
    result = invoke(*command, "--workers", 1, "--out", root / "out")
    assert result.exit_code == 0, result.stderr
    return SimpleNamespace(command=command, out=root / "out", instances=instances, hold=hold, result=result)


@pytest.fixture
def hold(clean):
    clean.hold.touch()
    yield clean.hold
    for path in clean.hold.parent.glob("hold*"):
        path.unlink()


def test_rows_are_true_and_interleaved(clean):
    made = rows(clean.out)
    order = [(run, name, algorithm) for run in "1234" for name in "ab" for algorithm in ("eabc", "gated")]
    assert [(row["run"], row["instance"], row["algorithm"]) for row in made] == order
    assert len({row["seed"] for row in made}) == len({(row["seed"], row["instance"], row["run"]) for row in made}) == 8
    for row in made:
        instance = read_instance(clean.instances / f"{row['instance']}.txt")
        true = makespan(instance, parse_schedule_text(row["schedule"]))
        assert [float(row[part]) for part in ("low", "likely", "high", "expected")] == [*true, true.expected]
        assert int(row["evaluations"]) <= 500


def test_it_ends_with_a_summary_and_tables(clean):
    assert "16 runs: 2 instances x 2 algorithms x 4 repetitions" in clean.result.stderr
    assert "\x1b" not in clean.result.stdout + clean.result.stderr
    values = [float(row["expected"]) for row in rows(clean.out) if (row["instance"], row["algorithm"]) == ("a", "eabc")]
    assert f"*{sum(values) / 4:.2f}" in clean.result.stdout
    for name, value in (("min", min(values)), ("avg", sum(values) / 4), ("max", max(values))):
        line = list(csv.reader((clean.out / f"{name}.csv").read_text().splitlines()))[1]
        assert any(cell.replace(".", "").isdigit() and float(cell) == pytest.approx(value, abs=0.01) for cell in line)


@posix
def test_after_kill_9_no_worker_is_left_and_the_same_command_finishes(clean, hold, tmp_path):
    command = [*clean.command, "--workers", 2, "--out", tmp_path]
    with started(*command) as bench:
        workers = held(hold, 2)[0].parent().children()
        with pytest.raises(InputError, match="another fdafsp is running"):
            invoke(*command)
        bench.kill()
    until(lambda: all(map(gone, workers)), 10)
    hold.unlink()
    kept = (tmp_path / "runs.csv").read_bytes()
    assert 0 < len(rows(tmp_path)) < 16
    assert invoke(*command).exit_code == 0
    assert (tmp_path / "runs.csv").read_bytes().startswith(kept)
    assert repeatable(tmp_path) == repeatable(clean.out)


@posix
def test_a_dead_worker_is_replaced_and_ctrl_c_keeps_the_rows(clean, hold, tmp_path):
    def allow_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with started(*clean.command, "--workers", 1, "--out", tmp_path, preexec_fn=allow_ctrl_c) as bench:
        (first,) = held(hold, 1)
        first.kill()
        until(lambda: len(list(hold.parent.glob("hold-*"))) == 2 and len(rows(tmp_path)) == 9)
        workers = psutil.Process(bench.pid).children()
        bench.send_signal(signal.SIGINT)
        _, errors = bench.communicate(timeout=30)
    assert (bench.returncode, "Failed" in errors, "Traceback" in errors) == (130, False, False)
    assert "the same command makes the missing ones" in errors
    assert all(map(gone, workers))
    assert set(repeatable(tmp_path)) < set(repeatable(clean.out))


@posix
def test_a_full_disk_leaves_whole_rows(clean, tmp_path):
    import resource

    out = shutil.copytree(clean.out, tmp_path / "out")
    before = (out / "runs.csv").read_bytes()
    limit = (len(before) + 50,) * 2
    command = [*clean.command, "--runs", 5, "--workers", 1, "--out", out]
    result = fdafsp(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
    assert result.returncode == 1
    assert "runs.csv: cannot write" in result.stderr
    assert "Traceback" not in result.stderr
    assert (out / "runs.csv").read_bytes() == before


@posix
def test_more_runs_and_algorithms_extend_it_under_a_progress_bar(clean, tmp_path):
    out = shutil.copytree(clean.out, tmp_path / "out")
    os.truncate(out / "runs.csv", (out / "runs.csv").stat().st_size - 9)
    screen, terminal = os.openpty()
    command = [*clean.command, "--algos", "eabc,eabc1", "--runs", 5, "--workers", 1, "--out", out]
    with started(*command, stderr=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "120"}) as bench:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux ends a terminal
            while chunk := os.read(screen, 4096):
                shown += chunk
        assert bench.wait() == 0
    os.close(screen)
    shown = b" ".join(shown.split())  # a long path moves the breaks of a wrapped line
    assert b"8 are finished already, and 12 remain" in shown
    assert b"the last row was cut short" in shown
    assert b"20 of 20 runs, about" in shown
    assert rows(out)[:15] == rows(clean.out)[:15]
    assert [row["algorithm"] for row in rows(out)[15:]] == ["eabc1"] * 8 + ["eabc", "eabc1"] * 2


def test_a_table_without_a_count_takes_factories_from_the_option_or_the_config(tmp_path):
    (table := tmp_path / "plan.csv").write_text(
        "job,machine,setup,time\nA,Saw,1,2\nA,assembly,0,4\nB,Saw,1,2\nB,assembly,0,4\n"
    )
    (config := tmp_path / "c.toml").write_text("[bench]\nfactories = 1\n")
    command = [
        "bench",
        table,
        "--algos",
        "eabc",
        "--runs",
        1,
        "--max-evaluations",
        500,
        "--workers",
        1,
        "--config",
        config,
    ]
    for name, options, best in (("one", [], "11"), ("two", ["--factories", 2], "7")):
        invoke(*command, *options, "--out", tmp_path / name)
        assert [row["expected"] for row in rows(tmp_path / name)] == [best]
    assert "320 runs" in invoke("tune", table, "--factories", 2, "--dry-run", "--out", tmp_path / "study").stdout


def test_stopping_at_the_optimum_saves_work_and_changes_no_value(tmp_path):
    command = ["bench", "2x20x2", "3x20x4", "--algos", "vns", "--runs", 2, "--max-evaluations", 300_000, "--workers", 1]
    invoke(*command, "--out", tmp_path / "full")
    assert "proven for 2 of 2 instances" in invoke(*command, "--stop-at-optimum", "--out", tmp_path / "early").stderr
    optima = {name: read_best_known()[read_instance(name).fingerprint, "rank"].expected for name in command[1:3]}
    for full, early in zip(rows(tmp_path / "full"), rows(tmp_path / "early"), strict=True):
        for column in ("expected", "trace", "best_evaluations"):
            assert full[column] == early[column]
        solved = float(early["expected"]) == optima[early["instance"]]
        assert early["evaluations"] == (early["best_evaluations"] if solved else "300000")
    assert min(int(row["evaluations"]) for row in rows(tmp_path / "early")) < 100_000
    assert "2 remain" in invoke(*command, "--runs", 3, "--out", tmp_path / "early", "--dry-run").stdout


@pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputNote")
def test_tardiness_on_unequal_factories_with_a_users_algorithm(tmp_path):
    # The one job ends at (2, 10, 12) in North, so its tardiness by ranking has a negative low value.
    header = "job,machine,low,likely,high,due,weight,factory\n"
    (plan := tmp_path / "plan.csv").write_text(
        f"{header}A,Saw,1,5,6,5,2,\nA,assembly,1,5,6,,,North\nA,assembly,9,9,9,,,South\n"
    )
    (tmp_path / "own.py").write_text("def own(run):\n    run.submit([[0], []])\n")
    command = ["bench", plan, "--algos", f"{tmp_path / 'own.py'}:own", "--objective", "tardiness", "--runs", 2]
    command += ["--time-limit", 0.5, "--workers", 1, "--out", tmp_path / "out"]
    assert "Avg: expected weighted tardiness" in invoke(*command).stdout
    for row in rows(tmp_path / "out"):
        assert [row[part] for part in ("low", "likely", "high", "expected")] == ["-6", "10", "14", "7"]
        assert 0 <= float(row["best_seconds"]) <= float(row["cpu_seconds"])
    record = json.loads((tmp_path / "out" / "experiment.json").read_text())
    assert (record["format"], record["settings"]["objective"]) == (2, "tardiness")
    assert "0 remain" in invoke(*command).stderr
    assert invoke("check", tmp_path / "out", plan).exit_code == 0
    plan.write_text(plan.read_text().replace(",5,2,", ",6,2,"))
    with pytest.raises(InputError, match="has changed since these runs"):
        invoke(*command)


def test_a_dry_run_states_the_papers_protocol_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain = invoke("bench", "--dry-run", "--workers", 1).stdout
    assert "9,000 runs: 50 instances x 9 algorithms x 20 repetitions, at 0.2 x n CPU s each" in plain
    assert f"{(20 + 50 + 100 + 200 + 500) * 10 * 0.2 * 180 / 86_400:.1f} days of CPU" in plain
    assert "--config configs/quick.toml" in plain
    assert invoke("bench", "--dry-run", "--workers", 1, "--config", "configs/paper.toml").stdout == plain
    assert "216 runs" in invoke("bench", "--dry-run", "--config", "configs/quick.toml").stdout
    assert not list(tmp_path.iterdir())
