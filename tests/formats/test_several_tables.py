"""Orders, routings, a calendar and changeovers, as one plan."""

import io
import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from planning import book, noted, saved

from fdafsp_cli import InputError, read_instance
from fdafsp_cli.formats.plans.instances import find_instances, read_plan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.model.decoder import MaxRule, job_ends, objective_value
from fdafsp_cli.model.objective import Objective

ROUTING = """product,machine,setup (min),time per piece (min)
Pump,Lathe,10,6
Pump,Mill,10,4
Pump,assembly,5,5
Valve,Lathe,10,3
Valve,assembly,5,2
"""
PLAIN = """job,product,quantity,due,customer
A,Pump,40,2027-01-08,Customer 1
B,Valve,50,2027-01-08,Customer 2
C,Pump,20,2027-01-12,Customer 1
"""
ORDERS = """job,product,quantity,due,release,factory,position,customer
A,Pump,40,2027-01-08,,North,1,Customer 1
B,Valve,50,2027-01-08,2027-01-08 15:00,,,Customer 2
C,Pump,20,2027-01-12,,,,Customer 1
"""
CALENDAR = "day,start,end\nMon-Fri,08:00,12:00\nMon-Fri,13:00,17:00\n2027-01-11,,\n"
CHANGEOVERS = "from,to,time (min)\nPump,Valve,30\nValve,Pump,45\n"
START = "2027-01-08T08:00"


def reading(folder, *tables, routing=ROUTING, factories="North", start=START, objective=None, **options):
    files = [saved(folder, content, f"table{number}") for number, content in enumerate(tables)]
    options = ReadOptions.of(factories, tables=files, start=start, **options)
    return noted(read_plan, saved(folder, routing, "routing"), options, objective)


def week(folder, orders=ORDERS, *others, **options):
    return reading(folder, orders, CALENDAR, *(others or [CHANGEOVERS]), **options)[0].instance


def same(first, second):
    return first.fingerprint_for(Objective.TARDINESS) == second.fingerprint_for(Objective.TARDINESS)


def rows(content):
    return [line.split(",") for line in content.splitlines()]


@pytest.mark.parametrize(
    ("tables", "ends", "dates", "tardiness"),
    [
        ([PLAIN], [450, 555, 660], ["08T16:30", "12T09:15", "12T11:00"], 75),
        ([ORDERS, CHANGEOVERS], [450, 610, 785], ["08T16:30", "12T10:10", "12T14:05"], 130),
    ],
)
def test_the_worked_example(tmp_path, tables, ends, dates, tardiness):
    found, said = reading(tmp_path, CALENDAR, *tables)
    instance, context = found.instance, found.instance.context
    assert [end[1] for end in job_ends(instance, [[0, 1, 2]], MaxRule.RANK)] == ends
    assert [context.clock.moment(end).isoformat()[8:16] for end in ends] == dates
    assert objective_value(instance, [[0, 1, 2]], objective="tardiness").likely == tardiness
    assert (said, context.warnings, context.unit, instance.factory_names) == ("", (), "minutes", ("North",))
    assert context.due_at == tuple(datetime(2027, 1, day, 17) for day in (8, 8, 12))
    assert context.details == (
        ("Product", ("Pump", "Valve", "Pump")),
        ("Quantity", ("40", "50", "20")),
        ("customer", ("Customer 1", "Customer 2", "Customer 1")),
    )


def test_sheets_files_and_frames_are_alike(tmp_path):
    tables = ORDERS, CALENDAR, ROUTING, CHANGEOVERS
    made = book(*((f"S{at}", rows(content)) for at, content in enumerate(tables)))
    frames = [pd.read_csv(io.StringIO(content)) for content in tables]
    frames[0]["due"] = pd.to_datetime(frames[0]["due"])
    for source, others in ((saved(tmp_path, made), ()), (frames[2], [*frames[:2], frames[3]]), (frames[0], frames[1:])):
        instance, said = noted(read_instance, source, ["North"], tables=others, start=datetime(2027, 1, 8, 8))
        assert same(instance, week(tmp_path)) and not said


