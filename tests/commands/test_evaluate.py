import csv
import json

import pytest
from support import fdafsp, worked_example

from fdafsp_cli.formats.plans.text import instance_text

NAMES = ["=1+1", "<b>", "[red]", "$x$", "a_b & c", "Öl"]


@pytest.fixture
def evaluate(tmp_path):
    (tmp_path / "worked.txt").write_text(instance_text(worked_example()))
    rows = "".join(f"{name},{machine},2\n" for name in NAMES for machine in ("@M", "assembly"))
    (tmp_path / "plan.csv").write_text("job,machine,time\n" + rows, encoding="utf-8")

    def run(*options, file="worked.txt", schedule=((1, 2), (3,)), **stated):
        (tmp_path / "best.json").write_text(json.dumps({"schedule": schedule, **stated}))
        return fdafsp("evaluate", file, "best.json", *options, cwd=tmp_path)

    return run


def test_the_rule_comes_from_the_option_then_the_file(evaluate):
    assert "(17, 21, 28)" in evaluate().stdout
    assert json.loads(evaluate("--json", max_rule="componentwise").stdout)["makespan"] == [17, 21, 39]
    run = evaluate("--max-rule", "rank", max_rule="componentwise")
    assert "(17, 21, 28)" in run.stdout
    assert "made under the max rule componentwise" in run.stderr


def test_factories_stated_with_the_schedule_are_used(evaluate):
    assert "Factory 3" in evaluate(schedule=[[1], [2], [3]], factories=3).stdout


def test_a_simulation_is_seeded_and_shows_the_true_worst_case(evaluate, tmp_path):
    first, again, other = (
        json.loads(evaluate("--json", "--simulate", 500, "--deadline", 25, *more).stdout)["simulation"]
        for more in ([], ["--histogram", "risk.png"], ["--seed", 2])
    )
    assert first == again
    assert first["mean"] != other["mean"]
    assert 17 == first["best_case"] < first["median"] < first["p90"] < first["p95"] < first["worst_case"] == 39
    assert 0 < first["chance"] < 1
    assert (tmp_path / "risk.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_on_screen_and_in_the_timetable(evaluate, tmp_path):
    run = evaluate("--output", "times.csv", "--deadline", 14, file="plan.csv", schedule=[NAMES])
    assert ", ".join(NAMES) in run.stdout
    assert "chance of meeting it: 100%" in run.stdout
    rows = list(csv.DictReader((tmp_path / "times.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["job"] for row in rows[::2]] == ["'=1+1", *NAMES[1:]]
    assert [row["machine"] for row in rows[:2]] == ["'@M", "assembly"]
    assert (rows[-1]["start_likely"], rows[-1]["end_likely"]) == ("12", "14")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--simulate", 0], "--simulate 0"),
        (["--deadline", "nan"], "--deadline"),
        (["--gantt", "absent/chart.png"], "no folder"),
        (["--output", "plan.csv"], "is an input"),
    ],
)
def test_bad_options_are_refused_before_any_result(evaluate, options, message):
    run = evaluate(*options, file="plan.csv", schedule=[NAMES])
    assert (run.returncode, run.stdout) == (2, "")
    assert message in run.stderr
