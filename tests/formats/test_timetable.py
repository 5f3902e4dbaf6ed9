from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
from support import worked_example

from fdafsp_cli import timetable
from fdafsp_cli.formats.schedules.timetable import write_timetable
from fdafsp_cli.model.calendar import Calendar, Clock
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance


def test_the_data_frame_is_the_csv_timetable(tmp_path):
    instance = replace(worked_example(), job_names=("A", "B", "C"), factory_names=("Nord", "Süd"))
    frame = timetable(instance, [[0, 1], [2]], "componentwise")
    assert frame.iloc[5][["factory", "job", "machine", "end_high"]].tolist() == ["Nord", "B", "assembly", 39]
    written = write_timetable(tmp_path / "times.csv", instance, ((0, 1), (2,)), MaxRule.COMPONENTWISE)
    pd.testing.assert_frame_equal(frame, pd.read_csv(written))


def test_dates_units_and_changeovers_follow_the_old_columns(tmp_path):
    times = np.array([[240, 240], [60, 0]]).repeat(3).reshape(2, 2, 3)
    instance = Instance.from_times("week", 1, 0 * times, times, changeover=[[0, 240], [0, 0]])
    clock = Clock(Calendar((((8 * 3600, 12 * 3600),),) * 5 + ((), ())), datetime(2027, 1, 8, 8), "minutes")
    instance = replace(instance, context=Context("minutes", clock))
    frame = timetable(instance, [[0, 1]])
    assert list(frame)[:15] == list(timetable(worked_example(), [[0, 1], [2]]))
    assert (frame.changeover_end_likely.tolist(), set(frame.unit)) == ([0, 0, 480, 720], {"minutes"})
    dates = frame.filter(regex="_at$")
    assert list(dates) == ["setup_start_at", "changeover_end_at", "setup_end_at", "start_at", "end_at"]
    assert dates.map(lambda moment: f"{moment:%a %H}").to_numpy().tolist() == [
        ["Fri 08", "Fri 08", "Fri 08", "Fri 08", "Fri 12"],
        ["Fri 08", "Fri 08", "Fri 08", "Mon 08", "Mon 12"],
        ["Mon 08", "Mon 12", "Mon 12", "Tue 08", "Tue 09"],
        ["Tue 08", "Tue 12", "Tue 12", "Tue 12", "Tue 12"],
    ]
    written = pd.read_csv(write_timetable(tmp_path / "times.csv", instance, ((0, 1),), MaxRule.RANK))
    assert (list(written), written.end_at[0]) == (list(frame), "2027-01-08 12:00")
