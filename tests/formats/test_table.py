import datetime
import re

import openpyxl
import pytest

from fdafsp_cli.errors import InputError, InputNote, InputWarning
from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.sheets.cells import plain_cell, safe_cell
from fdafsp_cli.model.instance import Instance

CLEAN = """job,machine,setup_low,setup_likely,setup_high,time_low,time_likely,time_high,factories
Pump A,Fräse,1,2,3,10,12.5,16,2
Pump A,assembly,2,3,4,4,6,9,2
007,assembly,0,0,1,5,5,5,2
007,Fräse,1,1,1,2,3,4,2
"""
EXPECTED = Instance.from_times(
    "plan",
    2,
    [[(1, 2, 3), (2, 3, 4)], [(1, 1, 1), (0, 0, 1)]],
    [[(10, 12.5, 16), (4, 6, 9)], [(2, 3, 4), (5, 5, 5)]],
)
CRISP = [["job", "machine", "time"], ["A", "Lathe", 1.234], ["A", "assembly", 2]]

pytestmark = pytest.mark.filterwarnings("error::fdafsp_cli.errors.InputWarning")


def read(tmp_path, content, factories=None):
    path = tmp_path / "plan.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_instance(path, factories)


def workbook(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{index}")
        for row in rows:
            sheet.append(row)
    return book


def read_book(tmp_path, book):
    book.save(tmp_path / "plan.xlsx")
    return read_instance(tmp_path / "plan.xlsx", 2)


def assert_as_clean(instance):
    assert instance.fingerprint == EXPECTED.fingerprint
    assert (instance.job_names, instance.machine_names) == (("Pump A", "007"), ("Fräse", "assembly"))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("12.5", '"12,5"'),
        CLEAN.replace(",", " , ").replace("\n", "\n,,,\n\n"),
        CLEAN.replace("time_low", "Time Low").replace("job", "JOB").replace("assembly", "Assembly"),
        "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
        CLEAN.replace(",2\n", ",\n", 3),
        CLEAN.replace("ä", "a\u0308", 1).replace("Pump A", "Pump\xa0 A", 1),
    ],
    ids=lambda _: "",
)
def test_files_as_people_save_them(tmp_path, content):
    assert_as_clean(read(tmp_path, content))


@pytest.mark.parametrize("content", [CLEAN.encode("cp1252"), CLEAN.encode().replace("ä".encode(), b"\xe4", 1)])
def test_a_code_page_is_read_and_reported(tmp_path, content):
    with pytest.warns(InputWarning, match="line 2.*Windows-1252.*'Fräse'"):
        assert_as_clean(read(tmp_path, content))


def test_a_title_and_extra_columns_are_named(tmp_path):
    content = "Plan, week 3, north, draft\n\n" + "".join(f"note,{line}\n" for line in CLEAN.splitlines())
    title, table = content.split("\n", 1)
    with pytest.warns(InputNote, match="skipped the text") as caught:
        assert_as_clean(read(tmp_path, title + "\n" + table.replace(",", ";").replace(".", ",")))
    (note,) = (str(each.message) for each in caught)
    assert "row 1 ('Plan, week 3, north, draft')" in note and "column 'note' was not read" in note


def test_absent_rows_are_counted(tmp_path):
    with pytest.warns(InputWarning, match="no row for 1 of the 4 .*'007' on 'Fräse'"):
        assert not read(tmp_path, CLEAN.replace("007,Fräse,1,1,1,2,3,4,2", "")).time[1, 0].any()


def test_a_setup_column_under_another_name_is_reported(tmp_path):
    with pytest.warns(InputWarning, match="'Setup cost' was not read"):
        read(tmp_path, "job,machine,time,Setup cost\nA,L,1,1\nA,assembly,1,1", 1)


def test_names_that_look_like_numbers_stay_apart(tmp_path):
    names = ("1", "1.0", "01", "NA")
    rows = "".join(f"{name},{machine},1\n" for name in names for machine in ("L", "assembly"))
    assert read(tmp_path, "job,machine,time\n" + rows, 1).job_names == names


@pytest.mark.parametrize(
    ("delimiter", "cell", "other", "value"),
    [
        (",", "1.234", "2", 1.234),
        (";", "1,234", "2,5", 1.234),
        (";", "0,234", "2", 0.234),
        (";", "1.234,5", "2", 1234.5),
        (";", "1\u202f234", "2", 1234),
        ("\t", "1,234,567", "2", 1234567),
    ],
)
def test_decimal_marks(tmp_path, delimiter, cell, other, value):
    instance = read(tmp_path, f"job|machine|time\nA|L|{cell}\nA|assembly|{other}".replace("|", delimiter), 1)
    assert list(instance.fuzzy(instance.time[0, 0])) == [value] * 3