def test_orders_and_routings_equal_the_table_joined_by_hand(tmp_path):
    rng = np.random.default_rng(1)
    pieces = np.sort(rng.integers(1, 30, (4, 2, 3)))
    machines, orders = ("Saw", "assembly"), [(f"J{n}", rng.integers(4), rng.integers(1, 50)) for n in range(12)]
    header = "machine,setup,time_low,time_likely,time_high\n"

    def lines(name, times):
        return "".join(
            f"{name},{each},7,{','.join(map(str, own))}\n" for each, own in zip(machines, times, strict=True)
        )

    routing = "product," + header + "".join(lines(f"P{at}", times) for at, times in enumerate(pieces))
    listing = "job,product,quantity\n" + "".join(f"{job},P{product},{count}\n" for job, product, count in orders)
    joined = "job," + header + "".join(lines(job, pieces[product] * count) for job, product, count in orders)
    found, said = reading(tmp_path, listing, routing=routing, factories=2, start=None)
    assert found.instance.fingerprint == read_instance(saved(tmp_path, joined), 2).fingerprint and not said


@pytest.mark.parametrize(
    "change",
    [
        {"orders": ORDERS.replace("job,product,quantity,due,release", "Order no.,Item,Qty,Due date,Material ready")},
        {"orders": "Week 2\n\n" + ORDERS + "Total,,110,,,,,\n\nPrinted on Friday by Ann\n"},
        {"orders": ORDERS.replace(",", ";").replace("2027-01-08", "08.01.2027").replace("2027-01-12", "12.01.2027")},
        {"routing": ROUTING.replace("time per piece", "Run time") + "Winch,Lathe,1,1\nWinch,assembly,1,1\n"},
        {"routing": ROUTING.replace("product", "job")},
        {"routing": ROUTING.replace("(min)\n", "(min)\n,,min,min\n")},
        {"orders": ORDERS.replace("A,Pump", "A,PUMP")},
        {"orders": "\n".join(",".join(reversed(row)) for row in rows(ORDERS))},
        {"routing": "Part,Lathe setup (min),Lathe (min),Mill setup (min),Mill (min),Assembly setup (min),"
                    "Assembly (min)\nPump,10,6,10,4,5,5\nValve,10,3,,,5,2"},
    ],
    ids=lambda _: "",
)  # fmt: skip
def test_other_spellings(tmp_path, change):
    instance = week(tmp_path, **change)
    assert same(instance, week(tmp_path)) and not instance.context.warnings


@pytest.mark.parametrize(
    "changeovers",
    [
        "From product,To product,Changeover (h)\nPump,Valve,0.5\nValve,Pump,0.75",
        "from (min),Pump,Valve\nPump,,30\nValve,45,",
        ",Pump,Valve\nPump,0,0:30\nValve,0:45,0",
    ],
)
def test_changeovers_share_the_unit_of_the_times(tmp_path, changeovers):
    instance = week(tmp_path, ORDERS, changeovers)
    assert same(instance, week(tmp_path)) and not instance.context.warnings


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (
            "PUMP,Lathe",
            "cell A2 (product): no order has the product 'PUMP', so its times were left out. If it is 'Pump'",
        ),
        ("Pmup,Lathe", "If it is 'Pump'"),
        ("Shaft,Lathe", "left out the times of 'Shaft'"),
        ("Pump,Lathr", "'Lathr'"),
        ("Pump,Lathe (old)", '--rename "Lathe (old)=Lathe"'),
    ],
)
def test_a_slip_in_a_routing_is_named(tmp_path, row, said):
    (warning,) = week(tmp_path, routing=ROUTING.replace("Pump,Lathe", row)).context.warnings
    assert said in warning


def test_changeovers_go_by_family_before_product(tmp_path):
    orders = "job,product,quantity,family\nA,Pump,1,red\nB,Pump,1,blue\nC,Valve,1,\n"
    instance = week(tmp_path, orders, "from,to,time (min)\nred,blue,5\nblue,Valve,7")
    assert instance.changeovers.names == ("red", "blue", "Valve") and not instance.context.warnings


