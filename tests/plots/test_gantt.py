from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
from support import worked_example

from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.plots.figure import new_figure
from fdafsp_cli.plots.gantt import draw_gantt, save_gantt

SCHEDULE = ((0, 1), (2,))


def test_bars_and_triangles_are_at_the_times_of_the_worked_example():
    ax = new_figure(10, 5).subplots()
    draw_gantt(ax, worked_example(), SCHEDULE, MaxRule.RANK)
    setups, work, triangles = ([path.vertices[:, 0].tolist() for path in part.get_paths()] for part in ax.collections)
    assert [bar[:2] for bar in setups[:3]] == [[0, 2], [0, 1], [0, 3]]
    assert [bar[:2] for bar in work[:3]] == [[2, 7], [1, 10], [10, 16]]
    assert triangles[5][:3] == [17, 21, 28]


def test_names_stay_text(tmp_path):
    jobs, machines = ("$x$", "<b>", "a_b & c"), (r"$\bad$", "bell\a", "assembly")
    instance = replace(worked_example(), name="$^$", job_names=jobs, machine_names=machines)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save_gantt(tmp_path / "chart.svg", instance, SCHEDULE, MaxRule.RANK)
    assert {*jobs, r"F1  $\bad$", "F2  bell?"} <= set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


def test_zero_times_and_empty_factories(tmp_path, recwarn):
    zeros = np.zeros((1, 2, 3), int)
    save_gantt(tmp_path / "chart.pdf", Instance("zero", 3, zeros, zeros), ((), (0,), ()), MaxRule.RANK)
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")
    assert not [warning for warning in recwarn if warning.category is UserWarning]


def test_due_dates_are_marked_and_late_jobs_outlined():
    instance = replace(worked_example(), due=np.array([1000, 20, -4]), factory_names=("North", "South"))
    ax = new_figure(10, 5).subplots()
    draw_gantt(ax, instance, SCHEDULE, MaxRule.RANK)
    late, _, _, within, before, beyond = ax.collections[3:]
    assert [path.vertices[:2, 0].tolist() for path in late.get_paths()] == [[18, 21], [11, 18]]
    assert [marks.get_offsets()[0, 0] for marks in (within, before, beyond)] == [20, *ax.get_xlim()]
    assert "South  due dates" in [name.get_text() for name in ax.get_yticklabels()]
