"""`check`, on an experiment that release 0.1.0 made and on another program's rows."""

import csv
import shutil
from pathlib import Path

import pytest
from benching import invoke, rows
from experiments import write_runs
from support import all_schedules, constrained_instance

from fdafsp_cli import InputError, objective_value, read_instance
from fdafsp_cli.formats.plans.text import instance_text

RELEASED = Path(__file__).parents[1] / "released"
INSTANCES = RELEASED / "instances"


@pytest.mark.parametrize("rule", ["rank", "componentwise"])
def test_true_rows_hold(rule):
    result = invoke("check", RELEASED / rule, INSTANCES)
    assert (result.exit_code, result.stdout) == (0, f"{RELEASED / rule}: 18 rows checked, none at fault\n")


def test_each_false_row_is_listed(tmp_path):
    out = shutil.copytree(RELEASED / "rank", tmp_path / "out")
    made = rows(out)
    changes = {
        "claims (445, 494, 600), but its schedule's makespan is (445, 494, 559)": {"high": "600"},
        "claims the expected value 1,": {"expected": "1"},
        "omits job": {"schedule": "[1][2]"},
        "found the schedule": {"schedule": "[a]"},
        "expected low <= likely <= high": {"low": "9999"},
        "is optimal, but another row has 485": {"status": "optimal"},
    }
    for row, change in zip(made[9:], changes.values(), strict=False):
        row |= change
    with (out / "runs.csv").open("w", newline="") as file:
        csv.writer(file).writerows([made[0], *(row.values() for row in made)])
    result = invoke("check", out, INSTANCES)
    *faults, total = result.stdout.splitlines()
    assert (result.exit_code, total) == (1, f"{out}: 18 rows checked, 6 at fault")
    for line, cause in enumerate(changes, 11):
        assert any(f"line {line}: " in fault and cause in fault for fault in faults)


@pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")
def test_it_asks_for_instances_that_are_missing_or_changed(tmp_path):
    (tmp_path / "plan.csv").write_text((INSTANCES / "plan.csv").read_text() + "Extra,assembly,1,1,1,1,2\n")
    with pytest.raises(InputError, match=r"cannot find 2 instances \(plan and shop\); give the files"):
        invoke("check", RELEASED / "rank")
    with pytest.raises(InputError, match="other content than the runs were made on for plan;"):
        invoke("check", RELEASED / "rank", tmp_path, INSTANCES / "shop.txt")


def test_another_programs_rows_on_a_shipped_instance(tmp_path):
    columns = ["Schedule", "objective", "max rule"]
    true = objective_value(read_instance("example"), [[0, 1], range(2, 8)], "completion", "componentwise")
    row = ["example", "theirs", 1, *true, "[1 2][3 4 5 6 7 8]", "Completion", "Componentwise"]
    assert invoke("check", write_runs(tmp_path, [row], columns)).exit_code == 0
    assert invoke("check", write_runs(tmp_path, [row[:7]], columns[:1])).exit_code == 1
    with pytest.raises(InputError, match="found no column schedule"):
        invoke("check", write_runs(tmp_path, [row[:6]]))


def test_changeovers_releases_and_started_jobs_are_checked(tmp_path):
    instance = next(
        each for each in map(constrained_instance, range(99)) if len(max(each.started or [()], key=len)) > 0
    )
    (tmp_path / "week.txt").write_text(instance_text(instance), encoding="utf-8")
    schedule = next(
        each
        for each in all_schedules(instance)
        if any(len(a) > len(b) > 0 for a, b in zip(each, instance.started, strict=True))
    )
    true = objective_value(instance, schedule, "makespan")
    texts = ["".join(f"[{' '.join(str(job + 1) for job in jobs[::step])}]" for jobs in schedule) for step in (1, -1)]
    folder = write_runs(
        tmp_path / "out", [["week", "a", run, *true, text] for run, text in enumerate(texts)], ["schedule"]
    )
    fault, total = invoke("check", folder, tmp_path / "week.txt").stdout.splitlines()
    assert ("line 3" in fault, "start" in fault, total.endswith("2 rows checked, 1 at fault")) == (True, True, True)
