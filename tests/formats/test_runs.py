import warnings

import pytest

from fdafsp_cli import read_runs
from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.runs.reader import read_runs_file

HEADER = "instance,algorithm,run,low,likely,high\n"
CLEAN = HEADER + "Größe,eabc,1,1.5,2,3\nGröße,'=vns,1,4,5,6.25\n"
RUNS = [
    ("Größe", "eabc", 1, (1_500_000, 2_000_000, 3_000_000)),
    ("Größe", "=vns", 1, (4_000_000, 5_000_000, 6_250_000)),
]


def read(tmp_path, content):
    path = tmp_path / "runs.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return [run[:4] for run in read_runs_file(path)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace(",1,1.5,2,", ",1.000000e+00,1.500000e+00,+2E0,"),
        CLEAN.replace(",1,", ",1.00E+00,").replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",Rank\n").replace("high,Rank", "high,Max Rule").replace("3,Rank", "3,RANK"),
        CLEAN.replace("\n", ",17.5\n").replace("high,17.5", "high,objective"),
        CLEAN.replace("eabc,", "eabc\N{NO-BREAK SPACE},"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        "My results,,,,,\n\n" + CLEAN.replace("instance,algorithm", " Instance ,ALGORITHM") + ",,,,,\n",
        CLEAN.replace("\nGröße,'", f"\n{HEADER}Größe,'"),
        "high,note,likely,low,run,algorithm,instance\n3,x,2,1.5000000000000002,1.0,eabc,Größe\n6.25,,5,4,1,=vns,Größe\n",
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    assert read(tmp_path, content) == RUNS


def test_a_row_torn_at_any_byte_is_left_out_or_read_right(tmp_path):
    header = "instance,algorithm,run,seed,low,likely,high,expected,cpu,schedule\n"
    whole = (header + 'Größe,eabc,1,9,1.5,2,3,2.125,"A, B",1|2\n').encode()
    last = 'Größe,\'=vns,1,9,4,5,6.25,5.0625,"A, B","ä,1|2"\n'.encode()
    for cut in range(1, len(last)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            runs = read(tmp_path, whole + last[:cut])
        torn = cut <= last.index(b',"\xc3')
        assert runs == (RUNS[:1] if torn else RUNS)
        assert ["line 3: the last row is cut short" in str(warning.message) for warning in caught] == [True] * torn


def test_a_data_frame_of_another_programs_runs(tmp_path):
    (tmp_path / "runs.csv").write_text(
        "Instance;algorithm;run;low;likely;high;CPU seconds;note\n007;NA;1;1,5;2;3;0,5;x\n"
    )
    read = {"instance": "007", "algorithm": "NA", "run": 1, "low": 1.5, "likely": 2, "high": 3, "cpu_seconds": 0.5}
    assert read_runs(tmp_path).to_dict("records") == [read | {"note": "x", "expected": 2.125, "objective": "makespan"}]
    (tmp_path / "runs.csv").write_text(HEADER)
    assert read_runs(tmp_path / "runs.csv").expected.empty
    with pytest.raises(InputError, match="the folder of one experiment"):
        read_runs(tmp_path / "absent")


def test_a_tardiness_may_have_negative_parts(tmp_path):
    (run,) = read(tmp_path, "Objective," + HEADER + "Tardiness,a,b,1,\N{MINUS SIGN}6,-1,26\n")
    assert run[3] == (-6_000_000, -1_000_000, 26_000_000)


def test_names_that_look_alike_get_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="'EABC' and 'eabc' count as two names"):
        assert len(read(tmp_path, CLEAN + "Größe,EABC,1,1,2,3\n")) == 3


def test_a_repeated_row_counts_once(tmp_path):
    with pytest.warns(InputWarning, match="line 4: a repeated run counts once"):
        assert read(tmp_path, CLEAN + "Größe,eabc,1,1.50,2,3\n") == RUNS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Größe,eabc,1,1,2,3\n", "line 4: .* another makespan than in line 2"),
        (HEADER + "a,b,1,3,2,4\n", "line 2: .* low <= likely <= high"),
        (HEADER + "a,b,1,1,NaN,4\n", "line 2: found 'NaN' in the column likely"),
        (HEADER + "a,b,1,-1,2,4\n", "line 2: found '-1' in the column low"),
        (HEADER + "a,b,1,1,2,inf\n", "line 2: found 'inf'"),
        (HEADER + "a,b,first,1,2,4\n", "line 2: found the run 'first'"),
        (HEADER + "a,b,1,1\na,b,2,1,2,3\n", "line 2: found nothing in the column likely"),
        (HEADER + "a,b,1,1,2,3,5\n", "line 2: found 7 cells"),
        (HEADER.replace(",", ";") + "a;b;1;1.234;1.300;1.400\n", "line 2: .* could be 1.234 or 1234"),
        ("instance,algorithm,run,makespan\n", "line 1: .* without low, likely, high"),
        (HEADER + "a,b,1.5e0,1,2,4\n", "line 2: found the run '1.5e0'"),
        (HEADER + "a,b,1e999999999,1,2,4\n", "line 2: found the run"),
        ("objective," + HEADER + "tardiness,a,b,1,-9,1,3\n", "line 2: .* an expected value of 0 or more"),
        ("objective," + HEADER + "tardiness,a,b,1,1,2,3\ncompletion,a,c,1,1,2,3\n", "line 3: .* two objectives"),
        ("low," + HEADER, "line 1: found the column 'low' twice"),
        ("max_rule," + HEADER + "rank,a,b,1,1,2,3\ncomponentwise,a,c,1,1,2,3\n", "line 3: .* two rules"),
    ],
)
def test_bad_files_are_refused_with_line_and_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
