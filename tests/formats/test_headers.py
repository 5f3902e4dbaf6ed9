import re
from pathlib import Path

import pytest
from planning import CRISP, HEADER, ROWS, book, crisp, operations, read_plan, table

from fdafsp_cli import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import VOCABULARY

SIX = "{0},{1},{2},{3},{4},{5}"


@pytest.mark.parametrize(
    "header",
    [
        "Order No.,Work Center,Set-up time,Run time",
        "Work order #,Resource name,Time for setup,Time of processing",
        "PART_ID,WORKSTATION,CHANGEOVER_MIN,CYCLE_TIME_MIN",
        "JobName,MachineId,SetupTime,ProcTime",
        "Product,Operation,Setup [mins],Duration in minutes",
        "Item,Station,Setup minutes,Minutes",
        "Jobs,Machines,Setups,Times",
        "Material,M/C,Tool change,Working time (minutes per job)",
        "Location\njob,machine,setup,time",
        "Plan,,Total\njob,machine,setup,time",
        "Job,Process,Prep time,Process time",
        "Job,Machine,Sum of setup,Sum of time",
        "Job,Machine,Machine setup (h),Machine hours",
        "Job,Machine,Setup,Time\n,,(min),(min)",
        "Job,Work,Setup,Run\nno.,center,time,time",
        ",,Times in minutes,\nJob,Machine,Setup,Run",
        ",,Setup,Run\nJob,Machine,time,time",
    ],
)
def test_headers_of_crisp_times(tmp_path, header):
    assert crisp(read_plan(tmp_path, table(header))[0]) == CRISP


@pytest.mark.parametrize(
    "titles",
    [
        "Min,Mode,Max",
        "Best case,Expected,Worst case",
        "Min time,Most likely time,Max time",
        "Time (min),Time (likely),Time (max)",
        "Min (min),Time (min),Max (min)",
        "Time min,Time,Time max",
        "Low duration (h),Duration (h),High duration (h)",
        "Optimistic (a),Most likely (m),Pessimistic (b)",
        "Optimistic time (O),Most probable time (M),Pessimistic time (P)",
        "a,m,b",
        "t_o,t_m,t_p",
        "time_low,time,time_high",
        "Lower bound,Typical,Upper bound",
        "Time,,\n,,,Low,Likely,High",
    ],
)
def test_headers_of_three_times(tmp_path, titles):
    assert operations(read_plan(tmp_path, table(f"Job,Machine,Setup,{titles}", SIX))[0]) == ROWS


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((title, 7) for title in ("Order", "Operation", "Duration", "Total time", "Lead time", "Max", "Pessimistic")),
        *((title, "yes") for title in ("Changeover", "Resource", "Job name", "Setup by", "Site")),
        *((title, 7) for title in ("Weight (kg)", "Part weight", "Priority", "Hours")),
        ("Due date", "2024-05-01"),
        ("Weight", "heavy"),
    ],
)
def test_other_columns_beside_the_products_own_are_named(tmp_path, title, cell):
    instance, said = read_plan(tmp_path, table(f"job,machine,setup,time,{title}", f"{{0}},{{1}},{{2}},{{4}},{cell}"))
    assert crisp(instance) == CRISP and instance.weight is None and f"column {title!r} was not read" in said


def test_a_column_of_parent_assemblies_is_no_machine(tmp_path):
    instance, said = read_plan(tmp_path, table("Part,Operation,Setup,Time,Assembly", "{0},{1},{2},{4},100"))
    assert crisp(instance) == CRISP and "'Assembly' was not read" in said


def test_a_mean_beside_three_times_is_named(tmp_path):
    header = "Job,Machine,Setup,Optimistic,Most likely,Pessimistic,Expected time"
    instance, said = read_plan(tmp_path, table(header, SIX + ",33"))
    assert operations(instance) == ROWS and "'Expected time' was not read" in said


def test_a_failure_lists_every_title_in_full(tmp_path):
    long = "Minutes that one worker needs for the whole order, by experience"
    with pytest.raises(InputError) as error:
        read_plan(tmp_path, table(f'Order,Machine,Setup (h),"{long}"'))
    listing = f"'Order' (job), 'Machine', 'Setup (h)' (setup in hours) and the unknown title '{long}'"
    assert listing in str(error.value)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Job,Machine,Run time,Duration", "'time' twice, in the cells C1 and D1"),
        ("Job,Machine,Optimistic,Pessimistic", "expected either time alone"),
        ("Job,Gizmo,Setup,Time", "the unknown title 'Gizmo'"),
        ("Week 3\nAuftrag,Maschine,Rüsten,Zeit", "line 2: there is no column of jobs"),
        ("Frame,Saw,10,30", "put a row of titles above it"),
    ],
)
def test_unclear_headers_are_refused(tmp_path, header, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_plan(tmp_path, table(header))


def test_other_sheets_give_way_to_one_in_the_products_own_words(tmp_path):
    pivot = [["Row Labels", "Saw", "assembly"], ["Frame", 1, 2]]
    instance, said = read_plan(tmp_path, book(("Pivot", pivot), [HEADER, *CRISP], ("Empty", [])))
    assert crisp(instance) == CRISP and "sheet 'Pivot' was not read" in said and "Empty" not in said


def test_the_docs_show_the_vocabulary():
    docs = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    assert not [words for words in VOCABULARY.values() if words not in docs]
