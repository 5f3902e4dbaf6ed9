import re

import pytest
from planning import BASE, CRISP, ROWS, book, crisp, operations, read_plan

from fdafsp_cli import InputError

WIDE = "job,Saw,Drill,assembly\nFrame,30,20,40\nGate,50,25,30\n"
NO_SETUPS = [[job, machine, 0, time] for job, machine, _, time in CRISP]
ONCE = re.sub(r"\w+,(Drill|assembly)", r",\1", BASE)


def with_subtotals(first, second, base=BASE):
    return base.replace("Gate,Saw", f"{first}\nGate,Saw") + second + "\n"


def with_column(title, first, second):
    return "".join(f"{line},{cell}\n" for line, cell in zip(WIDE.split(), (title, first, second), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        *(
            with_subtotals(f"{label.format('Frame')},20,90", f"{label.format('Gate')},20,105", base)
            for label in ("{},TOTAL:", "{},Sub-total", "{},Summe", "{},Σ", "{0},{0} total", "{} Total,", ",Subtotal")
            for base in (BASE, ONCE)
        ),
        with_subtotals("Total for Frame,,20,90", "Total for Gate,,20,105\nGrand Total,,40,195"),
        with_subtotals("Frame,,20,90", ",,20,105"),
        with_subtotals("Subtotal,all,20,90", "Subtotal,all,20,105"),
        with_subtotals("Frame,Job total,,110", "Gate,Job total,,125"),
        with_subtotals("Frame,Total,20,1:30", "Gate,Total,20,1:45"),
        with_subtotals("Frame,Average,6.7,30", "Gate,Average,6.7,35"),
        BASE + "Total,Saw,20,80\nTotal,Drill,10,45\nTotal,assembly,10,70\n",
        BASE + ",Saw total,20,80\n,Drill total,10,45\n",
        BASE + "Total,Total,40,195\n",
        BASE + "Total,-,40,195\n",
        BASE + ",,Total,195\n",
        BASE.replace("time\n", "time\nGrand total,,40,195\n"),
        ONCE.replace("Frame,Saw", "Frame,,20,90\n,Saw").replace("Gate,Saw", "Gate,,20,105\n,Saw"),
    ],
    ids=lambda _: "",
)
def test_totals_are_skipped_and_named(tmp_path, content):
    instance, said = read_plan(tmp_path, content)
    assert crisp(instance) == CRISP and "skipped the totals in row" in said


@pytest.mark.parametrize("name", ["Total Pump", "Sum", "Total", "All terrain", "Gate total", "Summit", "Mean well"])
@pytest.mark.parametrize(("old", "names"), [("Frame", "job_names"), ("Drill", "machine_names")])
def test_jobs_and_machines_named_like_totals_stay(tmp_path, name, old, names):
    instance, _ = read_plan(tmp_path, BASE.replace(old, name))
    assert name in getattr(instance, names) and instance.fingerprint == read_plan(tmp_path, BASE)[0].fingerprint


def test_a_job_with_the_times_of_the_only_other_stays(tmp_path):
    rows = "".join(f"{job},{machine},5\n" for job in ("Pump", "Total Pump") for machine in ("Saw", "assembly"))
    instance, said = read_plan(tmp_path, "job,machine,time\n" + rows)
    assert (instance.job_names, said) == (("Pump", "Total Pump"), "")


@pytest.mark.parametrize(
    "content",
    [
        ONCE,
        ONCE.replace("\n,", '\n"""",'),
        ONCE.replace("Frame,Saw", "Frame,,,\n,Saw").replace("Gate,Saw", "Gate\n,Saw"),
        "machine,job,setup,time\nSaw,Frame,10,30\n,Gate,10,50\nDrill,Frame,5,20\n,Gate,5,25\n"
        "assembly,Frame,5,40\n,Gate,5,30",
        BASE + "\n* Times are estimates, by experience, as of 2024, from Ann, unchecked\n",
        BASE + "Note:,all in minutes,,\nChecked by,Ann,2024-05-01,\n",
        ONCE + ",see the wiki,,\n",
        BASE.replace("Gate,Saw", "Second shift,,,\nGate,Saw"),
        BASE.replace("assembly", "Final assembly"),
        BASE.replace("time\n", "time\n---,-------,-----,----\n"),
        BASE.replace("time\n", "time\n,,-,-\n"),
        "Job,Saw setup,Saw,Setup Drill,Time on Drill,Assembly setup,Assembly time\n"
        "Frame,10,30,5,20,5,40\nGate,10,50,5,25,5,30",
        "Job,Saw,,Drill,,Assembly,\n,Setup,Run,Setup,Run,Setup,Run\nFrame,10,30,5,20,5,40\nGate,10,50,5,25,5,30",
        ",Setup,,,Time,,\nJob,Saw,Drill,assembly,Saw,Drill,assembly\nFrame,10,5,5,30,20,40\nGate,10,5,5,50,25,30",
    ],
    ids=lambda _: "",
)
def test_layouts_are_read_with_a_note(tmp_path, content):
    instance, said = read_plan(tmp_path, content)
    assert crisp(instance) == CRISP and said and not instance.context.warnings


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (with_column("Total", 90, 105) + "Total,80,45,70,195", "The column 'Total' was not read"),
        (with_column("Grand Total (min)", 90, 105) + ",80,45,70,195", "totals in row 4"),
        (with_column("Total machining", 50, 75), "'Total machining' was not read"),
        (with_column("Time", 90, 105), "'Time' was not read"),
        (with_column("Line", 1, 2), "'Line' was not read"),
        (with_column("Qty", 3, 4), "'Qty' was not read"),
        (with_column("Priority", 1, 2), "'Priority' was not read"),
        (with_column("Colour", "red", "RAL 5010"), "'Colour' was not read"),
        (WIDE + "Average,40,22.5,35\nAll in minutes", "row 5 ('All in minutes')"),
        ("Sum of time,Column Labels,,\n" + WIDE.replace("job", "Row Labels"), "row 1 ('Sum of time')"),
        ("Order,Saw (min),Drill [min],Assembly (h)\nFrame,30,20,0:40\nGate,50,25,0.5", "converted to minutes"),
    ],
    ids=lambda _: "",
)
def test_a_column_for_each_machine(tmp_path, content, note):
    instance, said = read_plan(tmp_path, content)
    assert crisp(instance) == NO_SETUPS and note in said


