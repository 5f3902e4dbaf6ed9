import json
import re
import shutil
from dataclasses import replace

import pytest
from planning import BASE, book, noted, saved
from support import worked_example

from fdafsp_cli import InputError, read_schedule
from fdafsp_cli.formats.plans.instances import find_instances
from fdafsp_cli.formats.schedules.reader import read_scheduled
from fdafsp_cli.formats.schedules.timetable import write_timetable
from fdafsp_cli.model.fuzzy import MaxRule

EQUAL = worked_example()
NAMED = replace(EQUAL, factory_names=("North", "South"))
SCHEDULE = ((2, 0), (1,))


def hand_over(*rows):
    summary = [["Plan for worked"], ["Objective", "completion"], ["Max rule", "componentwise"], ["Factories", 3]]
    jobs = [["Factory", "Job", "Completion", "Due"], *([*row, 9, 9] for row in rows)]
    return book(("Summary", summary), ("Jobs", jobs), ("North", [["Order", "Job", "Machine"], [1, "2", "M1"]]))


@pytest.mark.parametrize(
    ("instance", "content"),
    [
        (EQUAL, "factory,job\n1,3\n2,2\n1,1"),
        (EQUAL, "Job;Plant\n2;Factory 2\n3;F1\n1;f1"),
        (EQUAL, "factory,job\nHere,3\nThere,2\nHere,1"),
        (NAMED, "factory,job\nsouth,2\nNorth,3\nNORTH,1"),
        (NAMED, "factory,job\n2.0,2\n1,3\n1,1"),
        (NAMED, "Week 12\nSite,Order\nNorth,3\n,1\nSouth,2\nChecked"),
        (NAMED, "factory,job\nNorth,\n,3\n,1\nSouth,\n,2"),
        (NAMED, "factory,position,job\nNorth,2.5,1\nSouth,1,2\nNorth,2,3"),
        (NAMED, "factory,Order,job\nNorth,2,1\nSouth,1,2\nNorth,1,3"),
        (NAMED, "factory,Order,job\nNorth,4712,3\nSouth,4713,2\nNorth,4711,1"),
        (NAMED, "North,3\nSouth,2\nNorth,1"),
        (replace(NAMED, job_names=("Pump", "pump", "Winch")), "factory,job\nNorth,WINCH\nSouth,pump\nNorth,Pump"),
        (NAMED, hand_over(("South", "2"), ("North", 3), ("North", "1"))),
    ],
    ids=lambda _: "",
)
def test_lists_of_factory_and_job(tmp_path, instance, content):
    assert noted(read_schedule, saved(tmp_path, content), instance)[0] == SCHEDULE


@pytest.mark.parametrize("instance", [EQUAL, NAMED, replace(NAMED, job_names=("=1+1", "Fräse", "007"))])
def test_a_timetable_reads_back_quietly(tmp_path, instance):
    write_timetable(tmp_path / "times.csv", instance, SCHEDULE, MaxRule.RANK)
    assert noted(read_schedule, tmp_path / "times.csv", instance) == (SCHEDULE, "")


def test_no_edit_is_silently_ignored(tmp_path):
    def said(content):
        return noted(read_schedule, saved(tmp_path, content), NAMED)[1]

    assert "another order than their positions" in said("factory,position,job\n1,2,1\n1,1,3\n2,1,2")
    assert "times disagree" in said("factory,job,machine,start_likely\n1,1,M1,9\n1,3,M1,0\n2,2,M1,0")
    note = said(hand_over((1, 3), (1, 1), (2, 2)))
    assert "'Completion' and 'Due' were not read" in note and "sheet 'North' was not read" in note


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("factory,job\nNorth,3\nEast,1\nSouth,2", "line 3: found the factory 'East'; expected one of 'North', 'South'"),
        ("factory,job\nNorth,3\n1,1\nSouth,2", "found '1' and 'North' for one factory"),
        ("factory,job\n1,3\n1,1\n3,2", "the schedule lists 3 factories, but the instance has 2"),
        ("factory,job\n1,3\n1,1\n,2", "cell A4 (factory): found no name"),
        ("factory,job\n1,3\n1,1\n2,3", "line 4: the schedule repeats job '3'"),
        ("factory,job\n1,3\n1,1", "omits job '2'"),
        ("factory,position,job\n1,1,3\n1,2,1\n1,1,2", "cell B4 (position): found position 1 in '1' again, after row 2"),
        ("factory,position,job\n1,1,3\n1,,1\n2,1,2", "cell B3 (position): found nothing"),
        ("factory,job,machine\n1,3,M1\n2,3,M2", "move all of a job's rows"),
        ("factory,job,machine\n1,3,M1\n1,1,M1\n1,1,M2\n1,3,M2", "expected one order on all machines"),
        ("where,job\n1,3", "the unknown title 'where'. Expected a header with the columns factory and job"),
    ],
    ids=lambda _: "",
)
def test_unclear_lists_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_schedule(saved(tmp_path, content), NAMED)


def test_a_workbook_states_its_settings(tmp_path):
    files = saved(tmp_path, BASE), saved(tmp_path, hand_over((2, "Gate"), (2, "Frame")))
    (instance, schedule, stated), _ = noted(read_scheduled, *files)
    assert (instance.factories, schedule, stated[:3]) == (3, ((), (1, 0), ()), ("componentwise", "completion", 3))


def test_json_is_matched_by_name_and_keeps_a_factory_column_read(tmp_path):
    plan = re.sub(r"(Frame.*)", r"\1,North", re.sub(r"(Gate.*)", r"\1,South", BASE)).replace("time", "time,factory")
    files = saved(tmp_path, plan), tmp_path / "best.json"
    files[1].write_text(
        json.dumps({"factories": 2, "factory_names": ["South", "North"], "schedule": [["Gate"], ["Frame"]]})
    )
    instance, schedule, _ = read_scheduled(*files)
    assert (instance.factory_names, schedule) == (("North", "South"), ((0,), (1,)))
    files[1].write_text(json.dumps({"factory_names": ["South", "North"], "schedule": [["Frame"], ["Gate"]]}))
    with pytest.raises(InputError, match="job 'Gate' in factory 'North', which cannot make it"):
        read_scheduled(*files)


def test_a_number_finds_the_job_that_shows_it(tmp_path):
    instance = replace(EQUAL, job_names=("WO-0007", "012", "1.10"))
    schedule, said = noted(read_schedule, saved(tmp_path, "factory,job\n1,1.1\n1,7\n2,12"), instance)
    assert schedule == SCHEDULE and "such as 1.1 for '1.10'" in said


def test_a_folder_skips_what_the_program_wrote(tmp_path):
    saved(tmp_path, BASE, "avg")
    saved(tmp_path, "instance,runs,best,eabc_low\n", "min-2")
    saved(tmp_path, hand_over((1, "Gate")), "out")
    saved(tmp_path, book(("Summary", [["Week 12"]]), ("Jobs", [["job", "machine", "time", "factory"]])), "week")
    write_timetable(tmp_path / "times.csv", EQUAL, SCHEDULE, MaxRule.RANK)
    shutil.copy(tmp_path / "times.csv", tmp_path / "times.txt")
    assert [file.name for file in noted(find_instances, [str(tmp_path)])[0]] == ["avg.csv", "week.xlsx"]
