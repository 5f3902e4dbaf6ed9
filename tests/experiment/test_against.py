"""`bench --against`, variants and the options for reading. Runs are made in this process, which spares start-ups."""

import csv
import json
import shutil
from pathlib import Path
from unittest import mock

import pytest
from benching import invoke, rows, write_instances
from support import constrained_instance

from fdafsp_cli.analysis.description import read_description
from fdafsp_cli.catalogue.selection import select_algorithms, select_instances
from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment import replay, slot, worker
from fdafsp_cli.experiment.speed import SpeedGauge
from fdafsp_cli.experiment.task import Key, Outcome, Replay, Task
from fdafsp_cli.formats.runs import published
from fdafsp_cli.formats.runs.borrowing import read_borrowing
from fdafsp_cli.formats.runs.packed import pack, unpack
from fdafsp_cli.formats.runs.reader import PACKED_FILE, folder_runs
from fdafsp_cli.formats.runs.stored_instances import keep_copy, stored_instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import RESULTS
from fdafsp_cli.search.budget import Budget

AGAIN = '[again]\nalgorithm = "vns"\nlabel = "VNS, again"\n'
OWN = "def idea(run, label='a parameter'):\n    run.charge(5)\n"
MINE = ["bench", "--against", "theirs", "--config", "again.toml", "--workers", 1, "--out", "mine"]


@pytest.fixture(autouse=True)
def in_process(tmp_path, monkeypatch):
    with mock.patch.object(worker.event, "register"):
        runner = worker._Runner(lambda _: None)
    monkeypatch.setattr(slot.Slot, "_perform", lambda _, task: runner.perform(task))
    monkeypatch.chdir(tmp_path)
    write("again.toml", AGAIN)
    write("own.py", OWN)


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def record(folder):
    return json.loads(Path(folder, "experiment.json").read_bytes())


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def borrowing(folder):
    return read_borrowing(record(folder), folder_runs(Path(folder)))


