"""Due dates, weights and named factories in tables, and tables from pandas."""

import datetime
import io
import re

import numpy as np
import pandas as pd
import pytest
from planning import BASE, CRISP, HEADER, ROWS, book, crisp, noted, operations, read_plan, table

from fdafsp_cli import InputError, Instance, read_instance
from fdafsp_cli.model.objective import Objective

ORDERS = """job,machine,setup,time,due,weight,factory
Pump A,Lathe,10,60,,,
Pump A,assembly,10,40,300,2,North
Pump A,assembly,10,55,,,South
Winch,Lathe,15,45,,,North
Winch,assembly,5,30,,,North
"""
EXPECTED = Instance.from_times(
    "plan",
    2,
    np.repeat(np.array([[10, 10], [15, 5]])[..., None], 3, -1),
    np.repeat(np.array([[[60, 40], [45, 30]], [[60, 55], [0, 0]]])[..., None], 3, -1),
    due=[300, None],
    weight=[2, 1],
    barred=[[False, False], [False, True]],
)
ONE_EACH = re.sub(r"(Frame.*)", r"\1,North", re.sub(r"(Gate.*)", r"\1,South", BASE)).replace("time", "time,factory")


def read_orders(tmp_path, content, objective="tardiness", factories=None):
    return read_plan(tmp_path, content, factories, objective=objective)


def assert_as_expected(instance):
    assert instance.fingerprint_for(Objective.TARDINESS) == EXPECTED.fingerprint_for(Objective.TARDINESS)
    assert instance.factory_names == ("North", "South")


@pytest.mark.parametrize("factories", [None, 2])
def test_the_three_columns_are_read_quietly(tmp_path, factories):
    instance, said = read_orders(tmp_path, ORDERS, factories=factories)
    assert_as_expected(instance)
    assert not said


@pytest.mark.parametrize(
    "content",
    [
        ORDERS.replace("due,weight,factory", "Due Date,Importance,Plant"),
        ORDERS.replace("setup,time,due", "setup (min),time (min),Deadline (h)").replace("300", "5"),
        ORDERS.replace("60,,,", "60,300.0,2,all").replace("45,,,", "45,-,,"),
        ORDERS.replace("60,,,", "1,,,North\nPump A,Lathe,10,60,,,South").replace("10,1,", "10,60,"),
        ORDERS.replace("300,2", ",").replace("Pump A,Lathe", "Pump A,,,,300,2,\nPump A,Lathe"),
        ORDERS.replace("Pump A,assembly", ",assembly").replace("Winch,assembly", ",assembly"),
        ORDERS.replace("Pump A,Lathe,10,60,,,\n", "").replace("55,,,South", "55,,,\nPump A,Lathe,10,60,,,South\n")
        + "Pump A,Lathe,10,60,,,\n",
        "Job,Site,Lathe setup,Lathe,assembly setup,assembly,Due,Weight\n"
        "Pump A,North,10,60,10,40,300,2\n,South,10,60,10,55,,\nWinch,North,15,45,5,30,,",
    ],
    ids=lambda _: "",
)
def test_other_spellings_and_layouts(tmp_path, content):
    assert_as_expected(read_orders(tmp_path, content)[0])


def test_decimals_and_overdue_jobs(tmp_path):
    instance, _ = read_orders(tmp_path, ORDERS.replace("300,2", "-7.25,0.5"))
    assert (instance.due[0] / instance.scale, instance.weight[0] / instance.weight_scale) == (-7.25, 0.5)
    assert instance.fingerprint == EXPECTED.fingerprint


def test_a_factory_column_beside_a_count_is_left_unread(tmp_path):
    instance, said = read_orders(tmp_path, ONE_EACH, factories=3)
    assert instance.fingerprint == read_plan(tmp_path, BASE, 3)[0].fingerprint
    assert "'factory' was not read; to keep each job to its factory, give no number" in said
    assert read_orders(tmp_path, ONE_EACH)[0].allowed.tolist() == [[True, False], [False, True]]


def test_rows_that_no_job_can_use_are_named(tmp_path):
    instance, said = read_orders(tmp_path, ORDERS + "Winch,Lathe,1,1,,,South")
    assert_as_expected(instance)
    assert "did not use row 7" in said


