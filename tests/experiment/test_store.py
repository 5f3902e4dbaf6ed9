"""An experiment's folder: what it resumes from, and what it refuses."""

import json
from dataclasses import replace

import pytest
from benching import invoke, rows, write_instances

from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.plan import Plan, Settings
from fdafsp_cli.experiment.store import Store
from fdafsp_cli.experiment.task import Entrant
from fdafsp_cli.formats.runs.row import COLUMNS
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")

SETTINGS = Settings(2, 1, Budget(max_evaluations=100), MaxRule.RANK)
INSTANCES = {"=1+1": generate(2, 5, 2, seed=2), 'Größe, "b"': generate(2, 5, 2, seed=3)}
PLAN = Plan("bench", "two", INSTANCES, {"vns": Entrant("vns", {"depth": 1})}, SETTINGS)


def fill(folder, plan=PLAN):
    """Makes up the missing rows, and returns their keys."""
    store = Store(folder, plan)
    with store.writing():
        missing = list(plan.missing(store.finished))
        for key in missing:
            names = {"instance": key.instance, "algorithm": key.algorithm, "run": str(key.run), "objective": "makespan"}
            store.add({key: dict.fromkeys(COLUMNS, "75") | names})
    return missing


def test_a_file_cut_short_resumes_to_the_same_bytes(tmp_path):
    keys, path = fill(tmp_path), tmp_path / "runs.csv"
    whole = path.read_bytes()
    assert b"\n'=1+1," in whole
    for size in (0, 10, *range(len(whole), len(whole) - 130, -3), len(whole) - 1):
        path.write_bytes(whole[:size] + b"\0" * (size % 2) * 9)
        assert fill(tmp_path) == keys[max(0, whole[:size].count(b"\n") - 1) :]
        assert path.read_bytes() == whole


def test_a_torn_row_is_made_again_after_blank_lines(tmp_path):
    keys, path = fill(tmp_path), tmp_path / "runs.csv"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\n\n", 1)[:-2])
    assert fill(tmp_path) == keys[-1:]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_resumes_from_files_that_windows_saved(tmp_path, encoding):
    fill(tmp_path)
    before = rows(tmp_path)
    for path in (tmp_path / "runs.csv", tmp_path / "experiment.json"):
        path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert len(fill(tmp_path, replace(PLAN, settings=replace(SETTINGS, runs=3)))) == 2
    assert rows(tmp_path)[:4] == before


def test_another_release_adds_an_algorithm(tmp_path):
    fill(tmp_path)
    path = tmp_path / "experiment.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"software": {"fdafsp": "0.0.1"}}))
    with pytest.warns(match="begun with fdafsp 0.0.1"):
        assert len(fill(tmp_path, replace(PLAN, entrants={"auto": Entrant("auto", {})}))) == 4
    assert list(json.loads(path.read_text())["algorithms"]) == ["vns", "auto"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"settings": replace(SETTINGS, seed=2)}, "its seed is 1, and the command's is 2"),
        ({"settings": replace(SETTINGS, budget=Budget(time_limit=1))}, "its budget is max_evaluations: 100"),
        ({"settings": replace(SETTINGS, rule=MaxRule.COMPONENTWISE)}, "its max_rule is rank"),
        ({"instances": INSTANCES | {"=1+1": generate(2, 5, 2, seed=4)}}, "has changed since these runs"),
        ({"instances": INSTANCES | {"c": generate(2, 5, 2, seed=4)}}, "only the command has 'c'"),
        ({"entrants": {"vns": Entrant("vns", {"depth": 2})}}, "depth = 1, and now 2"),
        ({"settings": replace(SETTINGS, objective=Objective.COMPLETION)}, "its objective is makespan"),
        ({"instances": INSTANCES | {"=1+1": generate(3, 5, 2, seed=2)}}, "had 2 factories in these runs"),
        ({"kind": "tune"}, "results of `fdafsp bench`"),
    ],
)
def test_another_experiment_is_refused(tmp_path, change, message):
    fill(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    with pytest.raises(InputError, match=message):
        fill(tmp_path, replace(PLAN, **change))
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("experiment.json", '{"format": 1,\n', "line 2: found invalid JSON"),
        ("experiment.json", '{"format": 4}', "newer fdafsp"),
        ("experiment.json", '{"format": 1}', "damaged or missing entry"),
        ("runs.csv", "instance,algorithm,run,low,likely,high\n", "found other columns"),
        ("PUBLISHED", "", "published experiment"),
    ],
)
def test_a_damaged_or_published_folder_is_refused(tmp_path, name, text, message):
    fill(tmp_path)
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        fill(tmp_path)
    assert (tmp_path / name).read_text() == text


def test_nothing_is_written_inside_a_published_folder_or_over_foreign_runs(tmp_path):
    (tmp_path / "runs.csv").write_text("theirs")
    with pytest.raises(InputError, match="without its experiment"):
        fill(tmp_path)
    (tmp_path / "PUBLISHED").touch()
    with pytest.raises(InputError, match="published"):
        fill(tmp_path / "deeper")


def test_default_folders_are_shared_only_by_what_extends(tmp_path, monkeypatch):
    def folder(**change):
        return Store.default(replace(PLAN, **change)).folder

    monkeypatch.chdir(tmp_path)
    fill(first := folder())
    assert folder(settings=replace(SETTINGS, runs=9), entrants={"cma": Entrant("cma", {})}) == first
    others = [
        folder(settings=replace(SETTINGS, seed=2)),
        folder(settings=replace(SETTINGS, budget=Budget(time_limit=100))),
        folder(entrants={"vns": Entrant("vns", {"depth": 2})}),
        folder(settings=replace(SETTINGS, objective=Objective.COMPLETION)),
        folder(title="standard"),
    ]
    assert len({first, *others}) == 6
    assert all(each.parent.name == "results" and each.name.startswith("bench-") for each in others)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["one", "two"], "two instances named 'a'"),
        (["one", "--runs", 0], "--runs 0"),
        (["one", "--workers", 0], "--workers 0"),
        (["one", "--algos", "eabc,nope"], "'nope'"),
        (["one", "--algos", ","], "no algorithm"),
        (["6x100x8", "--algos", "exact"], "exact cannot run on 6x100x8"),
        (["one", "--out", "one/a.txt"], "not a writable folder"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    folders = {write_instances(tmp_path / name) for name in ("one", "two")}
    with pytest.raises(InputError, match=message):
        invoke("bench", *arguments)
    assert set(tmp_path.iterdir()) == folders
