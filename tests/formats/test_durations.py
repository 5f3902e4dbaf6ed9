import datetime
import re

import pytest
from planning import BASE, CRISP, HEADER, ROWS, book, crisp, edit_xml, noted, operations, read_plan, saved, table

from fdafsp_cli import InputError, read_instance


def formatted(number_format, column="D", per_minute=1):
    made = book([HEADER, *CRISP])
    for cell in made.active[column][1:]:
        cell.value, cell.number_format = cell.value * per_minute, number_format
    return made


@pytest.mark.parametrize(
    ("title", "cell", "minutes"),
    [
        *(("time", cell, 90) for cell in ("1:30", "01:30:00", "1.5 h", '"1,5h"', "1h 30m", "1h30", "90 mins.")),
        ("time", "1 day 01:00:00", 1500),
        ("time", "0:01:30", 1.5),
        ("time (mm:ss)", "1:30", 1.5),
        ("time (h:mm)", "26:30", 1590),
        ("time (hrs)", "0.333333333333333", 20),
    ],
)
def test_times_in_other_units_are_converted(tmp_path, title, cell, minutes):
    instance, said = read_plan(tmp_path, f"job,machine,setup (min),{title}\nA,L,5,{cell}\nA,assembly,5,0")
    assert crisp(instance)[0] == ["A", "L", 5, minutes] and "rounded" not in said
    assert instance.context.unit == "minutes"


def test_the_smallest_unit_is_taken(tmp_path):
    instance, said = read_plan(tmp_path, table("job,machine,setup [h],time (s)"))
    assert crisp(instance)[0][2:] == [36_000, 30] and "seconds and hours were converted to seconds" in said


def test_a_column_without_a_unit_is_reported(tmp_path):
    instance, said = read_plan(tmp_path, table("job,machine,setup,time (h)"))
    assert crisp(instance) == CRISP and "'setup' has no unit, and was taken in hours too" in said


@pytest.mark.parametrize("form", ["{},{},{}", "({}, {}, {})", "{}/{}/{}", "{} - {} - {}", "[{}; {}; {}]", "{} {} {}"])
def test_a_triple_in_one_cell(tmp_path, form):
    row = '{0},{1},{2},"' + form.format("{3}", "{4}", "{5}") + '"'
    assert operations(read_plan(tmp_path, table("job,machine,setup,time", row))[0]) == ROWS


def test_other_triples_settle_one_that_could_be_a_number(tmp_path):
    instance, _ = read_plan(tmp_path, 'job,machine,time\nA,L,"90,100,120"\nA,assembly,"1,2,3"')
    assert instance.time[0].tolist() == [[90, 100, 120], [1, 2, 3]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BASE.replace("50", "0:50"), "cell C2 (setup): found '10' without a unit"),
        (table("job,machine,setup (min),time (days)"), "the length of a working day is not known"),
        (table("job,machine,setup,time (min)", "{0},{1},{2},1:{4}"), "hours and minutes, or minutes and seconds"),
        (BASE.replace("50", "90 100 120"), "could be three times or one"),
        (BASE.replace("50", "1/2/2024"), "found '1/2/2024'; expected a number"),
        (BASE.replace("50", "50/40/60"), "low > likely"),
        (BASE.replace("50", "40-60"), "expected a number, or an estimate as low/likely/high"),
        (BASE.replace("50", "n/a"), "expected a number"),
        (BASE.replace("50", "-0:50"), "expected a number"),
        (formatted("h:mm"), "format the cell as [h]:mm"),
        (formatted("h:mm AM/PM", per_minute=1 / 1440), "a date or a time of day"),
    ],
    ids=lambda _: "",
)
def test_unclear_times_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_plan(tmp_path, content)


@pytest.mark.parametrize(
    ("number_format", "per_minute"),
    [
        ("[h]:mm", 1 / 1440),
        ("[mm]", 1 / 1440),
        ("mm:ss", 1 / 1440),
        ('0.0 "h"', 1 / 60),
        (r"0\ \m\i\n", 1),
        ("0.00", 1),
    ],
)
def test_number_formats_of_times(tmp_path, number_format, per_minute):
    made = formatted(number_format, per_minute=per_minute)
    made.active["C1"] = "setup (min)"
    assert crisp(read_plan(tmp_path, made)[0]) == CRISP