@pytest.mark.parametrize(
    ("content", "message", "harmless"),
    [
        (ORDERS.replace("60,,", "60,200,"), "cell E3 (due): found the due date 300 for job 'Pump A', but 200", 2),
        (ORDERS.replace("300", "soon"), "cell E3 (due): found 'soon'", 2),
        (ORDERS.replace("300", "14:00"), "may be a time of day", 2),
        (ORDERS.replace("due", "due (days)"), "found a due date in days", 2),
        *(
            (ORDERS.replace("300", date), f"cell E3 (due): found the calendar date '{date}'", 2)
            for date in ("2024-05-01", "1.5.2024", "5/1/24", "3 May", "01-May-24", "20240501")
        ),
        (
            book([[*HEADER, "due", "factories"], *([*row, datetime.date(2024, 5, 1), 1] for row in CRISP)]),
            "calendar",
            2,
        ),
        (table("job,machine,time,due,Due,factories", "{0},{1},{4},1,2,1"), "'due' twice", 2),
        (ORDERS.replace("300,2", "300,-2"), "cell F3 (weight): found the negative weight '-2'", 1),
        (ORDERS.replace("55,,", "55,,3"), "found the weight 3 for job 'Pump A', but 2 in row 3", 1),
    ],
    ids=lambda _: "",
)
def test_nonsense_is_an_error_only_where_the_objective_needs_it(tmp_path, content, message, harmless):
    objectives = ["makespan", "completion", "tardiness"]
    for objective in objectives[:harmless]:
        assert message in read_orders(tmp_path, content, objective)[1]
    for objective in objectives[harmless:]:
        with pytest.raises(InputError, match=re.escape(message)):
            read_orders(tmp_path, content, objective)


@pytest.mark.parametrize(
    ("content", "factories", "message"),
    [
        (
            ORDERS.replace("Winch,assembly", "Winch,Mill"),
            None,
            "job 'Winch' has no row for the machine 'assembly', so no",
        ),
        (ORDERS, 3, "found 2 factories by name, but the number 3"),
        (ORDERS.replace("South", "North"), None, "'assembly' in 'North' again"),
        (ORDERS.replace("30,,,North", "30,,,north"), None, "spell one factory one way"),
        (ORDERS.replace("30,,,North", "30,,,North/South"), None, "found several factories"),
        (ORDERS.replace("55", "-"), None, "found a dash for assembly"),
        (re.sub(r"\w+,((?:Drill|assembly).*),\w+", r",\1,", ONE_EACH), None, "that of the row above, or all"),
    ],
    ids=lambda _: "",
)
def test_unclear_factories_are_refused(tmp_path, content, factories, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_orders(tmp_path, content, "makespan", factories)


def test_the_shipped_orders():
    instance, said = noted(read_instance, "example-orders", objective="tardiness")
    assert (instance.factory_names, (~instance.allowed).sum(), said) == (("North", "South"), 2, "")


def test_a_data_frame_is_read_like_its_file():
    frame = pd.read_csv(io.StringIO(ORDERS))
    for each in (frame, frame.convert_dtypes(), frame.set_index(["job", "machine"]), frame.astype({"job": "category"})):
        instance, said = noted(read_instance, each, objective="tardiness")
        assert_as_expected(instance)
        assert not said


def test_data_frames_of_other_shapes_and_types():
    frame = pd.DataFrame(CRISP, columns=HEADER)
    pivot = frame.pivot(index="job", columns="machine").loc[:, (slice(None), ["Saw", "Drill", "assembly"])]
    spans = frame.assign(**{name: pd.to_timedelta(frame[name], unit="min") for name in ("setup", "time")})
    for each in (pivot, pivot.rename_axis(index=None), spans):
        assert crisp(noted(read_instance, each, 1)[0]) == CRISP
    triples = frame.assign(time=[row[3:] for row in ROWS])
    assert operations(noted(read_instance, triples, 1)[0]) == ROWS
    assert read_instance(frame.assign(time=np.float32(0.1)), 1).scale == 10


def test_a_data_frames_errors_name_the_cell():
    with pytest.raises(InputError, match=r"DataFrame, line 3: cell D3 \(time\): found nothing"):
        read_instance(pd.DataFrame(CRISP, columns=HEADER).replace(20, np.nan), 1)
