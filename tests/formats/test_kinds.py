"""Kinds of table that were misread: each gives its right value, at once or with the --rename that its message names."""

import re
import shlex

import pandas as pd
import pytest
from planning import book, noted, saved
from support import brute_force_value

from fdafsp_cli import InputError, read_instance
from fdafsp_cli.model.decoder import MaxRule
from fdafsp_cli.model.objective import Objective

TIMES = [("A", "Saw", 60), ("A", "assembly", 30), ("B", "Saw", 40), ("B", "assembly", 50)]  # the least makespan is 130
WEEK = {"hours": "Mon-Fri 08:00-16:00", "start": "2027-01-12"}
ENDING = re.compile(r"""(?: --rename (?:"[^"]*"|'[^']*'|\S+))+$""")


def plan(header, *columns, times=TIMES):
    """The rows of TIMES, with further columns. One of two cells holds for each job."""
    more = [[cells[row * len(cells) // 4] for cells in columns] for row in range(4)]
    return "\n".join([header, *(",".join(map(str, (*row, *own))) for row, own in zip(times, more, strict=True))])


def timed(*times):
    return [(job, machine, time) for (job, machine, _), time in zip(TIMES, times, strict=True)]


def formatted(title, values, number_format, time="time (min)"):
    made = book([["job", "machine", time, title], *([*row, values[at // 2]] for at, row in enumerate(TIMES))])
    for cell in made.active["D"][1:]:
        cell.number_format = number_format
    return made


def best(instance, objective="makespan"):
    objective = Objective(objective)
    return instance.fuzzy(brute_force_value(instance, MaxRule.RANK, objective), objective).likely


def attempt(path, factories, **options):
    """The instance if there is one, and each error or warning."""
    try:
        instance, _ = noted(read_instance, path, factories, **options)
    except InputError as error:
        return None, [str(error)]
    return instance, list(instance.context.warnings)


def cure(message):
    ending = ENDING.search(message)
    assert ending, message
    return shlex.split(ending[0])[1::2]


CLOCKS = timed("1:00", "0:30", "0:40", "0:50")
SECONDS = timed("0:00:30", "0:00:15", "0:00:20", "0:00:25")
PIECES = timed(6, 3, 8, 10)


@pytest.mark.parametrize(
    ("content", "objective", "value"),
    [
        (plan("Order,Work center,Processing,Unit", ["HUR", *["MIN"] * 3], times=timed(1, 30, 40, 50)), "makespan", 130),
        (plan("job,machine,time,UoM", ["h", "min"], times=timed(1, 0.5, 40, 50)), "makespan", 130),
        (plan("job,machine,minutes_per_unit,qty", [10, 5], times=PIECES), "makespan", 130),
        (plan("job,machine,Run time (min/pc),Order qty", ["10 pcs", "5 pcs"], times=PIECES), "makespan", 130),
        (plan("job,machine,time per piece,quantity", [2.5, 0.5], times=timed(24, 12, 80, 100)), "makespan", 130),
        ("Job,Qty,Saw per piece,Assembly per job\nA,10,6,30\nB,5,8,50", "makespan", 130),
        (plan("job,machine,time per piece,qty", [2, 2], times=SECONDS), "makespan", 130),
        (plan("job,machine,time per job,quantity", [10, 5]), "makespan", 130),
        (plan("job,machine,time,due", ["-0:30", "", "1:40", ""], times=CLOCKS), "tardiness", 160),
        (plan("job,machine,time (min),due", ["1:20", "26:00"]), "tardiness", 10),
        (formatted("due", [80 / 1440, 26 / 24], "[h]:mm"), "tardiness", 10),
        (plan("job,machine,time,Customer no", [77, 78]), "makespan", 130),
        (plan("job,machine,time,release", [100, ""]), "makespan", 190),
        (plan("job,machine,time,position", [1, ""]), "makespan", 150),
        (plan("job,machine,time,Op no,Customer", [10, 20, 10, 20], ["Acme", "Borg"]), "makespan", 130),
    ],
    ids=lambda _: "",
)
def test_read_without_a_warning(tmp_path, content, objective, value):
    instance, said = attempt(saved(tmp_path, content), 1, objective=objective)
    assert (said, best(instance, objective)) == ([], value)


@pytest.mark.parametrize(
    ("content", "named", "value"),
    [
        *(
            (plan(f"job,machine,time,{title}", [250, 400]), title, 130)
            for title in ("Setup ($)", "Setup €", "No. of setups", "# setups", "Setups/day", "Changeover %", "Extra")
        ),
        (plan("job,machine,Parts/hour,Minutes", [60, 30, 40, 50], times=timed(1, 2, 3, 4)), "Parts/hour", 130),
        (plan("job,machine,time,Setups", [1, 2]), "Setups", 130),
        (plan("job,machine,time,Number", [1, 2]), "Number", 130),
        (plan("job,machine,time,Einh.", ["Std", *["Min"] * 3], times=timed(1, 30, 40, 50)), "Einh.", 130),
        (plan("job,machine,time") + "\nA,Pack,200\nB,Pack,200", "Pack", 130),
        (plan("job,machine,time,Setup", ["$250", "$400"]), "Setup", 130),
        (formatted("Setup", [250, 400], '"$"#,##0'), "Setup", 130),
        (plan("job,machine,time_mean,time_std", [6, 2, 5, 4]), "time_std", 130),
        (plan("job,machine,Run time,Time std", [6, 2, 5, 4]), "Time std", 130),
        ("Job,Saw,Saw sd,Assembly,Assembly sd\nA,60,6,30,2\nB,40,5,50,4", "Assembly sd", 130),
        ("Job,Kilos,Saw,Assembly\nA,500,60,30\nB,200,40,50", "Kilos", 130),
        ("Job,Saw,Assembly,Pallets\nA,60,30,90\nB,40,50,80", "Pallets", 130),
        ("Job,Material ($),Saw,Assembly\nA,90,60,30\nB,80,40,50", "Material ($)", 130),
        ("Job,Demand,Saw,Assembly\nA,10,6,3\nB,5,8,10", "Demand", 130),
        ("Job,Saw,Zusammenbau\nA,60,30\nB,40,50", "Zusammenbau", 130),
        ("Job,Saw setup,Saw,Zusammenbau setup,Zusammenbau\nA,0,60,0,30\nB,0,40,0,50", "Zusammenbau", 130),
        ("Job,Setup,Saw,Assembly\nA,0,60,30\nB,0,40,50", "Setup", 130),
        (plan("job,machine,Cycle time (min),Qty", [10, 5], times=PIECES), "Qty", 130),
        (plan("job,machine,time,Menge", [10, 5], times=PIECES), "Menge", 130),
        (
            plan("job,machine,time per piece,qty", [10, 5], times=timed("6:00", "3:00", "8:00", "10:00")),
            "hours and minutes",
            130,
        ),
        (plan("job,machine,time per piece"), "one piece", 130),
        (plan("job,machine,minutes_per_unit"), "one piece", 130),
        (plan("job,machine,time").replace("Saw", "WC-SAW").replace("assembly", "WC-ASSEMBLY"), "WC-ASSEMBLY", 130),
        (plan("Auftrag,Maschine,Dauer").replace("assembly", "Endmontage"), "Auftrag", 130),
        (plan("Auftrag,machine,time"), "Auftrag", 130),
        (plan("job,machine,time").replace("B,assembly", "B,asembly"), "asembly", 130),
        (plan("job,machine,time").replace("B,Saw", "B,saw."), "saw.", 130),
        (plan("job,machine,time").replace("B,Saw", "B,Swa"), "Swa", 130),
        (plan("job,machine,time,Time", [1, 2]), "twice", 130),
        (plan("job,machine,time,", [1, 2]), "column D", 130),
        (plan("job,machine,Optimistic,Pessimistic", [60, 30, 40, 50], times=PIECES), "Pessimistic", 130),
        (plan("job,machine,time (min)", times=CLOCKS), "hours and minutes", 130),
        (plan("job,machine,time,setup", [0, 0, 0, 5], times=CLOCKS), "without a unit", 130),
        (plan("job,machine,time (min),setup", [0, 0, 0, 1]), "'setup' has no unit", 140),
        (plan("job,machine,time,setup", ["yes", "no"]), "yes", 130),
        (plan("job,machine,time,Status", ["Running", "Released"]), "position", 130),
        (plan("job,machine,time,Status", ["Released", "Cancelled"]), "Cancelled", 130),
        (plan("job,machine,time,Position", [10, 20, 10, 20]), "Position", 130),
        (plan("job,machine,time,position", [1, 2]), "nothing is left", 130),
        (plan("job,machine,time,Ready", [1, 0]), "Ready", 130),
        (formatted("weight", [12, 3], '0 "kg"'), "'kg'", 130),
        (formatted("due", [2, 4], '"Day "0'), "'Day'", 130),
        (
            "job,machine,time\nA,Saw,60\nA,Assembly,30\nA,Final assembly,45\n"
            "B,Saw,40\nB,Assembly,50\nB,Final assembly,20",
            "'Final assembly' works before it",
            125,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_each_message_ends_with_its_cure(tmp_path, content, named, value):
    path, renames = saved(tmp_path, content), {}
    instance, said = attempt(path, 1)
    assert named in " ".join(said)
    for _ in range(2):  # `Menge` must be known as the quantity before anything can be multiplied
        if said:
            renames |= dict(pair.rsplit("=", 1) for pair in cure(said[0]))
            instance, said = attempt(path, 1, rename=renames)
    assert (said, best(instance)) == ([], value)


@pytest.mark.parametrize(
    ("content", "named", "value"),
    [
        (plan("job,machine,time,due", [2, 4], times=CLOCKS), "'due' has no unit", 0),
        (plan("job,machine,time (min),due", [2, 4]), "no job can be on time", 0),
        (plan("job,machine,time (min),due", ["1:20", "5:00"]), "time of day", 10),
        (plan("job,machine,time,due (min)", [80, 300]), "the times have no unit", 10),
        (plan("job,machine,time,due,Priority", [80, 300], [3, 1]), "Priority", 30),
    ],
    ids=lambda _: "",
)
def test_cures_for_due_dates(tmp_path, content, named, value):
    (message,) = attempt(path := saved(tmp_path, content), 1, objective="tardiness")[1]
    instance, said = attempt(path, 1, objective="tardiness", rename=cure(message))
    assert named in message and (said, best(instance, "tardiness")) == ([], value)


@pytest.mark.parametrize(
    "dates",
    [(20270112, 99991231), (46399, 46400), (46399.5, 2958465), (270112, 270113), (1799751600, 1799838000),
     (1799751600000, 1799838000000), (12012027, 13012027), (202702, 202703)],
)  # fmt: skip
def test_a_date_is_never_silently_a_time(tmp_path, dates):
    said = attempt(saved(tmp_path, plan("job,machine,time (min),due", dates)), 1, objective="tardiness")[1]
    assert "calendar date" in " ".join(said)


@pytest.mark.parametrize(("dates", "warnings"), [((20270112, 99991231), 0), ((46399, ""), 1)])
def test_coded_dates_beside_a_calendar(tmp_path, dates, warnings):
    instance, said = attempt(saved(tmp_path, plan("job,machine,time (min),due", dates)), 1, **WEEK)
    assert instance.due[0] == 480 and instance.context.due_at[1] is None and len(said) == warnings


@pytest.mark.parametrize(
    "name", ["TBD", "n/a", "?", "unassigned", "Nroth", "Nort", "Norths", "East/West", "North/South"]
)
def test_an_odd_factory_is_named(tmp_path, name):
    (message,) = attempt(path := saved(tmp_path, plan("job,machine,time,factory", ["North", name])), None)[1]
    instance, said = attempt(path, None, rename=cure(message))
    assert name in message and (said, instance.factory_names, best(instance)) == ([], ("North",), 130)


@pytest.mark.parametrize(
    "names", [("North", "South"), ("F1", "F2"), ("Plant A", "Plant B"), ("PlantA", "PlantB"), ("1000", "1001")]
)
def test_factories_with_close_names_are_quiet(tmp_path, names):
    instance, said = attempt(saved(tmp_path, plan("job,machine,time,factory", names)), None)
    assert (instance.factory_names, said) == (names, [])


@pytest.mark.parametrize("names", [["F1", "F2"], ["North", "South"], ["Plant 1", "Plant 2"]])
def test_no_changed_letter_adds_a_factory_unnoticed(tmp_path, names):
    for at in range(len(names[0])):
        sites = [names[0][:at] + "7" + names[0][at + 1 :], *names * 4]
        rows = "".join(f"J{job},{site},{5 + job % 3},6\n" for job, site in enumerate(sites))
        path = saved(tmp_path, "job,factory,Saw,assembly\n" + rows)
        assert repr(sites[0]) in " ".join(attempt(path, None)[1])
        with pytest.raises(InputError, match=r"cell B2 \(factory\).*--factories has"):
            read_instance(path, names)
        assert attempt(path, [*names, sites[0]])[1] == []


@pytest.mark.parametrize(
    ("content", "factories", "named"),
    [
        (plan("job,machine,time,Location", ["Rack 1", "Rack 2"]), None, "'Location' was read as the factories"),
        ("Plant,Job,Saw,Assembly\nNorth,A,60,30\n,B,40,50\n,C,50,50\nSouth,D,10,10", None, "as in an outline"),
        ("Plant,Job,Saw,Assembly\nNorth,,,\n,A,60,30\nSouth,,,\n,B,40,50", 2, "'North' stands in a row without a job"),
        (
            "plant,job,Saw,assembly\nNorth,A,60,30\nNorth,B,0,0\nSouth,A,0,0\nSouth,B,40,50",
            None,
            "'B' in 'North' are 0",
        ),
        ("job,Saw,assembly\nWO-1,60,30\nWO-2,,\nWO-3,40,50", 1, "'WO-2' has no times"),
        (plan("job,machine,time", times=timed(20270112, 20270113, 20270114, 20270115)), 1, "look like calendar dates"),
    ],
    ids=lambda _: "",
)
def test_a_shop_that_may_not_be_there(tmp_path, content, factories, named):
    assert named in " ".join(attempt(saved(tmp_path, content), factories)[1])


def test_an_index_of_three_levels_never_crashes():
    frame = pd.DataFrame({"time": {("North", "A", "Saw"): 60, ("North", "A", "assembly"): 30}})
    assert best(read_instance(frame.rename_axis(["factory", "job", "machine"]))) == 90
    with pytest.raises(InputError):
        read_instance(frame)