def test_a_thousands_separator_is_reported(tmp_path):
    with pytest.warns(InputWarning, match="was read as 1234"):
        assert read(tmp_path, "job;machine;time\nA;L;1.234\nA;assembly;2,5", 1).time[0, 0, 0] == 12340


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace(",", ";").replace("12.5", "12.500"), "cell G2 (time_likely): found '12.500', which could be"),
        (CLEAN.replace("12.5", '"12,500"'), "could be 12.500 or 12500"),
        (CLEAN.replace("12.5", "12,5"), "line 2: found 10 cells under a header of 9"),
        (CLEAN.replace("12.5", ""), "cell G2 (time_likely): found nothing"),
        (CLEAN.replace("12.5", "12.05.2024"), "cell G2 (time_likely): found '12.05.2024'"),
        (CLEAN.replace("12.5", "9"), "low > likely"),
        (CLEAN.replace("007,Fräse", "007,fräse"), "spell one machine one way"),
        (CLEAN.replace("007,Fräse", ",Fräse"), "cell A5 (job): found no name"),
        (CLEAN.replace("007,Fräse", '"007,Fräse'), "line 5: found a quote"),
        (CLEAN.replace("007,Fräse", "Pump A,Fräse"), "line 5: found job 'Pump A' on 'Fräse' again, after row 2"),
        (CLEAN.replace("007,assembly", "007,Mill"), "line 4: job '007' has no row for the machine 'assembly'"),
        (CLEAN.replace("9,2", "9,3"), "cell I3 (factories): found 3, but 2"),
        (CLEAN.replace("factories", "sites"), "--factories"),
        (CLEAN.replace("factories", "Time Low"), "'time_low' twice, in the cells F1 and I1"),
        (CLEAN.replace("setup_high", "other"), "line 1: found setup_low, setup_likely; expected"),
        (CLEAN.replace("job", "thing"), "no column of jobs"),
        (CLEAN.splitlines()[0], "no rows"),
        ("", "empty"),
    ],
    ids=lambda _: "",
)
def test_what_is_wrong_or_ambiguous_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"plan\.csv.*{re.escape(message)}"):
        read(tmp_path, content)


def test_workbook_with_notes_merged_cells_and_numbers_as_text(tmp_path):
    book = workbook([["Notes"]], [["Title"], *(line.split(",") for line in CLEAN.splitlines())])
    sheet = book["S1"]
    sheet.merge_cells("A3:A4")
    sheet["A5"], sheet["F3"], sheet["J3"] = 7, 10.0, datetime.date(2024, 1, 2)
    sheet["A5"].number_format = "000"
    with pytest.warns(InputWarning) as caught:
        assert_as_clean(read_book(tmp_path, book))
    said = " ".join(str(each.message) for each in caught)
    assert "column J was not read" in said and "sheet 'S0' was not read" in said


def test_a_number_cell_is_never_ambiguous(tmp_path):
    assert read_book(tmp_path, workbook(CRISP)).time[0, :, 1].tolist() == [1234, 2000]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (datetime.date(2024, 5, 1), "a date"),
        ("=1+1", "a formula without a saved value"),
        ("#DIV/0!", "a spreadsheet error"),
        (True, "expected a number"),
        ("1.234", "could be"),
    ],
)
def test_workbook_cells_that_are_no_times(tmp_path, value, message):
    with pytest.raises(InputError, match=f"sheet 'S0', cell C3.*{message}"):
        read_book(tmp_path, workbook([*CRISP[:2], ["A", "assembly", value]]))


def test_two_tables_are_refused_until_one_is_hidden(tmp_path):
    book = workbook(CRISP, [line.split(",") for line in CLEAN.splitlines()])
    with pytest.raises(InputError, match="'S0' and 'S1'"):
        read_book(tmp_path, book)
    book["S0"].sheet_state = "hidden"
    assert_as_clean(read_book(tmp_path, book))


def test_a_damaged_workbook_is_refused(tmp_path):
    (tmp_path / "plan.xlsx").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(InputError, match="cannot read this as a workbook"):
        read_instance(tmp_path / "plan.xlsx")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-a", "@x", "\t=1", "'=1", "'quoted'", "plain", ""])
def test_safe_cells_are_no_formulas_and_read_back(text):
    assert not safe_cell(text).startswith(tuple("=+-@\t"))
    assert plain_cell(safe_cell(text)) == text
