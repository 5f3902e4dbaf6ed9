from dataclasses import replace

import pandas as pd
from support import worked_example

from fdafsp_cli import timetable
from fdafsp_cli.formats.schedules.timetable import write_timetable
from fdafsp_cli.model.fuzzy import MaxRule


def test_the_data_frame_is_the_csv_timetable(tmp_path):
    instance = replace(worked_example(), job_names=("A", "B", "C"), factory_names=("Nord", "Süd"))
    frame = timetable(instance, [[0, 1], [2]], "componentwise")
    assert frame.iloc[5][["factory", "job", "machine", "end_high"]].tolist() == ["Nord", "B", "assembly", 39]
    written = write_timetable(tmp_path / "times.csv", instance, ((0, 1), (2,)), MaxRule.COMPONENTWISE)
    pd.testing.assert_frame_equal(frame, pd.read_csv(written))