@pytest.mark.parametrize(
    ("value", "number_format", "name"),
    [
        (7, '"WO-"0000', "WO-0007"),
        (12345, r"\J00", "J12345"),
        (123456, "000-000", "123-456"),
        (1.1, "0.00", "1.10"),
        (1.25, "0", "1.25"),
        (1234567, "#,##0", "1,234,567"),
        (7, '"No. "General', "No. 7"),
        (7, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', "7"),
        ("x", '"Job "@', "Job x"),
    ],
)
def test_names_are_as_displayed(tmp_path, value, number_format, name):
    made = book([HEADER, *CRISP])
    for (cell,) in made.active["A2:A4"]:
        cell.value, cell.number_format = value, number_format
    assert read_plan(tmp_path, made)[0].job_names == (name, "Gate")


def test_a_workbooks_extent_costs_nothing(tmp_path):
    path = saved(tmp_path, book([["factories", *HEADER], *([1, *row] for row in CRISP)]))
    far = '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    merges = '<mergeCells><mergeCell ref="A2:A1048576"/><mergeCell ref="G1:XFD1048576"/></mergeCells>'
    edit_xml(path, "</sheetData>", far + merges)
    instance, said = noted(read_instance, path)
    assert (crisp(instance), said) == (CRISP, "")


def test_hidden_rows_and_columns_count_and_hidden_sheets_do_not(tmp_path):
    made = book([HEADER, *CRISP], ("Old", [HEADER, *CRISP[:3]]))
    made["Plan"].row_dimensions[3].hidden = made["Plan"].column_dimensions["C"].hidden = True
    made["Old"].sheet_state = "veryHidden"
    instance, said = read_plan(tmp_path, made)
    assert crisp(instance) == CRISP and "hidden rows count too: row 3" in said and "Old" not in said


def test_unsaved_totals_and_merged_footnotes(tmp_path):
    rows = [HEADER, *CRISP[:3], ["Frame", "Total", "=SUM(C2:C4)", "=SUM(D2:D4)"], *CRISP[3:], ["As of 2024"]]
    made = book([*rows, [datetime.date(2024, 5, 1)]])
    made.active.merge_cells("A9:D9")
    assert crisp(read_plan(tmp_path, made)[0]) == CRISP


@pytest.mark.parametrize(("calculated", "note"), [(True, ""), (False, "that in C2 were saved as 0")])
def test_a_formula_may_give_zero(tmp_path, calculated, note):
    made = book([HEADER, ["A", "L", "=0", 1], ["A", "assembly", "=5", 1]])
    made.calculation.fullCalcOnLoad = not calculated
    edit_xml(path := saved(tmp_path, made), r"<f>(\d)</f><v ?(/>|></v>)", r"<f>\1</f><v>\1</v>")
    instance, said = noted(read_instance, path, 1)
    assert instance.setup[0, :, 1].tolist() == [0, 5] and note in said and bool(said) == bool(note)


def test_placeholders_that_a_spreadsheet_saved_again_are_refused(tmp_path):
    made = book([HEADER, ["A", "L", 5, "=2*3"], ["A", "assembly", 5, "=2*4"]])
    made.calculation.fullCalcOnLoad = False
    edit_xml(path := saved(tmp_path, made), r"<v ?(/>|></v>)", "<v>0</v>")
    with pytest.raises(InputError, match=r"cell D2 .* placeholder"):
        read_instance(path, 1)


def test_cells_without_a_place_and_with_escapes(tmp_path):
    path = saved(tmp_path, book([["job", "machine", "setup", "time_x000D_"], *CRISP]))
    edit_xml(path, r'<c r="\w+"', "<c")
    assert crisp(read_instance(path, 1)) == CRISP


WIDE = "Job,Saw (min),Assembly (min),{}\nA,20,40,{}\n"


def test_a_machine_after_assembly_is_doubted_even_with_a_unit(tmp_path):
    _, said = read_plan(tmp_path, WIDE.format("Packing (min)", 30))
    assert "'Packing' was read as a machine that works before assembly" in said


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [("Due", "Fri", "expected a date, such as 2027-01-08"), ("Due (days)", 2, "in days beside times in minutes")],
)
def test_a_refused_due_date_says_what_would_do(tmp_path, title, cell, message):
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path, WIDE.format(title, cell), objective="tardiness")


def test_a_column_that_is_shown_is_said_to_be(tmp_path):
    instance, said = read_plan(tmp_path, WIDE.format("Customer", "Harbour Works"))
    assert dict(instance.context.details) == {"Customer": ("Harbour Works",)} and "only to be shown" in said