def edit_their_rows(edit):
    made = rows(Path("theirs"))
    with Path("theirs/runs.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, made[0])
        writer.writeheader()
        writer.writerows(map(edit, made))


def theirs(*options, algos="vns,own.py:idea"):
    """An experiment whose instances' files are gone."""
    options = options or ("--max-evaluations", 3000)
    plans = write_instances(Path("plans"))
    command = ["bench", plans, "--algos", algos, "--runs", 2, "--seed", 7, "--workers", 1, "--output", "theirs"]
    assert invoke(*command, *options).exit_code == 0
    shutil.rmtree(plans)


def results(folder, algorithm):
    columns = ("instance", "run", "seed", "expected", "evaluations", "schedule", "trace")
    return sorted([row[each] for each in columns] for row in rows(Path(folder)) if row["algorithm"] == algorithm)


def test_only_what_is_new_runs_and_the_source_stays_as_it_is():
    theirs()
    Path("own.py").unlink()
    before = contents("theirs")
    assert invoke(*MINE, "--algos", "vns,idea,again").exit_code == 0
    assert contents("theirs") == before
    made = rows(Path("mine"))
    assert [row["borrowed"] for row in made] == ["theirs"] * 8 + [""] * 4
    assert all(old.items() <= new.items() for old, new in zip(rows(Path("theirs")), made, strict=False))
    assert results("mine", "again") == results("theirs", "vns")
    assert (record("mine")["format"], record("theirs")["format"]) == (3, 1)
    assert record("mine")["algorithms"]["again"].items() >= {"name": "vns", "label": "VNS, again"}.items()
    assert (borrowing("mine").algorithms, borrowing("mine").warnings) == (["vns", "idea"], [])
    shutil.rmtree("theirs")
    Path("mine").rename("moved")
    assert "12 rows checked (8 borrowed), none at fault" in invoke("check", "moved").stdout


def test_a_subset_resumes_and_grows_also_after_the_source_has_moved():
    theirs()
    invoke(*MINE, "b", "--runs", 1)
    assert {(row["instance"], row["run"]) for row in rows(Path("mine"))} == {("b", "1")}
    path = Path("mine/runs.csv")
    path.write_bytes(path.read_bytes()[:-5])
    Path("theirs").rename("elsewhere")
    with pytest.warns(InputWarning, match="cut short"):
        invoke(*MINE, "b", "--against", "elsewhere")
    assert len(rows(Path("mine"))) == 6
    assert results("mine", "again") == results("mine", "vns")
    with pytest.raises(InputError, match="borrows runs from theirs; give that as --against"):
        invoke("bench", "example", "--out", "mine")


def test_what_would_make_the_comparison_false_is_refused():
    theirs()
    before = contents("theirs")
    write("own.py", OWN + "# edited")
    write("other.toml", AGAIN + "[vns]\ndepth = 9\n")
    write_instances(Path("plans"))
    for options, cause in (
        (["--seed", 1], "found the seed 1, but theirs was run with 7"),
        (["--time-limit", 1], "found the budget 1 CPU s, but theirs was run with 3,000 evaluations"),
        (["--objective", "completion"], "theirs was run with makespan"),
        (["--max-rule", "componentwise"], "theirs was run with rank"),
        (["--runs", 3], "expected 1 to 2"),
        (["c"], "found no instance 'c'"),
        (["plans", "--factories", 5], "differs from the one that theirs ran"),
        (["--factories", 5], "the instances come from theirs"),
        (["--algos", "own.py:idea"], "another algorithm or version named idea"),
        (["--config", "other.toml"], "found depth = 9 for vns, whose runs in theirs had 3"),
        (["--out", "theirs"], "the experiment to borrow from"),
        (["--out", "theirs/inside"], "the experiment to borrow from"),
        (["--against", "taguchi"], "^taguchi: found a Taguchi study[^;]*;[^;]*$"),
        (["--against", "nothing"], "found no experiment to borrow from.*standard"),
    ):
        with pytest.raises(InputError, match=cause):
            invoke(*MINE, *options)
    assert contents("theirs") == before
    assert not Path("mine").exists()


@pytest.mark.parametrize("budget", [("--max-evaluations", 3000), ("--time-limit", 0.02)])
def test_only_a_change_in_behaviour_gets_a_warning(monkeypatch, budget):
    theirs(*budget, algos="vns")
    monkeypatch.setattr(replay, "code_hash", lambda _: "edited")
    invoke(*MINE, "--runs", 1)
    assert record("mine")["against"]["changed"] == {}
    monkeypatch.setattr("fdafsp_cli.algorithms.vns.construct", lambda run, s, at, _: run.submit([range(s.jobs)], s, at))
    assert invoke(*MINE).stderr.count("The code of vns has changed") == 1
    assert "took another course" in borrowing("mine").changed["vns"]


def test_runs_too_short_for_a_coarse_clock_are_replayed(monkeypatch):
    theirs(algos="vns")
    edit_their_rows(lambda row: row | {"cpu_seconds": "0.0000"})
    monkeypatch.setattr(replay, "code_hash", lambda _: "edited")
    invoke(*MINE)
    assert record("mine")["against"]["changed"] == {}


def test_runs_that_are_borrowed_twice_keep_their_origin(monkeypatch):
    theirs(algos="vns")
    write("theirs/experiment.json", json.dumps(record("theirs") | {"software": {"fdafsp": "0.1.9"}}))
    invoke(*MINE)
    monkeypatch.setattr(replay, "code_hash", lambda _: "edited")
    monkeypatch.setattr(replay, "_repeats", lambda *_: False)
    said = invoke("bench", "--against", "mine", "--algos", "own.py:idea", "--workers", 1, "--out", "third").stderr
    assert "vns has changed since its runs in theirs" in said
    assert "again has changed since its runs in mine" in said
    assert "0.1.9" in read_description(Path("third")).platforms["borrowed"]["fdafsp"]


def test_a_change_is_reported_only_with_its_algorithm(monkeypatch):
    theirs()
    monkeypatch.setattr(replay.Replays, "changed", lambda *_: {"vns": "The code of vns has changed."})
    invoke(*MINE)
    for algos, warned in (("vns,again", True), ("vns,idea", True), ("idea,again", False)):
        assert ("has changed" in invoke("ttest", "mine", "--algos", algos).stderr) == warned
    speed = "the machines' speeds play no part"
    assert speed in " ".join(invoke("ttest", "mine").stdout.split())
    assert speed not in " ".join(invoke("ttest", "mine", "--algos", "vns,idea").stdout.split())
    with pytest.raises(InputError, match="again is not among the chosen runs"):
        invoke("ttest", "mine", "--algos", "vns,idea", "--reference", "again")


def test_runs_outside_a_subset_can_show_that_the_code_is_unchanged(monkeypatch):
    theirs(algos="vns")
    edit_their_rows(lambda row: row | {"cpu_seconds": "9000"} if row["instance"] == "b" else row)
    monkeypatch.setattr(replay, "code_hash", lambda _: "edited")
    invoke(*MINE, "b")
    assert borrowing("mine").changed == {}


def test_a_machine_of_a_quarter_of_the_speed_gets_as_much_search(monkeypatch):
    """The clock counts evaluations here, so that the test does not depend on the real machine."""
    cost = 1e-6
    monkeypatch.setattr("fdafsp_cli.search.run.Run.seconds", property(lambda run: run.evaluations * cost))
    theirs("--time-limit", 0.03, algos="vns")
    cost *= 4
    invoke(*MINE)
    assert record("mine")["against"]["speed"]["factor"] == borrowing("mine").speed.factor == pytest.approx(4, rel=0.01)
    for row in rows(Path("mine")):
        assert int(row["evaluations"]) == pytest.approx(30_000, rel=0.1)
    cost /= 8  # what `mine` made itself is borrowed at the budget that it stands for
    write("again.toml", '[third]\nalgorithm = "vns"\n')
    invoke(*MINE, "--against", "mine", "--out", "third")
    assert borrowing("third").speed[:3] == pytest.approx([0.5] * 3, rel=0.02)


def test_the_budget_follows_a_machine_that_slows_down_and_ignores_an_outlier():
    rates = iter([1, 1, 50, *[1] * 17, *[2] * 200])

    def perform(task):
        seconds = next(rates) / 10 if task.stop_after else task.budget.time_limit
        return Outcome(task.key, {"cpu_seconds": str(seconds), "evaluations": "100"})

    sample = Replay(Task(Key("i", "old", 1), 1, None, None, Budget(), None, None, stop_after=100), 0.001, 0)
    task = Task(Key("i", "new", 1), 1, None, None, Budget(time_limit=1), None, None, samples=(sample,))
    gauge = SpeedGauge(perform)
    made = [gauge.perform(task).row for _ in range(40)]
    assert [float(row["cpu_seconds"]) for row in (*made[:5], *made[-5:])] == [1] * 5 + [2] * 5
    assert sum(bool(row["speed_samples"]) for row in made) > 30


def test_without_an_algorithm_to_replay_the_budget_stays_and_that_is_said():
    theirs("--time-limit", 0.005, algos="own.py:idea")
    invoke(*MINE)
    assert [each[:30] for each in borrowing("mine").warnings] == ["No run of theirs could be repl"]


def test_a_published_experiment_is_found_by_name_also_when_packed(tmp_path, monkeypatch):
    packed = tmp_path / "package" / "full-time"
    shutil.copytree(RESULTS / "full-time", packed, ignore=shutil.ignore_patterns("*.csv", "report"))
    (packed / PACKED_FILE).write_bytes(pack((RESULTS / "full-time/runs.csv").read_bytes()))
    monkeypatch.setattr(published, "RESULTS", packed.parent)
    invoke("bench", "2x20x*", "--against", "full-time", "--algos", "paper", "--runs", 2, "--out", "mine")
    wanted = [row for row in rows(RESULTS / "full-time") if row["instance"][:5] == "2x20x" and row["run"] != "3"]
    assert len(wanted) == 24
    assert [{column: row[column] for column in wanted[0]} for row in rows(Path("mine"))] == wanted
    assert record("mine")["settings"]["stop_at_optimum"]


def test_packing_loses_nothing():
    content = b'instance,schedule,cpu\na,[][3 1][][2],"x, y"\nb,[1],\n'
    for each in (content, (RESULTS / "uneven/runs.csv").read_bytes().replace(b"\r", b"")):
        assert unpack(pack(each)) == each


def test_variants_run_side_by_side_and_a_users_parameter_keeps_its_name():
    write("c.toml", '[bench]\nalgos = "vns, Deep, mine"\n[deep]\nAlgorithm = "VNS"\ndepth = 9\n[vns]\nlabel = "VNS"\n')
    with Path("c.toml").open("a", encoding="utf-8") as file:
        file.write('[mine]\nalgorithm = "own.py:idea"\nlabel = "given"\n')
    invoke("bench", "2x20x2", "--config", "c.toml", "--runs", 1, "--max-evaluations", 9000, "--out", "out")
    vns, deep, mine = record("out")["algorithms"].values()
    assert (vns["label"], vns["parameters"]["depth"], deep["name"], deep["parameters"]["depth"]) == ("VNS", 3, "vns", 9)
    assert (mine["name"], mine["parameters"], "label" in mine) == ("idea", {"label": "given"}, False)
    assert {row["algorithm"] for row in rows(Path("out"))} == {"vns", "deep", "mine"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[a]\nalgorithm = "none"', "line 2: found algorithm = 'none'"),
        ('[a]\nalgorithm = "vns"\npopulation = 3', "line 3: found the parameter 'population' for a"),
        ('["a,b"]\nalgorithm = "vns"', "expected a new name"),
        ('[paper]\nalgorithm = "vns"', "expected a new name"),
        ('[cma]\nalgorithm = "vns"', "found the parameter 'algorithm' for cma"),
        ("[vns]\nlabel = 3", "expected a display name"),
        ("[small]\ndepth = 3", "For a variant"),
    ],
)
def test_a_bad_variant_is_refused_even_if_unused(text, cause):
    write("c.toml", text)
    with pytest.raises(InputError, match=cause):
        invoke("bench", "example", "--algos", "vns", "--config", "c.toml", "--dry-run")


