"""A plan with a calendar, as a person sees it."""

import io
import json
import re
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from support import all_schedules, constrained_instance
from weeks import CLOCK, HOUR, planned, worked_week

from fdafsp_cli import InputError, Instance
from fdafsp_cli.handover import workbook as workbooks
from fdafsp_cli.handover.page import page
from fdafsp_cli.handover.plan import read_deadline
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.handover.verdict import verdict
from fdafsp_cli.handover.words import gain
from fdafsp_cli.handover.work_lists import work_lists
from fdafsp_cli.model.calendar import Calendar, Clock
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.decoder import timetable
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.timescale import Timescale
from fdafsp_cli.model.work import work_of


def at(day, hour=0, minute=0):
    return datetime(2027, 1, day, hour, minute)


def opened(plan, risk):
    return openpyxl.load_workbook(io.BytesIO(workbooks.workbook(plan, risk)))


def columns(sheet):
    return {title: list(cells) for title, *cells in zip(*sheet.values, strict=True)}


def test_the_json_has_the_dates_of_the_worked_example():
    result = json.loads(result_json(planned(worked_week())[0]))
    assert [result[key] for key in ("unit", "start", "warnings")] == ["minutes", "2027-01-08T08:00", []]
    keys = "completion_at", "due_at", "promise", "promise_at"
    assert [[job[key] for key in keys] for job in result["jobs"]] == [
        ["2027-01-08T16:30", "2027-01-08T17:00", 450, "2027-01-08T16:30"],
        ["2027-01-12T10:10", "2027-01-08T17:00", 610, "2027-01-12T10:10"],
        ["2027-01-12T14:05", "2027-01-12T17:00", 785, "2027-01-12T14:05"],
    ]


def test_the_verdict_of_the_worked_example():
    assert verdict(planned(worked_week())[0]).sentences == [
        "1 of 3 jobs is late.",
        "Late: B by 2 h 10 min.",
        "The total lateness is 2 h 10 min.",
        "All jobs are done by Tue 12 Jan 14:05.",
        "The fullest machines are Lathe (78%), assembly (62%) and Mill (33%).",  # 615, 490 and 260 of 785 minutes
        "4 changeovers take 2 h 30 min in all.",
        "Waiting for material: B.",
        "Already started: A.",
    ]


def test_the_workbook_has_real_dates_and_a_list_by_day_and_machine():
    book = opened(*planned(worked_week()))
    jobs, work = columns(book["Jobs"]), columns(book["North"])
    assert (jobs["Quantity"], jobs["Customer"]) == ([40, 50, 20], ["X", "007", "X"])
    assert jobs["Finish"] == jobs["Promise"] == [at(8, 16, 30), at(12, 10, 10), at(12, 14, 5)]
    assert jobs["Status"] == ["on time", "2 h 10 min late", "on time"]
    assert jobs["Note"] == ["started", "waits for material until Fri 8 Jan 15:00", None]
    assert [
        (day.day, *row) for day, *row in zip(work["Day"], work["Machine"], work["Job"], work["Note"], strict=True)
    ] == [
        (8, "Lathe", "A", "started"),
        (8, "Lathe", "B", "waits for material"),
        (8, "Mill", "A", "started"),
        (8, "Mill", "C", None),
        (8, "assembly", "A", "started"),
        (8, "assembly", "B", "setup only"),
        (12, "Lathe", "B", "continued"),
        (12, "Lathe", "C", None),
        (12, "assembly", "B", None),
        (12, "assembly", "C", None),
    ]
    assert sum(filter(None, work["Changeover"]), timedelta()) == timedelta(minutes=150)
    assert {label: value for label, value, _ in book["Summary"].values}["Start"] == at(8, 8)


def test_a_long_work_list_has_several_jobs_in_a_row(monkeypatch):
    monkeypatch.setattr(workbooks, "_FEW_OPERATIONS", 5)
    rows = list(opened(*planned(worked_week()))["North"].values)
    assert rows[1] == (at(8), "Lathe", at(8, 8, 10), at(12, 8, 30), "A, B")
    assert [row[-1] for row in rows[2:]] == ["A, C", "A, B", "B, C", "B, C"]


def test_a_night_shift_is_listed_under_the_day_on_which_it_starts():
    nights = Clock(Calendar((((22 * HOUR, 30 * HOUR),),) * 7), at(8, 22), "minutes")
    (_, table), *_ = work_lists(planned(worked_week(clock=nights))[0])
    lathe = zip(*(table.columns[title] for title in ("Machine", "Day", "Work starts")), strict=True)
    assert [row[1:] for row in lathe if row[0] == "Lathe"] == [
        (date(2027, 1, 8), at(8, 22, 10)),
        (date(2027, 1, 8), at(9, 4)),
        (date(2027, 1, 9), at(9, 4)),
        (date(2027, 1, 9), at(9, 23, 25)),
    ]