@pytest.mark.parametrize(
    "name",
    [
        "M1",
        "Machine 2",
        "A",
        "3",
        "Line H",
        "High speed mill",
        "Surface prep",
        "Machining",
        "Total station",
        "Machine D",
        "H",
        "End mill",
        "Batch oven",
    ],
)
def test_titles_that_are_whole_names(tmp_path, name):
    assert read_plan(tmp_path, WIDE.replace("Drill", name))[0].machine_names == ("Saw", name, "assembly")


def test_three_header_rows_with_merged_cells(tmp_path):
    top = ["Job", *(cell for name in ("Saw", "Drill", "assembly") for cell in (name, None, None, None))]
    rows = [[ROWS[at][0], *(cell for row in ROWS[at : at + 3] for cell in row[2:])] for at in (0, 3)]
    made = book([top, [None, *["Setup", "Time", None, None] * 3], [None, *[None, "Min", "Mode", "Max"] * 3], *rows])
    for cells in ("A1:A3", "B1:E1", "F1:I1", "B2:B3", "C2:E2", "G2:I2"):
        made.active.merge_cells(cells)
    assert operations(read_plan(tmp_path, made)[0]) == ROWS


def test_an_empty_cell_or_a_dash_is_no_work(tmp_path):
    instance, said = read_plan(tmp_path, WIDE.replace("30,20", ",-"))
    assert not instance.time[0, :2].any() and "'Frame' on 'Saw'" in said


def test_a_sum_under_an_unknown_name_is_reported(tmp_path):
    assert "each time on 'Effort' is the sum" in read_plan(tmp_path, with_column("Effort", 90, 105))[1]
    assert "each time of 'Everything' is the sum" in read_plan(tmp_path, WIDE + "Everything,80,45,70")[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_subtotals("Frame,Total,20,95", "Gate,Total,20,105"), "cell B5 (machine): found 'Total', which is not"),
        (WIDE + "Total,81,46,72", "found 'Total', which is not the sum"),
        (WIDE + "Total north,80,45,70", "found 'Total north', whose times are the sums"),
        (BASE.replace("Gate,Drill", ",Drill"), "cell A6 (job): found no name"),
        (BASE.replace("Gate", "Total Pump").replace("Pump,Drill", "Pump,"), "cell B6 (machine): found no name"),
        (ONCE.replace("5,25", ","), "cell D6 (time): found nothing"),
        (BASE + "Gate,Paint,,", "cell D8 (time): found nothing"),
        (BASE.replace("Gate,Saw", "Gate,Sáw"), "spell one machine one way"),
        (BASE.replace("Gate,Saw", "Gate,Saw*\u200b"), "spell one machine one way"),
        (BASE.replace("Gate,Saw", ",,hours,hours\nGate,Saw"), "cell C5 (setup): found 'hours', which looks like a"),
        (BASE.replace("Gate,Saw", "GATE,Saw"), "if it is 'Gate', spell it so"),
        (with_subtotals("Frame,Total,20,90", "Gate,Total,20,105").replace("25", "x"), "cell D7 (time): found 'x'"),
        (with_column("Setup", 5, 5), '--rename "Setup=Saw setup"'),
        (WIDE.replace("25", "soon"), "cell C3 (Drill): found 'soon'"),
        (WIDE.replace(",40", ","), "job 'Frame' has no time under 'assembly'"),
    ],
    ids=lambda _: "",
)
def test_what_is_unclear_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_plan(tmp_path, content)


@pytest.mark.parametrize(("first", "second"), [("A", "A'"), ("M1.1", "M11"), ("Saw", "Saw+")])
def test_machines_with_close_names_stay_apart(tmp_path, first, second):
    instance, said = read_plan(tmp_path, BASE.replace("Saw", first).replace("Drill", second))
    assert (instance.machine_names, said) == ((first, second, "assembly"), "")
