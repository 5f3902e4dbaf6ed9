import json

import openpyxl
import pytest
from support import fdafsp, worked_example_with_due_dates

from fdafsp_cli.formats.plans.text import instance_text

SHORT = ("--max-evaluations", 3000)


def test_the_objective_comes_from_the_option_then_the_stored_result(tmp_path):
    (tmp_path / "worked.txt").write_text(instance_text(worked_example_with_due_dates()))
    (tmp_path / "best.json").write_text(json.dumps({"schedule": [[1, 2], [3]], "objective": "tardiness"}))
    result = json.loads(fdafsp("evaluate", "worked.txt", "best.json", "--json", cwd=tmp_path).stdout)
    stated = {"objective": "tardiness", "value": [-6, 13, 26], "expected_value": 11.5, "factory_names": ["1", "2"]}
    assert result.items() >= (stated | {"makespan": [17, 21, 28], "expected": 21.75}).items()
    assert [(job["job"], job["due"], job["lateness"]) for job in result["jobs"]][1] == ("2", 20, 1.75)
    shown = fdafsp("evaluate", "worked.txt", "best.json", "--objective", "completion", cwd=tmp_path).stdout
    assert "(80, 107, 130)" in shown
    assert ["1", "2", "21.75", "20", "1.75", "1", "late"] in map(str.split, shown.splitlines())


def test_one_command_plans_for_risk_and_the_workbook_comes_back_changed(tmp_path):
    (tmp_path / "late.toml").write_text('[bench]\nobjective = "tardiness"\n')
    files = [word for name in ("plan.xlsx", "plan.html", "plan.json", "plan.csv") for word in ("--output", name)]
    options = ("--config", "late.toml", "--confidence", 0.9, "--deadline", 500)
    done = fdafsp("solve", "example-orders", *options, *SHORT, *files, cwd=tmp_path)
    assert done.stderr.count("Wrote") == 4
    assert done.stdout.count("in 9 cases of 10") == 2 and "Ignoring risk" in done.stdout
    result = json.loads((tmp_path / "plan.json").read_text())
    assert [result[key] for key in ("algorithm", "objective", "confidence")] == ["auto", "tardiness", 0.9]
    assert result["quantile"] == result["simulation"]["p90"] < result["baseline_quantile"]
    assert (tmp_path / "plan.csv").read_text().splitlines()[1].startswith("North,")

    def evaluated():
        command = ("evaluate", "example-orders", "plan.xlsx", "--deadline", 500, "--json")
        return json.loads(fdafsp(*command, cwd=tmp_path).stdout)

    assert evaluated().items() <= result.items()
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    book["Jobs"]["B2"], book["Jobs"]["B3"] = second, first = result["schedule"][0][1::-1]
    book.save(tmp_path / "plan.xlsx")
    assert evaluated()["schedule"][0][:2] == [second, first]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--objective", "tardiness"], "no due dates"),
        (["--confidence", 0.9, "--algo", "vns"], "only auto"),
        (["--confidence", 90], "such as 0.9"),
        (["--deadline", -1], "--deadline"),
        (["--output", "plan.json", "--output", "plan.pdf"], ".xlsx or .html"),
    ],
)
def test_refusals(tmp_path, options, message):
    done = fdafsp("solve", "example", *options, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert message in done.stderr


def test_a_simulation_of_crisp_times_says_why_it_shows_nothing(tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,Saw (min),Assembly (min)\nA,20,40\n")
    command = "solve", "jobs.csv", "--factories", "1", "--max-evaluations", "10", "--output", "plan.json"
    assert "No time is uncertain" in fdafsp(*command, "--simulate", "100", cwd=tmp_path).stderr
    assert "No time is uncertain" not in fdafsp("evaluate", "jobs.csv", "plan.json", "--json", cwd=tmp_path).stderr