@pytest.mark.parametrize("rule", MaxRule)
def test_the_arrays_agree_with_the_decoder_s_timetable(rule):
    for seed in range(42):
        instance = constrained_instance(seed)
        schedule = next(all_schedules(instance))
        work, operations = work_of(instance, schedule, rule), timetable(instance, schedule, rule)
        for name in ("setup_start", "setup_end", "start", "end"):
            assert getattr(work, name).ravel().tolist() == [getattr(each, name).likely for each in operations]


def test_warnings_stand_above_the_verdict():
    plan, risk = planned(worked_week(warnings=("the column <Qty> was not read",)))
    headline, html = verdict(plan).headline, page(plan, risk)
    assert 0 < html.index("the column &lt;Qty&gt; was not read") < html.index(headline)
    lines = [row[0] for row in opened(plan, risk)["Summary"].values]
    assert lines.index("Warning: the column <Qty> was not read") < lines.index(headline)


def test_jobs_that_will_probably_be_late_lead_the_verdict_and_no_certainty_is_false():
    """Each job is alone in its factory. (0, 0, 100) has the expected value 25, and ends by t with 1 - (1 - t/100)^2."""
    time = np.zeros((5, 2, 3))
    time[:, 1] = 0, 0, 100
    instance = Instance.from_times("risky", 5, 0 * time, time, "ABCDE", due=[20, 25, 50, 99.9, 100])
    plan, risk = planned(instance, tuple((job,) for job in range(5)))
    headline, (late, likely, at_risk), _ = verdict(plan)
    assert headline == "1 of 5 jobs is expected to be late, 1 more is likely to be late, and 1 more is at risk."
    assert late == "Late: A by 5."
    assert float(re.fullmatch(r"Likely late: B \((.*)% chance on time\)\.", likely)[1]) == pytest.approx(43.75, abs=3)
    assert float(re.fullmatch(r"At risk: C \((.*)% chance on time\)\.", at_risk)[1]) == pytest.approx(75, abs=3)
    assert risk.on_time[3].share == 1
    chances = next(cells for cells in opened(plan, risk)["Jobs"].columns if cells[0].value == "Chance on time")
    assert [(cell.value, cell.number_format) for cell in chances[4:]] == [(0.999, '"over "0.0%'), (1, "0%")]


def test_lengths_in_words():
    minutes, hours = Timescale("minutes"), Timescale("hours")
    assert [minutes.length(each) for each in (0, 0.25, 1.5, 45, 120, 129.25, 90_000)] == [
        *("0 min", "15 s", "1 min 30 s", "45 min", "2 h", "2 h 10 min", "1,500 h")
    ]
    assert (hours.length(1.1), Timescale("days").length(2.5), Timescale().length(130)) == (
        "1 h 6 min",
        "2.5 days",
        "130",
    )


def test_the_gap_is_what_could_be_gained_and_is_never_understated():
    assert str(gain(360.72, 100)) == "at most 72.3% could still be gained"
    assert [gain(*pair).number for pair in ((200, 100), (1000, 996.49), (10**9 + 1, 10**9))] == [0.5, 0.0036, 0.0001]


def test_a_deadline_is_a_number_or_a_date():
    week = worked_week()
    assert [read_deadline(text, week) for text in ("500", "2027-01-08", "2027-01-09T12:00", "2027-01-12 13:30")] == [
        (500, None),
        (480, at(8, 17)),
        (480, at(9, 12)),
        (750, at(12, 13, 30)),
    ]
    for text, message in (("soon", "or a date"), ("2027-01-07", "before the plan's start"), ("inf", "0 or more")):
        with pytest.raises(InputError, match=message):
            read_deadline(text, week)
    with pytest.raises(InputError, match="no calendar"):
        read_deadline("2027-01-08", replace(week, context=Context()))


def test_times_beyond_the_calendar_have_no_date_and_a_plan_that_ends_there_is_refused():
    one_day = Calendar(((),) * 7, ((date(2027, 1, 8), ((8 * HOUR, 16 * HOUR),)),))
    scale = Timescale("minutes", replace(CLOCK, calendar=one_day))
    assert scale.dates([0, 0.5, 480, 481, -1]) == [at(8, 8), at(8, 8, 1), at(8, 16), None, None]
    with pytest.raises(InputError, match="needs 8 h 1 min, and the calendar has only 8 h"):
        scale.check_end(481)
