"""Tables that could be misread: each is read rightly, warned about, or refused."""

import pytest
from planning import BASE, CRISP, HEADER, ROWS, book, crisp, edit_xml, noted, operations, read_plan, saved, table

from fdafsp_cli import InputError, read_instance

FUZZY = "{0},{1},{2},{3},{4},{5}"
WIDE = "job,Saw,Drill,assembly\nFrame,30,20,40\nGate,50,25,30\n"


@pytest.mark.parametrize(
    "titles", ["l,m,u", "L,M,H", "Low,Base,High", "Low,Best estimate,High", "Time LB,Time,Time UB", "Min,Median,Max"]
)
def test_more_names_for_three_estimates(tmp_path, titles):
    instance, _ = read_plan(tmp_path, table(f"MO,Machine center desc,SU time,{titles}", FUZZY))
    assert operations(instance) == ROWS


def test_pert_letters_under_each_machine(tmp_path):
    instance, _ = read_plan(tmp_path, "Job,Saw,,,Assembly,,\n,O,M,P,O,M,P\nFrame,25,30,50,35,40,60\n")
    assert operations(instance) == [("Frame", "Saw", 0, 25, 30, 50), ("Frame", "assembly", 0, 35, 40, 60)]


@pytest.mark.parametrize("corner", ["", "Job \\ Machine"])
def test_a_matrix_needs_no_title_for_its_jobs(tmp_path, corner):
    instance, _ = read_plan(tmp_path, WIDE.replace("job", corner))
    assert crisp(instance) == [[job, machine, 0, time] for job, machine, _, time in CRISP]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (table("job,machine,setup,Good day,time,Bad day", FUZZY), "'Bad day' were not read: for three estimates"),
        (table("job,machine,setup,Unit 1,time,Unit 2", "{0},{1},{2},S,{4},MIN"), "seconds and minutes, but"),
        (table("job,machine,setup (min),time (min),Unit", "{0},{1},{2},{4},h"), "minutes and hours, but"),
        (BASE + "Both,Saw,20,80\nBoth,Drill,10,45\nBoth,assembly,10,70\n", "'Both' is the sum of those above"),
        (BASE + "Frame,Max,10,40\nGate,Max,10,50\n", "'Max' was read as a machine"),
        (table("job,machine,setup,time,due", "{0},{1},{2},{4},46400"), "46400 look like calendar dates"),
        (WIDE + "Capacity,480,480,480\n", "'Capacity' was read as a job"),
    ],
)
def test_what_may_mean_something_else_is_named(tmp_path, content, said):
    assert said in read_plan(tmp_path, content)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("job,machine,s,p"), "no column of times"),
        ("job,Saw SU,Saw,Assembly SU,Assembly\nFrame,10,30,5,40\n", "'Assembly SU' in cell D1, where 'su' is not"),
        (WIDE + "All,40,22.5,35\n", "'All', which is not the sum"),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read_plan(tmp_path, content)


@pytest.mark.parametrize(
    "rows", ["Frame,Total,0,55\nGate,Total,0,60\n", "Total,Saw,0,800\nTotal,Drill,0,500\nTotal,assembly,0,900\n"]
)
def test_a_total_that_is_far_from_any_sum_is_a_name(tmp_path, rows):
    instance, said = read_plan(tmp_path, BASE + rows)
    assert "Total" in (*instance.job_names, *instance.machine_names)
    assert "'Total' is no sum" in said


def test_a_job_named_total_among_the_others_is_no_stale_total(tmp_path):
    rows = "Total,Saw,0,75\nTotal,Drill,0,41\nTotal,assembly,0,66\n"
    instance, _ = read_plan(tmp_path, BASE.replace("Gate,Saw", rows + "Gate,Saw"))
    assert instance.job_names == ("Frame", "Total", "Gate")
    with pytest.raises(InputError, match="not the sum"):
        read_plan(tmp_path, BASE + rows)


def test_a_column_is_not_both_taken_and_left(tmp_path):
    _, said = read_plan(tmp_path, table("job,machine,setup,time,Due date", "{0},{1},{2},{4},14:00"))
    assert "'Due date' was not read" in said
    assert "Took" not in said
    assert "840" not in said


@pytest.mark.parametrize("spare", [[None, None, 0, 0], [None, None, "=SUM(C2:C7)", "=SUM(D2:D7)"]])
def test_spare_rows_of_a_template_are_skipped(tmp_path, spare):
    instance, said = read_plan(tmp_path, book([HEADER, *CRISP, spare, spare]))
    assert crisp(instance) == CRISP
    assert "rows 8-9" in said


def test_a_lone_placeholder_that_libreoffice_kept_gets_a_warning(tmp_path):
    path = saved(tmp_path, book([HEADER, *CRISP[:-1], ["Gate", "assembly", 5, "=15*2"]]))
    edit_xml(path, r"</f><v ?/>|</f><v></v>", "</f><v>0</v>")
    edit_xml(path, r'fullCalcOnLoad="1"', "")
    assert "D7 were saved as 0" in noted(read_instance, path, 1)[1]


def test_the_system_time_format_is_a_duration(tmp_path):
    made = book([HEADER, *([job, machine, setup / 1440, time / 1440] for job, machine, setup, time in CRISP)])
    for row in made.active["C2:D7"]:
        for cell in row:
            cell.number_format = r"[$-F400]h:mm:ss\ AM/PM"
    assert crisp(read_plan(tmp_path, made)[0]) == CRISP
