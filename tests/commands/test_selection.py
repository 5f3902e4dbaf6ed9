"""What `ttest` and `report` take from an experiment, what they call it, and how they treat borrowed runs."""

import json

import pytest
from benching import invoke
from experiments import describe, random_rows, write_runs

from fdafsp_cli.analysis.half_budget import half_budget
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.errors import InputError, InputWarning

ROWS = random_rows([*GROUPS["all"], "idea"], instances=6, runs=2)


@pytest.fixture(autouse=True)
def figures_as_their_texts(monkeypatch):
    """Drawing takes most of a report's time, and has tests of its own."""

    def texts(figure, suffix):
        return "".join(f">{text.get_text()}<" for ax in figure.axes for text in ax.get_yticklabels()).encode()

    monkeypatch.setattr("fdafsp_cli.analysis.report.files.figure_bytes", texts)


def paired_tests(*arguments):
    return [test | {"experiment": ""} for test in json.loads(invoke("ttest", *arguments, "--json").stdout)]


def test_a_selection_is_tested_as_if_nothing_else_had_run(tmp_path):
    kept = [row for row in ROWS if row[1] in (*GROUPS["paper"], "idea") and "x50x" in row[0]]
    whole = write_runs(tmp_path / "whole", [row for row in ROWS if row[1:3] != ["auto", 2]])
    describe(whole, {row[0]: "x" for row in ROWS}, [*GROUPS["all"], "idea"], runs=2)
    part = describe(write_runs(tmp_path / "part", kept), algorithms=[*GROUPS["paper"], "idea"])
    options = "--algos", "paper,mine.py:IDEA", "--instances", "*x50x*"
    assert paired_tests(whole, *options) == paired_tests(part)
    assert not invoke("ttest", whole, *options).stderr
    assert "unfinished" in invoke("ttest", whole).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--algos", "eabc,nope"], "no algorithm 'nope'"),
        (["--instances", "hard"], "no instance 'hard'"),
        (["--algos", "vns,cma", "--reference", "eabc"], "give one of vns, cma as --reference"),
        (["--name", "eabc"], "expected NAME=TEXT"),
    ],
)
def test_what_is_not_there_is_refused(tmp_path, options, message):
    for command in ("ttest", "report"):
        with pytest.raises(InputError, match=message):
            invoke(command, write_runs(tmp_path, ROWS), *options)


def test_display_names_are_shown_and_json_keeps_the_stored_ones(tmp_path):
    folder = describe(write_runs(tmp_path, ROWS))
    record = json.loads((folder / "experiment.json").read_text(encoding="utf-8"))
    entries = {"idea": {"label": "My $idea_1"}, "vns": {"label": "cma"}}
    (folder / "experiment.json").write_text(json.dumps(record | {"algorithms": entries}), encoding="utf-8")
    options = "--algos", "eabc,my $idea_1,vns", "--algos", "cma", "--name", "eabc=EABC, N=80", "--reference", "idea"
    first = paired_tests(folder, *options)[0]
    assert (first["reference"], first["other"], first["other_name"]) == ("idea", "eabc", "EABC, N=80")
    assert "Paired tests of My $idea_1 on Avg" in invoke("ttest", folder, *options).stdout
    invoke("report", folder, *options, "--output", tmp_path / "a" / "b")
    table = (tmp_path / "a" / "b" / "table-min-fuzzy.tex").read_text(encoding="utf-8")
    assert r"Instance & EABC, N=80 & My \$idea\_1 & cma (vns) & cma (cma) \\" in table
    assert r"\label{tab:b:min-fuzzy}" in table
    assert ">My $idea_1<" in (tmp_path / "a" / "b" / "means.svg").read_text(encoding="utf-8")
    with pytest.warns(InputWarning, match="--name nope=X was not used"):
        invoke("ttest", folder, "--name", "nope=X")


def test_a_published_experiment_is_found_by_name_and_not_written_to(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    invoke("report", "uneven", "--algos", "vns", "--instances", "uneven-3x20x4")
    assert "1 instance x 1 algorithm" in (tmp_path / "uneven-report" / "tables.md").read_text(encoding="utf-8")


def borrowing(folder, trace):
    """idea ends 5% ahead of eabc, on a machine half as fast. `trace` has its percents at 40% and 70% of the budget."""
    rows = []
    for place in range(1, 11):
        best = 100 * place + place**2
        ours = "|".join(str(best * percent / 100) if percent else "" for percent in (*trace, 95))
        rows.append([f"i{place}", "eabc", 1, *[best] * 3, 4, "Old", "", "paper", "", ""])
        rows.append([f"i{place}", "idea", 1, *[best * 95 / 100] * 3, 8, "New", ours, "", 2, 1.55 + place / 10])
    write_runs(folder, rows, ["cpu_seconds", "cpu", "trace", "borrowed", "budget_factor", "speed_samples"])
    describe(folder, {f"i{place}": "x" for place in range(1, 11)}, trace_fractions=[0.4, 0.7, 1])
    record = json.loads((folder / "experiment.json").read_text(encoding="utf-8"))
    record |= {"format": 3, "against": {"name": "paper"}, "algorithms": {"eabc": {"borrowed": "paper"}, "idea": {}}}
    (folder / "experiment.json").write_text(json.dumps(record), encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("trace", "holds", "words"),
    [
        ((98, 96), True, "would hold with half the budget for idea"),
        ((103, 96), None, "might not hold"),
        ((109, 103), False, "would not hold with half the budget for idea: by the traces, at 40% of the budget idea "),
        ((None, 96), None, "do not tell"),
    ],
)
def test_the_verdict_with_half_the_budget(tmp_path, trace, holds, words):
    folder = borrowing(tmp_path, trace)
    assert words in half_budget(load_results(folder), "idea").sentence
    for reference in ("idea", "eabc"):
        assert paired_tests(folder, "--reference", reference)[1]["holds_at_half_budget"] is holds


def test_borrowed_runs_are_marked_and_their_speed_factor_is_given(tmp_path):
    folder = borrowing(tmp_path, (98, 96))
    test = paired_tests(folder)[0]
    assert (test["reference"], test["borrowed"], test["speed"]["factor"]) == ("idea", ["eabc"], 2.1)
    tested, _ = invoke("ttest", folder), invoke("report", folder)
    assert not tested.stderr
    for text in (tested.stdout, (folder / "report" / "report.html").read_text(encoding="utf-8")):
        assert all(words in " ".join(text.split()) for words in ("eabc†", "Speed factor 2.10", "verdict would hold"))
    assert r"\dag{} Borrowed from paper." in (folder / "report" / "table-arpd.tex").read_text(encoding="utf-8")
    assert r"CPU & New & Old \\" in (folder / "report" / "table-hardware.tex").read_text(encoding="utf-8")