def test_groups_patterns_and_names_select():
    there = ["vns", "eabc", "auto", "Idea"]
    assert select_algorithms("paper, idea,mine.py:Idea", there) == ["eabc", "vns", "Idea"]
    names = ["2x20x2", "hard-5x60x4", "a,b", "x[1]"]
    assert select_instances("hard,*X20x*,X[1]", names) == ["hard-5x60x4", "2x20x2", "x[1]"]
    assert select_instances("a,b", names) == ["a,b"]
    write_instances(Path("plans"))
    assert select_instances("plans", ["c", "b", "a"]) == ["b", "a"]
    assert select_instances(f"{next(Path('plans').glob('a.*'))},c", ["c", "b", "a"]) == ["a", "c"]
    with pytest.raises(InputError, match="found no instance 'due'"):
        select_instances("due", names)


def test_a_week_is_read_with_its_options_and_then_needs_none_of_them():
    write("routing.csv", "product,machine,time per piece (min)\nPump,Lathe,6\nPump,Montage,5\nValve,Montage,2\n")
    write(
        "orders.csv", "Auftrag,product,quantity,due,release\nA,Pump,90,2027-01-08,\nB,Valve,5,2027-01-11,2027-01-11\n"
    )
    command = [
        "bench",
        "routing.csv",
        "--with",
        "orders.csv",
        "--rename",
        "Auftrag=job",
        "--rename",
        "Montage=assembly",
    ]
    command += ["--factories", "North,South", "--hours", "Mon-Fri 08:00-16:00", "--objective", "tardiness"]
    command += ["--algos", "own.py:idea", "--max-evaluations", 9, "--out", "out", "--start", "2027-01-08T08:00"]
    for runs in (1, 2):
        assert invoke(*command, "--runs", runs).exit_code == 0
    assert (record("out")["format"], len(rows(Path("out")))) == (3, 2)
    assert record("out")["reading"] == {
        "factories": ["North", "South"],
        "rename": ["Auftrag=job", "Montage=assembly"],
        "with": ["orders.csv"],
        "start": "2027-01-08T08:00",
        "hours": ["Mon-Fri 08:00-16:00"],
    }
    with pytest.raises(InputError, match=r"has changed since these runs.*2027-01-08T08:00"):
        invoke(*command, "--start", "2027-01-07T08:00")
    with pytest.raises(InputError, match="Kunde"):
        invoke(*command, "--rename", "Kunde=")
    Path("orders.csv").unlink()
    assert "2 rows checked, none at fault" in invoke("check", "out").stdout


def test_a_copy_has_its_instances_hash(tmp_path):
    for seed in range(84):
        instance, objective = constrained_instance(seed), list(Objective)[seed % 3]
        keep_copy(tmp_path, instance, digest := instance.fingerprint_for(objective))
        assert stored_instance(tmp_path, instance.name, digest, instance.factories, objective), seed