def test_times_by_job_are_not_multiplied_unasked(tmp_path):
    routing, orders = "job,Saw,assembly\nA,6,3\nB,8,10\nC,1,1", "job,quantity\nB,5\nA,10"
    instance = reading(tmp_path, orders, routing=routing, start=None)[0].instance
    assert instance.job_names == ("B", "A", "C") and instance.time[0, 0, 1] == 8
    assert ["('C')" in instance.context.warnings[0], "per piece" in instance.context.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("cells", "factories", "names", "allowed", "warned"),
    [
        (("Leeds", "Derby", ""), None, ("Leeds", "Derby"), ["101", "011"], True),
        (("Leeds", "Derby", "any"), 2, ("Leeds", "Derby"), ["101", "011"], False),
        (("leeds", "York/Derby", ""), "York,Leeds,Derby", ("York", "Leeds", "Derby"), ["011", "101", "011"], False),
        (("2", "1", ""), 3, ("1", "2", "3"), ["011", "101", "001"], False),
    ],
)
def test_an_orders_factory_limits_it(tmp_path, cells, factories, names, allowed, warned):
    orders = "job,product,quantity,factory\nA,Pump,1,{}\nB,Valve,1,{}\nC,Pump,1,{}".format(*cells)
    instance = week(tmp_path, orders, factories=factories)
    assert ["".join(str(int(each)) for each in row) for row in instance.allowed] == allowed
    assert (instance.factory_names, bool(instance.context.warnings)) == (names, warned)


SITES = "product,machine,time (min),factory\nPump,Saw,1,\nPump,assembly,1,South\nValve,Saw,1,\nValve,assembly,1,North"


