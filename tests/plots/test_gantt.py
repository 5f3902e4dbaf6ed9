from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from support import worked_example
from weeks import CLOCK, planned, worked_week

from fdafsp_cli.handover.charts import gantt_of, gantt_title
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.plots.figure import figure_bytes, new_figure
from fdafsp_cli.plots.gantt import draw_gantt, save_gantt

SCHEDULE = ((0, 1), (2,))


def drawn(instance, schedule=SCHEDULE):
    ax = new_figure(10, 5).subplots()
    draw_gantt(ax, gantt_of(planned(instance, schedule, Objective.MAKESPAN)[0]))
    return ax


def save(path, instance, schedule=SCHEDULE):
    plan, _ = planned(instance, schedule, Objective.MAKESPAN)
    save_gantt(path, gantt_of(plan), gantt_title(plan))


def test_bars_and_triangles_are_at_the_times_of_the_worked_example():
    ax = drawn(worked_example())
    setups, work, triangles = ([path.vertices[:, 0].tolist() for path in part.get_paths()] for part in ax.collections)
    assert [bar[:2] for bar in setups[:3]] == [[0, 2], [0, 1], [0, 3]]
    assert [bar[:2] for bar in work[:3]] == [[2, 7], [1, 10], [10, 16]]
    assert triangles[5][:3] == [17, 21, 28]


def test_names_stay_text(tmp_path):
    jobs, machines = ("$x$", "<b>", "a_b & c"), (r"$\bad$", "bell\a", "assembly")
    math = r"$\mathdefault{\bad}$"
    instance = replace(worked_example(), name=math, job_names=jobs, machine_names=machines)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save(tmp_path / "chart.svg", instance)
    assert {*jobs, r"F1  $\bad$", "F2  bell?"} <= set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


def test_zero_times_and_empty_factories(tmp_path, recwarn):
    zeros = np.zeros((1, 2, 3), int)
    save(tmp_path / "chart.pdf", Instance("zero", 3, zeros, zeros), ((), (0,), ()))
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")
    assert not [warning for warning in recwarn if warning.category is UserWarning]


def test_due_dates_are_marked_and_late_jobs_outlined():
    instance = replace(worked_example(), due=np.array([1000, 20, -4]), factory_names=("North", "South"))
    ax = drawn(instance)
    late, _, _, within, before, beyond = ax.collections[3:]
    assert [path.vertices[:2, 0].tolist() for path in late.get_paths()] == [[18, 21], [11, 18]]
    assert [marks.get_offsets()[0, 0] for marks in (within, before, beyond)] == [20, *ax.get_xlim()]
    assert "South  due dates" in [name.get_text() for name in ax.get_yticklabels()]


def test_only_an_axis_s_own_numbers_are_math():
    figure, math = new_figure(4, 3), r"$\mathdefault{\bad}$"
    ax = figure.subplots()
    ax.set(yscale="log", ylim=(1, 1000), ylabel=math)
    ax.set_xticks([0], [math])
    ax.text(0, 1, math)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        texts = list(ElementTree.fromstring(figure_bytes(figure, ".svg")).itertext())
    assert [text for text in texts if "mathdefault" in text] == [math] * 3


def test_a_week_has_dates_changeovers_waits_and_started_work():
    ax = drawn(worked_week(), ((0, 1, 2),))
    assert [(tick.get_position()[0], tick.get_text()) for tick in ax.get_xticklabels()] == [
        (0, "Fri 8 Jan"),
        (480, "Tue 12 Jan"),
    ]
    hours = {tick.get_position()[0]: tick.get_text() for tick in ax.get_xticklabels(minor=True)}
    assert (hours[180], hours[240], hours[480]) == ("11:00", "13:00", "08:00")
    changeovers, _, work, started, waits = (
        [path.vertices[:2, 0].tolist() for path in part.get_paths()] for part in ax.collections[:5]
    )
    assert changeovers == [[250, 280], [450, 480], [510, 555], [610, 655]]
    assert (len(work), started, waits) == (8, work[:3], [[290, 360]])


@pytest.mark.parametrize("stretch", [0.01, 3, 30, 300, 3000])
def test_dates_never_overlap_and_name_the_day_at_their_place(stretch):
    week = worked_week((stretch,) * 3, clock=replace(CLOCK, start=datetime(2027, 1, 8, 15, 20)))
    ax = drawn(week, ((0, 1, 2),))
    ax.figure.draw_without_rendering()
    assert ax.get_xticklabels()
    for ticks in (ax.get_xticklabels(), ax.get_xticklabels(minor=True)):
        assert all(a.get_window_extent().x1 < b.get_window_extent().x0 for a, b in pairwise(ticks))
    for tick in ax.get_xticklabels():
        day = week.context.clock.moment(tick.get_position()[0], starts=True)
        assert tick.get_text().startswith(f"{day:%a} {day.day} {day:%b}")
