import base64
import io
import json
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import weeks
from support import all_schedules, constrained_instance, worked_example_with_due_dates

from fdafsp_cli import generate, read_schedule
from fdafsp_cli.handover.page import page
from fdafsp_cli.handover.plan import Deadline
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.handover.verdict import verdict
from fdafsp_cli.handover.words import cases, percentile
from fdafsp_cli.handover.workbook import workbook
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.objective import Objective

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.InputWarning")

JOBS = (
    "=1+1",
    "<script>&amp;",
    "$x^$",
    "bell\a",
    "#N/A",
    "007",
    "_x0041_",
    "'=2",
    "<r>\N{CJK UNIFIED IDEOGRAPH-6CF5}</r>",
)
FACTORIES = ("jobs", "a/b:c", "a?b*c", "'", "History", "x" * 40, "X" * 41, "</h3>", "Objective")


def planned(instance=None, schedule=((0, 1), (2,)), objective=Objective.TARDINESS, deadline=None):
    instance = instance or worked_example_with_due_dates()
    return weeks.planned(instance, schedule, objective, None if deadline is None else Deadline(deadline))


def awkward_names():
    names = {"job_names": JOBS, "factory_names": FACTORIES, "machine_names": ("=A1", '"><b>')}
    instance = replace(generate(9, 9, 1), name="</title>=1", due=np.zeros(9, int), **names)
    return planned(instance, tuple((job,) for job in range(9)))


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def all(self, wanted):
        return [attributes for tag, attributes in self.tags if tag == wanted]


def test_the_workbook_has_the_worked_example_as_numbers():
    book = openpyxl.load_workbook(io.BytesIO(workbook(*planned())))
    assert book.sheetnames == ["Summary", "Jobs", "Machines", "Factory 1", "Factory 2"]
    assert [sheet.freeze_panes for sheet in book] == ["A2", "C2", "A2", "A2", "A2"]
    assert [row[:5] for row in book["Jobs"].values] == [
        ("Factory", "Job", "Completion", "Due", "Lateness"),
        ("1", "1", 16.25, 18, -1.75),
        ("1", "2", 21.75, 20, 1.75),
        ("2", "3", 17.25, 14, 3.25),
    ]
    summary = {label: value for label, value, _ in book["Summary"].values}
    assert [summary[f"Tardiness, {part}"] for part in ("low", "likely", "high")] == [-6, 13, 26]
    assert list(book["Factory 1"].values)[3] == (1, "1", "assembly", 0, 10, 16, 12, 21)


def test_names_stay_text_in_the_workbook_and_come_back(tmp_path):
    plan, risk = awkward_names()
    (tmp_path / "plan.xlsx").write_bytes(workbook(plan, risk))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert len({title.casefold() for title in book.sheetnames} - {"history"}) == 12
    assert all(len(title) <= 31 and title == title.strip("'") for title in book.sheetnames)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [row[1] for row in book["Jobs"].values][1:4] == list(JOBS[:3])
    assert read_schedule(tmp_path / "plan.xlsx", plan.instance) == plan.schedule


def test_the_page_stands_alone_and_names_stay_text():
    parsed = Parsed(page(*awkward_names()))
    assert not parsed.all("script") + parsed.all("b") + parsed.all("link")
    links = [value for _, attributes in parsed.tags for name, value in attributes.items() if name in ("src", "href")]
    assert all(link.startswith(("#", "data:")) for link in links)
    assert {*JOBS[:3], r"bell\x07", '"><b>', "</h3> ", "Plan for </title>=1"} <= set(parsed.texts)
    charts = [base64.b64decode(image["href"].partition(",")[2]) for image in parsed.all("image")]
    assert set(JOBS[:3]) <= {text for chart in charts for text in ElementTree.fromstring(chart).itertext()}


def test_each_bar_has_a_box_of_its_length_that_tells_its_job_and_times():
    parsed = Parsed(page(*planned()))
    boxes = np.array([[float(box["x"]), float(box["width"])] for box in parsed.all("rect")])
    unit = boxes[0, 1] / 7
    assert (boxes[:, 0] - boxes[0, 0]) / unit == pytest.approx([0, 0, 0, 7, 10, 16, 0, 0, 0], abs=0.02)
    assert boxes[:, 1] / unit == pytest.approx([7, 10, 16, 5, 8, 5, 11, 6, 18], abs=0.02)
    assert any(text.startswith("Job 2\nFactory 1, assembly\nSetup 16 to 18\nWork 18 to 21") for text in parsed.texts)


def test_the_verdict_leads_with_late_jobs_and_else_with_the_objective():
    late, named, (limit, done, deadline, _) = verdict(planned(deadline=50)[0])
    assert late == "2 of 3 jobs are expected to be late, and 1 more is at risk."
    assert named[0] == "Late: job 3 by 3.25 and job 2 by 1.75." and named[1].startswith("At risk: job 1 (")
    assert limit.startswith("The weighted tardiness is at most") and done.endswith("in 9 cases of 10.")
    assert deadline == "The chance of ending by the deadline, 50, is 100%."
    assert verdict(planned(objective=Objective.MAKESPAN)[0]).headline == late
    relaxed = replace(worked_example_with_due_dates(), due=np.full(3, 99))
    assert verdict(planned(relaxed, objective=Objective.MAKESPAN)[0]).sentences[:2] == [
        done,
        "No job is expected to be late.",
    ]


@pytest.mark.parametrize("seed", [6, 7, 8, 9, 10, 11, 13])
def test_awkward_plans_render(seed):
    context = (
        Context("hours", replace(weeks.CLOCK, unit="hours"))
        if seed % 2 and seed != 9
        else Context("days" if seed % 4 else None)
    )
    instance = replace(constrained_instance(seed), context=context)
    plan, risk = planned(instance, next(all_schedules(instance)), list(Objective)[seed % 3], deadline=0)
    assert len(json.loads(result_json(plan))["jobs"]) == instance.jobs
    assert openpyxl.load_workbook(io.BytesIO(workbook(plan, risk)))["Jobs"].max_row == instance.jobs + 1
    assert len(Parsed(page(plan, risk)).all("rect")) == sum(
        instance.uses(at, list(jobs)).sum() for at, jobs in enumerate(plan.schedule)
    )


def test_confidences_in_words():
    assert [cases(chance) for chance in (0.9, 0.95, 0.1)] == [
        "in 9 cases of 10",
        "in 95 cases of 100",
        "in 1 case of 10",
    ]
    assert [percentile(chance)[:-11] for chance in (0.9, 0.91, 0.12, 0.975)] == ["90th", "91st", "12th", "97.5th"]