@pytest.mark.parametrize(
    ("orders", "options", "message"),
    [
        (
            ORDERS.replace("B,Valve", "B,Winch"),
            {},
            "cell B3 (product): found the product 'Winch', which has no routing",
        ),
        (ORDERS.replace("B,Valve", "B,Valev"), {}, "If it is 'Valve', spell it so"),
        (ORDERS.replace("B,Valve", "B,"), {}, "cell B3 (product): found no product"),
        (ORDERS.replace("B,Valve", ",Valve"), {}, "cell A3 (job): found no name"),
        (ORDERS.replace("product", "Artikel"), {}, "--rename Artikel=product"),
        (ORDERS.replace("job", "Auftrag"), {}, "--rename Auftrag=job"),
        (ORDERS.replace("C,", "A,"), {}, "cell A4 (job): found the order 'A' again, after row 2; give each"),
        (ORDERS.replace("50", "many"), {}, "cell C3 (quantity): found 'many'; expected a number; write"),
        (ORDERS.replace("50", ""), {}, "cell C3 (quantity): found no quantity for job 'B'"),
        (ORDERS.replace("50", "-5"), {}, "cell C3 (quantity): found the negative quantity"),
        (ORDERS.replace("50", "1e12"), {}, "cell C3 (quantity): found a quantity that makes a time more than"),
        (ORDERS.replace("2027-01-12", "01/12/2027"), {}, "cell D4 (due): found '01/12/2027', which could be"),
        (ORDERS.replace("North", "Nort"), {}, "cell F2 (factory): found the factory 'Nort', but --factories has"),
        (ORDERS, {"factories": 2}, "found 1 factory by name, but the number 2"),
        (ORDERS, {"routing": SITES, "factories": None}, "cell F2 (factory): found 'North', but only 'South' can"),
        (ORDERS.replace("North", ""), {"factories": 2}, "cell G2 (position): found a position for job 'A', which 2"),
        (ORDERS.replace("12,,,", "12,,,1"), {}, "cell G4 (position): found job 'C' in the same factory and position"),
        (ORDERS.replace("North,1", "North,-1"), {}, "cell G2 (position): found the negative position"),
        (ORDERS, {"start": None}, "cell D2 (due): found the calendar date '2027-01-08', and dates need a start"),
        (ORDERS, {"routing": ROUTING.replace("(min)", "(days)"), "start": None}, "the length of a working day"),
        ("a,b\nx,y", {}, "table0.csv: cannot use this file"),
    ],
    ids=lambda _: "",
)
def test_errors_give_the_cell_and_the_cure(tmp_path, orders, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        week(tmp_path, orders, **options)


def test_one_refusal_names_all_that_dates_need(tmp_path):
    routing = ROUTING.replace(" (min)", "")
    with pytest.raises(InputError, match="dates need working hours, a start and the unit") as error:
        reading(tmp_path, PLAIN, routing=routing, start=None)
    renames = re.findall(r'--rename "([^"]+)"', str(error.value))
    found, _ = reading(tmp_path, PLAIN, routing=routing, rename=renames, hours="Mon-Fri 08:00-16:00")
    assert found.instance.due.tolist() == [480, 480, 1440]


def test_past_dates(tmp_path):
    instance = week(tmp_path, start="2027-01-12T09:00")
    assert instance.due.tolist() == [-60, -60, 420] and instance.release is None


def test_a_planners_defaults_are_said(tmp_path):
    found, _ = reading(tmp_path, PLAIN, CALENDAR, factories=None, start=None, planner=True)
    start = found.instance.context.clock.start
    assert found.instance.factories == 1 and start.hour in (8, 13) and 0 <= (start - datetime.now()).days < 5
    assert "One factory" in found.defaults[0] and f"{start:%Y-%m-%d %H:%M}" in found.defaults[1]
    assert reading(tmp_path, PLAIN, CALENDAR, planner=True)[0].defaults == ()


def test_a_running_order_is_told_of_position(tmp_path):
    def said(orders):
        return week(
            tmp_path, orders.replace("customer", "Status").replace("Customer 1\nB", "Running\nB")
        ).context.warnings

    (warning,) = said(PLAIN)
    assert "cell E2 (Status): 'A' is 'Running'" in warning and "a column named position" in warning
    assert not said(ORDERS)


def test_an_unused_sheet_is_named_until_renames_make_it_a_table(tmp_path):
    tables = [
        ("Auftrag,Artikel,Menge,Termin", PLAIN),
        ("Tag,Beginn,Ende", CALENDAR),
        ("Von,Nach,Dauer", CHANGEOVERS),
        (ROUTING.splitlines()[0], ROUTING),
    ]
    sheets = [[head.split(","), *(row[:4] for row in rows(body)[1:])] for head, body in tables]
    path, renames = saved(tmp_path, book(*zip(("Aufträge", "Zeiten", "Wechsel", "Plan"), sheets, strict=True))), {}
    assert "the sheet 'Zeiten' was not read" in noted(read_instance, path, 1)[1]
    for _ in range(6):
        try:
            instance = noted(read_instance, path, 1, rename=renames, start=START if "Tag" in renames else None)[0]
            said = instance.context.warnings
        except InputError as error:
            said = [str(error)]
        endings = [text.split(". ")[-1] for text in said if "per job" not in text and "in hours" not in text]
        renames |= {old: new for text in endings for old, new in re.findall(r"--rename (\S+)=(\w+)", text)}
    renames["Dauer"] = "time (min)"
    instance = noted(read_instance, path, 1, rename=renames, start=START)[0]
    assert same(instance, week(tmp_path, PLAIN)) and not instance.context.warnings


def test_a_further_file_replaces_a_sheet(tmp_path):
    made = book(("Routing", rows(ROUTING)), ("Orders", rows(PLAIN)))
    found, _ = reading(tmp_path, "job,product,quantity\nZ,Pump,1", routing=made, start=None)
    (warning,) = found.instance.context.warnings
    assert found.instance.job_names == ("Z",) and "sheet 'Orders' was not read: table0.csv has the orders" in warning


def test_a_folders_side_tables_are_no_plans(tmp_path):
    for name, content in (("a", ROUTING), ("b", ORDERS), ("c", CALENDAR), ("a.changeovers", CHANGEOVERS)):
        saved(tmp_path, content, name)
    saved(tmp_path, "job,due,Saw,Montage2\nA,1,2,3", "broken")
    files, said = noted(find_instances, [str(tmp_path)])
    assert [file.name for file in files] == ["a.csv", "broken.csv"] and "a.changeovers.csv (changeovers)" in said


def test_the_dry_run_shows_the_reading(tmp_path):
    routing = ROUTING + "Winch,assembly,1,1\n"
    text = reading(tmp_path, "Week 2\n" + ORDERS, CALENDAR, CHANGEOVERS, routing=routing)[0].text()
    lines = {" ".join(line.split()) for line in text.splitlines()}
    assert lines >= {
        "A product product",
        "D time per piece (min) time per piece, in minutes",
        "D due due, as dates",
        "Working hours: Mon-Fri 08:00-12:00, 13:00-17:00; 2027-01-11 closed",
        "Mill 2 260",
        "North 3 1,215 3 1,215",
        "Lathe 10 240",
        "due Fri 2027-01-08 17:00, which is 480 from the start",
        "table0.csv, row 1",
        "table0.csv, column 'customer' (only shown)",
        "the routings of 1 product that no order has: Winch",
    }
    assert "The first job, 1" in read_plan("example", ReadOptions(), None).text()
