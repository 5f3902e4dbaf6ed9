"""One plan, spelt in the ways of cases/: its makespan is 130, or (115, 130, 190)."""

import json
from pathlib import Path

import pytest
from planning import noted
from support import fdafsp

from fdafsp_cli import InputError, makespan
from fdafsp_cli.formats.plans.instances import find_instances, read_instance
from fdafsp_cli.formats.schedules.reader import read_scheduled

CASES = Path(__file__).parent / "cases"
FUZZY = (115, 130, 190)


def evaluated(file, schedule="s.json"):
    (instance, jobs, _), said = noted(read_scheduled, CASES / file, CASES / schedule)
    low, likely, high = makespan(instance, jobs)
    return likely if low == high else (low, likely, high), said


@pytest.mark.parametrize(
    ("file", "value", "note"),
    [
        ("subtotal-rows.csv", 130, "skipped the totals in rows 5 and 9"),
        ("pert-beside-time.csv", FUZZY, "'Optimistic' as time low"),
        ("changeover.csv", 130, "'changeover' as setup"),
        ("quantity.csv", 42, "'quantity' was not read"),
        ("unit-column.csv", 145, "in minutes and hours were converted"),
        ("setups-by-machine-sheet.xlsx", 110, "'Setups' was not read"),
        ("duration.csv", 130, "'duration' as time"),
        ("pert.csv", FUZZY, "'Most likely' as time likely"),
        ("low-likely-high.csv", FUZZY, "'high' as time high"),
        ("job-once.csv", 130, "the job above"),
        ("dash-setup.csv", 130, "dash"),
        ("footnote.csv", 130, "row 9 ('All times in minutes')"),
        ("grand-total.csv", 130, "totals in row 8"),
        ("elapsed.xlsx", 130, "read as 10 minutes"),
        ("h-mm.xlsx", 130, "read as 10 minutes"),
        ("wide.csv", 110, "the machines are Saw, Drill and assembly"),
    ],
)
def test_plans_are_read_with_one_note(file, value, note):
    found, said = evaluated(file)
    assert found == value and note in said and "\n" not in said


@pytest.mark.parametrize(
    ("file", "value"), [("setup-time.csv", 130), ("erp-headers.csv", 130), ("two-row-header.xlsx", FUZZY)]
)
def test_titles_that_say_their_meaning_need_no_note(file, value):
    assert evaluated(file) == (value, "")


@pytest.mark.parametrize(
    ("file", "schedule", "value"),
    [
        ("base.csv", "s.json", 130),
        ("units-in-header.csv", "s.json", 130),
        ("base-fuzzy.csv", "s.json", FUZZY),
        ("formatted-last-row.xlsx", "s.json", 130),
        ("ids-prefix-format.xlsx", "s-wo.json", 130),
        ("tabs-spaces.txt", "s-ex.json", (320, 362, 412)),
        ("slash-comment.txt", "s-ex.json", (320, 362, 412)),
        ("base.csv", "factories-2.0.json", 90),
    ],
)
def test_clean_plans_are_read_quietly(file, schedule, value):
    assert evaluated(file, schedule) == (value, "")


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("triple-one-cell.csv", "cell D5 .* write 90/100/120 or 90100120"),
        ("formula-zero.xlsx", "cell D2 .* open and save"),
        ("trailing-dot.csv", "spell one machine one way"),
        ("setups-second-sheet.xlsx", "setups belong in the plan's sheet"),
        ("plans/week1-timetable.csv", "found a timetable that fdafsp wrote"),
    ],
)
def test_refusals(file, message):
    with pytest.raises(InputError, match=message):
        read_instance(CASES / file, 1)


def test_a_folder_may_hold_a_timetable():
    files, said = noted(find_instances, [str(CASES / "plans")])
    assert [file.name for file in files] == ["week1.csv"] and "skipped week1-timetable.csv" in said


def test_the_note_goes_to_stderr_and_the_chance_is_true():
    done = fdafsp("evaluate", CASES / "pert-beside-time.csv", CASES / "s.json", "--deadline", 135, "--json")
    assert json.loads(done.stdout)["simulation"]["chance"] == pytest.approx(0.15, abs=0.02)
    assert done.stderr.startswith("Note: ") and done.stderr.count("\n") == 1
