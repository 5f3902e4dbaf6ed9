import codecs
import re

import pytest
from support import awkward_instance, wide_instance, worked_example

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.objective import Objective

WORKED = """jobs 3
machines 2
factories 2
# setup and time on M1, on M2, then of assembly
1,2,3  0,5,20  1,1,1  7,9,11  2,3,4  4,6,9
1,1,2  3,4,6  2,2,3  5,6,8  1,2,2  2,3,5
2,3,3  6,8,9  1,2,4  3,4,4  1,1,1  5,7,8
"""
HEADER = "jobs 1\nmachines 1\nfactories 1\n"


def read(tmp_path, content, factories=None):
    path = tmp_path / "plan.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_instance(path, factories)


def test_the_canonical_spelling_is_written():
    assert instance_text(worked_example()) == WORKED


@pytest.mark.parametrize(
    "content",
    [
        WORKED,
        WORKED.replace("1,1,1", "1").replace("7,9,11", "7.0,9.,1.1e1"),
        WORKED.replace(" ", "\t").rstrip(),
        WORKED.replace(",", ", ").replace("\n", "  # note\n\n"),
        WORKED.replace("jobs 3\nmachines 2\nfactories 2", "FACTORIES 2\nJobs: 3\n machines = 2"),
        re.sub(r"(\d+,\d+,\d+)", r"(\1)", WORKED),
        re.sub(r"(\d+),(\d+),(\d+) *", r"( \1, \2, \3)", WORKED),
        WORKED.replace("\n", "\r"),
        WORKED.replace("  ", "\t").replace(",", " "),
        WORKED.replace("1,1,1", "1").replace(",", " "),
        WORKED.replace("  ", " ").replace(",", " "),
        re.sub(r"(\d+),(\d+),(\d+)", r"(\1 \2 \3)", WORKED),
        WORKED.replace("#", "%").replace("jobs 3", "jobs 3.0 // of week 12"),
        WORKED.replace("\n", "\r\n").encode("utf-8-sig"),
        codecs.BOM_UTF16_BE + WORKED.encode("utf-16-be"),
        *(WORKED.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    ],
    ids=lambda _: "",
)
def test_every_spelling_reads_alike(tmp_path, content):
    assert read(tmp_path, content).fingerprint == worked_example().fingerprint


@pytest.mark.parametrize("seed", range(12))
def test_written_instances_read_back(tmp_path, seed):
    instance = awkward_instance(seed)
    assert read(tmp_path, instance_text(instance)).fingerprint == instance.fingerprint


def test_large_decimals_are_exact(tmp_path):
    instance = read(tmp_path, HEADER + "0 999999999999.99999 0 999999999.00001")
    assert (instance.scale, instance.time[0, :, 1].tolist()) == (10**5, [99999999999999999, 99999999900001])


def test_rounding_is_reported(tmp_path):
    with pytest.warns(InputWarning, match=r"'0\.12345678' as 0\.123457"):
        assert read(tmp_path, HEADER + "0 0.12345678 0 1").time[0, 0, 0] == 123457


def test_factories_can_be_given(tmp_path):
    assert read(tmp_path, WORKED, 5).factories == read(tmp_path, WORKED.replace("factories 2", ""), 5).factories == 5
    with pytest.raises(InputError, match="found 0 factories"):
        read(tmp_path, WORKED, 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WORKED.replace("jobs 3", "jobs 4"), "line 7: the file ends after 3 job lines; expected 4"),
        (WORKED.replace("jobs 3", "jobs 2"), "line 7: found more job lines"),
        (HEADER + "1 2 3", "line 4: found 3 times; expected 4"),
        (HEADER + "1 2 3 4 5", "line 4: found 5 times; expected 4"),
        (HEADER + "1 3,2,4 3 4", "line 4: found the time (3, 2, 4) with low > likely"),
        (HEADER + "1 1,5,4 3 4", "with likely > high"),
        (HEADER + "1 -2 3 4", "line 4: found the negative time '-2'"),
        (HEADER + "1 nan 3 4", "line 4: found 'nan'; expected a number"),
        (HEADER + "1 1e999 3 4", "expected at most 1,000,000,000,000"),
        (HEADER + "1 2,5 3 4", "with a point for decimals"),
        (HEADER + "1 (1,2,3 3 4", "line 4: found '('"),
        (HEADER + "0.000001 1000000000000 0 0", "use a larger unit or fewer decimals"),
        (HEADER + "jobs 1", "line 4: found a second header"),
        ("20 5\n1 2 3", "line 1: found '20 5'; expected the header"),
        ("jobs 99999999999999999999", "line 1: found 99,999,999,999,999,999,999 jobs"),
        ("jobs 100000\nmachines 1000", "line 2: found 100,000,000 fabrication operations"),
        ("jobs 2.5", "line 1: found '2.5' after 'jobs'"),
        ("jobs 1\nmachines 1\n1 2 3 4", "no header line 'factories N'"),
        ("# nothing\n", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
    ],
    ids=lambda _: "",
)
def test_bad_input_names_file_line_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"plan\.txt.*{re.escape(message)}"):
        read(tmp_path, content)


WIDER = """jobs 2
machines 1
factories 2
due -7.5 -
weight 2 0.25
# setup and time on M1, then of assembly
factory North
1,1,1  2,3,4  0,0,0  5,5,5
1,1,1  6,6,6  0,0,0  7,7,7
factory "Plant #2"
1,1,1  8,8,8  0,0,0  9,9,9
-
"""


def test_due_dates_weights_and_factories(tmp_path):
    instance = read(tmp_path, WIDER.replace("factories 2\n", "").replace("due", "Due:").replace('"\n', '" # new\n'))
    assert (instance.factory_names, instance.allowed.tolist()) == (("North", "Plant #2"), [[True, True], [True, False]])
    assert instance.factory_time[:, 0, 0, 1].tolist() == [30, 80]
    assert instance_text(instance) == WIDER


@pytest.mark.parametrize("seed", range(24))
def test_wider_instances_read_back(tmp_path, seed):
    instance = wide_instance(seed)
    back = read(tmp_path, instance_text(instance))
    assert list(map(back.fingerprint_for, Objective)) == list(map(instance.fingerprint_for, Objective))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WIDER.replace("-7.5 -", "1"), "line 4: found 1 values after 'due'"),
        (WIDER.replace("weight 2", "due 2"), "line 5: found a second line 'due'"),
        (WIDER.replace("0.25", "-1"), "line 5: found the negative weight '-1'"),
        (WIDER.replace("1,1,1  6,6,6  0,0,0  7,7,7", "-"), "no factory can make job '2'"),
        (WIDER.replace("1,1,1  6,6,6  0,0,0  7,7,7", ""), "line 10: factory 'North' ends after 1 job lines"),
        (WIDER.replace("factories 2", "factories 3"), "found times for 2 factories by name, but the number 3"),
        (WIDER.replace('"Plant #2"', "North"), "expected a name that no other has"),
        (WIDER.replace("factory North", ""), "found job lines above the first 'factory'"),
    ],
    ids=lambda _: "",
)
def test_bad_wider_input(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"plan\.txt.*{re.escape(message)}"):
        read(tmp_path, content)
