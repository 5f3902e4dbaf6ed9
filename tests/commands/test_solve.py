import csv
import json
import os
import signal
import subprocess
import sys

import pytest
from support import COMMAND, fdafsp

from fdafsp_cli import makespan, read_instance, read_schedule

SHORT = ("--max-evaluations", 3000)


def imports(*arguments):
    """The result of a command, and the packages that it imported."""
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    return done, {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_json_is_saved_as_printed_and_evaluate_reads_it_back(tmp_path):
    options = ("--factories", 3, "--max-rule", "componentwise", "--seed", 7, "--output", "best.json")
    done = fdafsp("solve", "2x20x6", *SHORT, *options, "--json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert result == json.loads((tmp_path / "best.json").read_text())
    stated = {"format": 1, "instance": "2x20x6", "factories": 3, "algorithm": "eabc", "seed": 7, "evaluations": 3000}
    assert result.items() >= (stated | {"max_rule": "componentwise", "status": "feasible"}).items()
    assert result["gap"] == pytest.approx(result["expected"] / result["lower_bound"] - 1)
    assert "--algo auto" in done.stderr and "\x1b" not in done.stderr
    again = json.loads(fdafsp("evaluate", "2x20x6", "best.json", "--json", cwd=tmp_path).stdout)
    assert again.items() <= result.items()


def test_a_proof_in_text_with_names_timetable_and_chart(tmp_path):
    (tmp_path / "one.csv").write_text("job,machine,time\n[red],Lathe,4\n[red],assembly,2.5\n")
    files = ("--output", "times.csv", "--gantt", "chart.svg")
    done = fdafsp("solve", "one.csv", "--factories", 1, *SHORT, *files, cwd=tmp_path)
    fields = {line[:17].strip(): line[18:] for line in done.stdout.splitlines()}
    assert (done.returncode, fields["Expected"], fields["Lower bound"]) == (0, "6.5", "6.5")
    assert fields["Factory 1"].startswith("[red]") and fields["Gap"].startswith("0%  optimal")
    assert "--algo auto" not in done.stderr
    rows = csv.DictReader((tmp_path / "times.csv").read_text().splitlines())
    assert [(row["machine"], row["end_likely"]) for row in rows] == [("Lathe", "4"), ("assembly", "6.5")]
    assert "<svg" in (tmp_path / "chart.svg").read_text()


def test_a_config_sets_an_own_algorithm_and_options_override_it(tmp_path):
    (tmp_path / "own.py").write_text("def fixed(run, cut=1):\n    run.submit([range(cut), range(cut, 500)])\n")
    config = '[bench]\nseed = 5\nmax_evaluations = 1\nmax_rule = "componentwise"\n[fixed]\ncut = 250\n'
    (tmp_path / "own.toml").write_text(config)
    arguments = ("solve", "2x500x2", "--algo", "own.py:fixed", "--config", "own.toml", "--json")
    result = json.loads(fdafsp(*arguments, cwd=tmp_path).stdout)
    assert [result[key] for key in ("algorithm", "seed", "max_rule", "evaluations")] == ["fixed", 5, "componentwise", 1]
    result = json.loads(fdafsp(*arguments, "--seed", 0, "--max-rule", "rank", "--time-limit", 9, cwd=tmp_path).stdout)
    assert (result["seed"], result["max_rule"], len(result["schedule"][0])) == (0, "rank", 250)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["example", "--output", "missing/best.json"], "there is no folder"),
        (["example", "--gantt", "chart.doc"], "expected .png"),
        (["plan.csv", "--output", "plan.csv"], "this file is an input"),
        (["example", "--algo", "bees"], "found the algorithm 'bees'"),
        (["example", "--time-limit", "1", "--max-evaluations", "5"], "expected one budget"),
        (["example", "--config", "bad.toml"], "bad.toml, line 2: found the parameter 'bees'"),
        (["2x50x2", "--algo", "exact"], "--algo auto"),
        (["2x20x2", "--algo", "exact", "--max-rule", "componentwise"], "--algo auto"),
    ],
)
def test_bad_input_is_refused_before_numba_is_loaded(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.csv").write_text("job,machine,time,factories\nA,Lathe,1,1\nA,assembly,1,1\n")
    (tmp_path / "bad.toml").write_text("[eabc]\nbees = 3\n")
    done, imported = imports("solve", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "typer" in imported and "numba" not in imported


def test_help_loads_no_heavy_library():
    done, imported = imports("--help")
    assert "solve" in done.stdout and "typer" in imported
    assert not imported & {"numpy", "numba", "pandas", "rich", "matplotlib", "scipy"}


def test_algos_lists_sources_and_parameters_without_numba():
    done, imported = imports("algos")
    for text in ("eabc: ", "auto: ", "exact: ", "doi:10.3233/JIFS-230592", "population = 80", "ablation"):
        assert text in done.stdout
    assert "typer" in imported and "numba" not in imported


def check_interrupted(process, folder):
    assert process.returncode == 130
    instance, result = read_instance("6x100x8"), json.loads((folder / "best.json").read_text())
    assert list(makespan(instance, read_schedule(folder / "best.json", instance))) == result["makespan"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(tmp_path):
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", "6x100x8", "--time-limit", "100", "--output", "best.json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"evaluations" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        try:
            while os.read(screen, 4096):
                pass
        except OSError:  # how Linux says that the terminal was closed
            pass
        printed = process.communicate()[0]
    os.close(screen)
    assert b"Lower bound" in printed and b"\x1b" not in printed
    check_interrupted(process, tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_during_the_first_compilation_still_gives_a_schedule(tmp_path):
    command = [*COMMAND, "solve", "6x100x8", "--time-limit", "100", "--output", "best.json"]
    environment = os.environ | {"FDAFSP_CACHE_DIR": str(tmp_path / "empty")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment, **pipes) as process:
        first = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        printed, notes = process.communicate()
    assert first.startswith("Compiling eabc") and "Compiling" not in notes
    assert "Expected" in printed and "Traceback" not in notes
    check_interrupted(process, tmp_path)
