import pytest
from support import constrained_instance

from fdafsp_cli import InputError, generate, makespan, read_instance
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.generator import parse_name

WEEK = """jobs 3
machines 2
factories 1
release 0 360 0
family 1 2 1
started [1]
10 240  10 160  5 200
10 150   0   0  5 100
10 120  10  80  5 100
changeover
0 30
45 0
"""


def read(tmp_path, text):
    path = tmp_path / "week.txt"
    path.write_text(text, encoding="utf-8")
    return read_instance(path)


def test_the_worked_week(tmp_path):
    assert makespan(read(tmp_path, WEEK), [[0, 1, 2]]).expected == 785


def test_the_first_matrix_that_matches_holds(tmp_path):
    text = WEEK.replace("changeover\n", "Changeover machine 1\n0 30\n0.5 0\nstart 7 7\nchangeover\n")
    assert makespan(read(tmp_path, text), [[0, 1, 2]]).expected == 610 + 5 + 45 + 100
    assert read(tmp_path, text).changeovers.time[0, -1, 0, :, 1].tolist() == [70, 0, 0]


def test_what_is_written_reads_back(tmp_path):
    for instance in map(constrained_instance, range(140)):
        assert read(tmp_path, instance_text(instance)).fingerprint == instance.fingerprint


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("release 0 360", "release 0 -1", "line 4: found the negative release"),
        ("family 1 2 1", "family 1 pump 1", "line 5: found the family 'pump'"),
        ("family 1 2 1\n", "", "expected 3, one to each family"),
        ("[1]", "[4]", "line 6: found the started job 4"),
        ("[1]", "1", "line 6: .* as in"),
        ("[1]", "[1][2]", "started jobs in 2 factories"),
        ("45 0\n", "", "end after 1 rows"),
        ("45 0\n", "45 0\n1 1\n", "line 13: found too many rows"),
        ("45 0\n", "-45 0\n", "line 12: found the negative"),
        ("45 0\n", "45 0\nchangeover assembly\n", "line 13: .* already have some"),
        ("changeover", "changeover machine 3", "line 10: .* 'machine 2'"),
        ("changeover", "changeover factory 2", "factory 2; expected 1 to 1"),
        ("changeover\n0 30\n45 0\n", "", "families but no changeovers"),
        ("family 1 2", "family 1 99999", "fewer families"),
    ],
)
def test_faults_are_named(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, WEEK.replace(old, new))


def test_generated_instances_have_what_their_names_say():
    name = "changeover125-families6-release-started-uneven-due60-3x30x2"
    instance = generate(**parse_name(name))
    assert instance.name == name
    assert instance.changeovers.time.shape == (1, 7, 6, 3, 3)
    assert 100 < instance.changeovers.time[..., 1].max() <= 125
    assert (instance.due >= instance.release).all()
    assert [len(first) for first in instance.started] == [1, 1, 1]
    with pytest.raises(InputError, match="families"):
        generate(2, 10, 2, families=3)
