import re

import pytest
from support import worked_example

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.schedules.reader import read_schedule


def read(tmp_path, text):
    (tmp_path / "best.json").write_text(text, encoding="utf-16")
    return read_schedule(tmp_path / "best.json", worked_example())


@pytest.mark.parametrize(
    "text",
    [
        '{"format": 1, "schedule": [["3", "1", "2"], []]}',
        "[[3, 1, 2]]",
        '{"Format": 1e0, "Max Rule": "RANK", "factories": "2.0", "Schedule": [[3, 1, 2]]}',
        '{"format": 1.0, "max_rule": " Rank", "schedule": [[3, 1, 2]]}',
    ],
)
def test_names_or_numbers_in_an_object_or_alone(tmp_path, text):
    assert read(tmp_path, text) == ((2, 0, 1), ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"seed": 1,\n"schedule": [\n["1", "2"],\n["3", "1"]]}', "line 4: the schedule repeats job '1'"),
        ("[[1], [3]]", "omits job '2'"),
        ("[[1, 2],\n[0]]", "line 2: found the job '0'"),
        ("[[1], [2], [3]]", "give --factories 3"),
        ("[1, 2, 3]", "expected a list of job names for each factory"),
        ("[[1, null]]", "expected a list of job names for each factory"),
        ("[[1, 2],\n[3]", "line 2: found no valid JSON"),
        ('{"format": 2, "schedule": [[1, 2, 3]]}', "found the format '2'"),
        ('{"max_rule": "best", "schedule": [[1, 2, 3]]}', "found the max rule 'best'"),
        ('{"schedule": [], "schedule": [[1, 2, 3]]}', "twice"),
        ("{}", 'found no "schedule"'),
    ],
)
def test_bad_schedules_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"best\.json.*{re.escape(message)}"):
        read(tmp_path, text)
