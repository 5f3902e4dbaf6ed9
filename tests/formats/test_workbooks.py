"""Workbooks of every format, and DataFrames. The files named kinds are one sheet, as LibreOffice saves it."""

import datetime
import shutil
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from planning import CRISP, HEADER, book, crisp, edit_xml, noted, saved

from fdafsp_cli import makespan, read_instance
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cell_kinds import DateCell, DoubtfulZero, DurationCell, FaultyCell, NumberCell, cell_of
from fdafsp_cli.formats.sheets.cells import name_in, read_sheets
from fdafsp_cli.formats.sheets.frames import frame_sheet

HERE = Path(__file__).parent / "workbooks"


@pytest.mark.parametrize(
    "name", ["strict.xlsx", "base.xlsm", "empty-fill.xlsx", "font-family.xlsx", "filter-rows.xlsx", "builtin-32.xlsx"]
)
def test_workbooks_as_they_come(name):
    instance, _ = noted(read_instance, HERE / name, 1)
    assert makespan(instance, [[2, 0, 1]]).expected == 170


@pytest.mark.parametrize(("name", "day"), [("builtin-31.xlsx", "2027-02-22"), ("1904-date.xlsx", "2026-12-31")])
def test_a_date_is_no_time(name, day):
    with pytest.raises(InputError, match=day):
        read_instance(HERE / name, 1)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_every_format_gives_the_same_kinds_of_cells(suffix):
    (sheet,) = read_sheets(HERE / f"kinds{suffix}")  # without the hidden one
    cells = {row[0]: row[1] for row in sheet.rows if row}
    assert (sheet.name, sheet.hidden, sheet.rows[-1]) == ("Kinds", {22}, ["", "", "", "far"])
    assert [name_in(cells[key]) for key in ("text", "name", "code")] == ["Größe 1", "WO-0007", "12-0007"]
    assert [(type(cells[key]), cells[key]) for key in ("number", "whole", "sum", "hour", "elapsed", "blank")] == [
        *[(NumberCell, "1.5"), (NumberCell, "1200"), (NumberCell, "3")],
        *[(str, "8:30:00"), (DurationCell, "26:00:00"), (str, "")],
    ]
    assert [cells[key].affix for key in ("unit", "weight", "dollars", "percent")] == ["min", "kg", "$", "%"]
    moments = [datetime.date(2027, 1, 8), datetime.datetime(2027, 1, 8, 15), datetime.time(16)]
    assert [cells[key].value for key in ("date", "moment", "pm")] == moments
    assert type(cells["error"]) is type(cells["wrapped"]) is FaultyCell
    assert isinstance(sheet.rows[1][2], DoubtfulZero)
    assert sheet.rows[19] == sheet.rows[20] == ["merged", "both"]


def test_a_formula_without_a_value_is_no_zero(tmp_path):
    with pytest.raises(InputError, match=r"cell C2 .* open and save"):
        read_instance(HERE / "unsaved.xls", 1)
    path = with_text_parts(HERE / "kinds.ods", tmp_path)
    edit_xml(path, r'(table:formula="of:=\[.B2\]\*2")[^>]*><text:p>3</text:p>', r"\1>")
    assert "without a saved value" in read_sheets(path)[0].rows[16][1].cause


def with_text_parts(source, folder):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path := folder / source.name, "w") as new:
        for name in ("content.xml", "styles.xml"):
            new.writestr(name, old.read(name))
    return path


def test_a_value_in_the_last_cell_costs_little(tmp_path):
    made = book([HEADER, *CRISP])
    made.active["XFD1048576"] = "x"
    path = saved(tmp_path, made)
    tracemalloc.start()
    rows = read_sheets(path)[0].rows
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(rows), rows[-1][-1], peak < 30e6) == (2**20, "x", True)


def test_repeats_past_the_limit_are_refused(tmp_path):
    edit_xml(
        path := with_text_parts(HERE / "kinds.ods", tmp_path), r'rows-repeated="599\d+"', 'rows-repeated="9999999"'
    )
    with pytest.raises(InputError, match="too large"):
        read_sheets(path)


def test_the_content_tells_the_format(tmp_path):
    assert read_sheets(shutil.copy(HERE / "kinds.xls", tmp_path / "a.xlsx"))[0].name == "Kinds"
    path = shutil.copy(HERE / "kinds.xlsx", tmp_path / "a.xls")
    assert read_sheets(path)[0].name == "Kinds"
    path.write_text("job\ttime\nA\t5\n", encoding="utf-16")
    assert read_sheets(path)[0].rows == [["job", "time"], ["A", "5"]]
    path.write_text("<html><table>", encoding="utf-8")
    with pytest.raises(InputError, match="web page"):
        read_sheets(path)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_damaged_workbook_is_refused(suffix, tmp_path):
    (path := tmp_path / f"cut{suffix}").write_bytes((HERE / f"kinds{suffix}").read_bytes()[:3000])
    with pytest.raises(InputError, match="cannot read this as a workbook"):
        read_sheets(path)


def test_strict_files_may_hold_iso_dates(tmp_path):
    made = book([[datetime.datetime(2027, 1, 8, 15), datetime.time(1, 30)]])
    made.iso_dates = True
    moment, hour = read_sheets(saved(tmp_path, made))[0].rows[0]
    assert (type(moment), moment, hour) == (DateCell, "2027-01-08 15:00:00", "1:30:00")


@pytest.mark.parametrize(
    ("code", "shown"),
    [('"Day "0', "Day"), ("0\\ \\k\\g", "kg"), ("#,##0.00\\ [$€-407]", "€"), ('_("$"* #,##0_)', "$"), ("0.0E+00", "")],
)
def test_what_a_format_shows_beside_its_number(code, shown):
    assert getattr(cell_of(2, code), "affix", "") == shown


@pytest.mark.parametrize("kind", [np.timedelta64, lambda count, _: datetime.timedelta(minutes=count)])
@pytest.mark.parametrize("dtype", [object, "timedelta64[ns]"])
def test_timedeltas_are_durations(kind, dtype):
    frame = pd.DataFrame(CRISP, columns=HEADER)
    for name in ("setup", "time"):
        frame[name] = pd.Series([kind(count, "m") for count in frame[name]], dtype=dtype)
    assert crisp(noted(read_instance, frame, 1)[0]) == CRISP


def test_an_index_level_is_a_column():
    frame = pd.DataFrame(CRISP, columns=HEADER)
    indexed = [frame.set_index(names) for names in (["job", "machine"], ["machine"], ["job", "machine", "setup"])]
    copied = frame.set_index("job", drop=False).set_index("machine", append=True)
    for each in (*indexed, copied, indexed[0].rename_axis([None, None]), frame.set_axis(range(9, 3, -1))):
        assert crisp(noted(read_instance, each, 1)[0]) == CRISP
    assert frame_sheet(pd.concat({"North": frame})).rows[0] == ["level_0", *HEADER]
    assert frame_sheet(frame.rename(columns={"job": "Auftrag"}), [("Auftrag", "job")]).rows[0][0] == "Auftrag"
    assert frame_sheet(pd.DataFrame([[0, 1], [2, 0]], list("ab"), list("ab"))).rows[0] == ["from", "a", "b"]
    with pytest.raises(InputError, match="rename_axis"):
        read_instance(indexed[2].rename_axis([None] * 3), 1)
