"""A schedule with its plan: the columns and factories that only the plan explains, and the options that it records."""

import json
import re
import shlex
from datetime import datetime

import pytest
from planning import book, noted, saved

from fdafsp_cli import InputError, makespan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.schedules.reader import read_scheduled
from fdafsp_cli.formats.schedules.settings import recorded

PRODUCTS = "Product,Saw,assembly\nP-1,60,10\nP-2,10,50\nP-3,30,30\n"
ROUTING = "product,Station,time (min)\nPump,Lathe,6\nPump,Bau,5\nValve,Lathe,3\nValve,Bau,2\n"
ORDERS = "job,product,quantity,due,rank of customer\nA,Pump,40,2027-01-08,2\nB,Valve,50,2027-01-11,1\n"
START = datetime(2027, 1, 8, 8)


def read(folder, schedule, plan=PRODUCTS, **options):
    files = saved(folder, plan), saved(folder, schedule, "schedule")
    instance, found, _ = noted(read_scheduled, *files, ReadOptions.of(**options))[0]
    return makespan(instance, found).expected, instance


def cure(message):
    return shlex.split(re.findall(r"--rename (\".*?\"|\S+)", message)[-1])


@pytest.mark.parametrize(
    ("schedule", "factories", "value"),
    [
        ("factory,job,Run order\n1,P-1,3\n1,P-2,1\n1,P-3,2", 1, 110),
        ("Factory,Order,Product\n1,1,P-2\n1,2,P-3\n1,3,P-1", 1, 110),
        ("Factory,Order,Product\n1,3,P-1\n1,1,P-2\n1,2,P-3", 1, 110),
        ("Factory,Order,Product\n1,4713,P-2\n1,4712,P-3\n1,4711,P-1", 1, 110),
        ("plant,job\n1000,P-1\n1000,P-2\n2000,P-3", 2, 120),
        ("plant,job\nPlant 10,P-1\nPlant 10,P-2\nPlant 20000,P-3", None, 120),
    ],
)
def test_positions_and_plant_codes(tmp_path, schedule, factories, value):
    found, instance = read(tmp_path, schedule, factories=factories)
    assert (found, instance.factories) == (value, factories or 2)


@pytest.mark.parametrize(
    "column",
    [
        "Reihenfolge,3,1,2",
        "Op,30,10,20",
        "Priority,9,2,5",
        "Beginn,10:00,8:00,9:15",
        "Start,2027-01-09,2027-01-07,8 Jan 2027",
    ],
)
def test_a_column_that_may_hold_the_order_is_named_with_its_cure(tmp_path, column):
    title, *cells = column.split(",")
    schedule = f"factory,job,{title}\n" + "".join(f"1,P-{job},{cell}\n" for job, cell in enumerate(cells, 1))
    value, instance = read(tmp_path, schedule)
    (warning,) = instance.context.warnings
    assert value == 150 and title in warning
    value, instance = read(tmp_path, schedule, rename=cure(warning))
    assert (value, instance.context.warnings) == (110, ())


def test_other_columns_are_no_warning(tmp_path):
    assert not read(tmp_path, "factory,job,Qty,Price\n1,P-1,3,70\n1,P-2,1,15\n1,P-3,2,40")[1].context.warnings


def test_a_slip_in_a_factory_is_named_with_its_cure(tmp_path):
    schedule = "factory,job\nNorth,P-2\nNorht,P-3\nNorth,P-1"
    (warning,) = read(tmp_path, schedule)[1].context.warnings
    assert read(tmp_path, schedule, rename=cure(warning))[0] == 110
    with pytest.raises(InputError, match="--rename Norht=North"):
        read(tmp_path, schedule, factories="North")


def test_one_rename_serves_the_plan_and_the_schedule(tmp_path):
    schedule, plan = "Werk,Teil\n1,P-2\n1,P-3\n1,P-1", PRODUCTS.replace("Product", "Teil")
    with pytest.raises(InputError, match="--rename Werk=factory"):
        read(tmp_path, schedule, plan, rename=["Teil=job"])
    assert read(tmp_path, schedule, plan, rename=["Teil=job", "Werk=factory"])[0] == 110
    with pytest.raises(InputError, match="named 'Wreck'"):
        read(tmp_path, schedule, plan, rename=["Teil=job", "Werk=factory", "Wreck="])


@pytest.fixture(params=["workbook", "json"])
def result(request, tmp_path):
    """B and then A in South, as `plan` records them."""
    tables = [saved(tmp_path, ORDERS, "orders")]
    lists = recorded(ReadOptions.of(rename=["Bau=assembly"], tables=tables, hours="Mon-Fri 08:00-16:00"), tmp_path)
    if request.param == "json":
        stated = {"factories": 2, "factory_names": ["North", "South"], "start": "2027-01-08T08:00", "confidence": 0.9}
        (path := tmp_path / "result.json").write_text(json.dumps(stated | lists | {"schedule": [[], ["B", "A"]]}))
        return path
    summary = [["Factories", 2], ["Factory", "North"], ["Factory", "South"], ["Start", START], ["Confidence", 0.9]]
    summary += [[key.title(), text] for key, texts in lists.items() for text in texts]
    jobs = [["Factory", "Job", "Line", "Completion"], ["South", "B", 2, 9], ["South", "A", 1, 9]]
    return saved(tmp_path, book(("Summary", summary), ("Jobs", jobs)), "result")


def test_a_result_is_evaluated_with_what_it_records(tmp_path, result):
    (instance, schedule, settings), said = noted(read_scheduled, saved(tmp_path, ROUTING), result)
    assert (instance.factory_names, schedule, settings.confidence) == (("North", "South"), ((), (1, 0)), 0.9)
    assert (instance.context.clock.start, instance.due.tolist(), instance.context.warnings) == (START, [480, 960], ())
    assert "--start 2027-01-08T08:00" in said


def test_options_come_before_what_is_recorded(tmp_path, result):
    options = ReadOptions.of(start="2027-01-08T12:00", hours="Mon-Fri 08:00-18:00")
    plan = saved(tmp_path, ROUTING.replace("Bau", "assembly"))
    assert noted(read_scheduled, plan, result, options)[0][0].due.tolist() == [360, 960]
    (tmp_path / "orders.csv").unlink()
    with pytest.raises(InputError, match=r"made with --with orders\.csv, but there is no file"):
        read_scheduled(plan, result)
