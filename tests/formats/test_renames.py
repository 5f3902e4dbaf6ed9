import re
import shlex

import pandas as pd
import pytest
from planning import BASE, CRISP, HEADER, book, crisp, noted, read_plan, saved, table

from fdafsp_cli import InputError, InputWarning, read_instance
from fdafsp_cli.formats.plans.headers.renames import rename_option

GERMAN = table("Auftrag,Maschine,Rüsten,Dauer").replace("assembly", "Zusammenbau")
RENAMES = ["Auftrag=job", "maschine=machine", "Rüsten=setup (min)", "Dauer=time (min)", "Zusammenbau=assembly"]


@pytest.mark.parametrize("content", [GERMAN, "Woche 3\n\n" + GERMAN, "Woche 3\n" + GERMAN.replace(",", ";")])
def test_titles_and_names(tmp_path, content):
    instance, _ = read_plan(tmp_path, content, rename=RENAMES)
    assert (crisp(instance), instance.context.unit, instance.context.warnings) == (CRISP, "minutes", ())


def test_a_header_of_two_rows_by_cell_or_joined(tmp_path):
    content = table("Auftrag,Maschine,Zeit,\n,,Rüsten,Lauf")
    for times in (["Zeit=time", "Rüsten=setup", "Lauf=run"], ["Zeit Rüsten=setup", "Zeit Lauf=time"]):
        assert crisp(read_plan(tmp_path, content, rename=[*RENAMES[:2], *times])[0]) == CRISP


def test_a_data_frame_and_a_mapping():
    frame = pd.DataFrame(CRISP, columns=["Auftrag", "machine", "setup", 7])
    assert crisp(read_instance(frame, 1, rename={"Auftrag": "job", 7: "time"})) == CRISP


def test_titles_can_be_swapped_and_left_out(tmp_path):
    swapped, _ = read_plan(tmp_path, BASE, rename=["setup=time", "time=setup"])
    assert crisp(swapped)[0] == ["Frame", "Saw", 30, 10]
    plain, said = read_plan(tmp_path, BASE, rename="setup=")
    assert not plain.setup.any() and not said


def test_a_renamed_column_beats_its_rival(tmp_path):
    instance, _ = read_plan(tmp_path, table("job,machine,time,Actual"), rename="Actual=time")
    assert instance.time[0, 0, 1] == 30 and "'time' was not read" in instance.context.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        re.sub(r"\w+,(Drill|assembly)", r",\1", BASE),
        "job,Saw setup,Saw,Drill setup,Drill,assembly\nFrame,1,2,3,4,5\nGate,1,2,3,4,5",
    ],
)
def test_a_machine_can_be_left_out(tmp_path, content):
    instance, _ = read_plan(tmp_path, content, rename=["Saw=", "Drill=Bohrer"])
    assert (instance.job_names, instance.machine_names) == (("Frame", "Gate"), ("Bohrer", "assembly"))
    assert not instance.context.warnings


def test_a_column_beyond_the_header_goes_by_its_letter(tmp_path):
    made = book([HEADER, [*CRISP[0], None, 99], *CRISP[1:]])
    assert read_plan(tmp_path, made)[0].context.warnings[0].endswith('--rename "column F="')
    assert read_plan(tmp_path, made, rename="column F=")[1] == ""
    assert read_plan(tmp_path, made, rename="column F=due")[0].due[0] == 99


def test_a_sheets_name_limits_a_rename(tmp_path):
    made = book([HEADER, *CRISP], ("Orders", [["job", "due", "time"], ["Frame", 50, 1], ["Gate", 500, 2]]))
    (warning,) = read_plan(tmp_path, made)[0].context.warnings
    assert warning.endswith("--rename Orders:time=")
    instance, _ = read_plan(tmp_path, made, rename="Orders:time=")
    assert crisp(instance) == CRISP and not instance.context.warnings


@pytest.mark.parametrize(
    ("content", "rename", "message"),
    [
        (BASE, "Dauer=time", "no column, machine or factory named 'Dauer'"),
        (BASE, "Frame=Rahmen", "named 'Frame'"),
        (BASE, "column F=due", "named 'column F'"),
        (GERMAN, ["Auftrg=job", *RENAMES[1:]], "named 'Auftrg'"),
        (BASE, "time", "expected OLD=NEW"),
    ],
)
def test_a_rename_that_does_nothing_is_an_error(tmp_path, content, rename, message):
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path, content, rename=rename)


def test_the_last_rename_of_a_title_holds(tmp_path):
    instance, _ = read_plan(tmp_path, BASE, rename=["time=due", "Time=time (h)"])
    assert instance.context.unit == "hours" and instance.due is None


@pytest.mark.parametrize(("new", "meant"), [("quantiy", "quantity"), ("factry", "factory"), ("Pallet", None)])
def test_a_misspelt_new_title_is_named(tmp_path, new, meant):
    instance, _ = read_plan(tmp_path, "job,machine,time,X\nA,Saw,1,2\nA,assembly,1,2", rename=f"X={new}")
    assert [text.split()[-1] for text in instance.context.warnings] == ([f"X={meant}"] if meant else [])


def test_the_text_format():
    plain, named = read_instance("example"), read_instance("example", "Leeds,Derby", rename="M1=Saw")
    assert (named.machine_names[0], named.factory_names) == ("Saw", ("Leeds", "Derby"))
    assert named.fingerprint == plain.fingerprint
    for options, message in (({"rename": "Dauer=time"}, "'Dauer'"), ({"rename": "M1="}, "name of its own"),
                             ({"start": "2027-01-08"}, "--start is for tables")):  # fmt: skip
        with pytest.raises(InputError, match=message):
            read_instance("example", **options)


@pytest.mark.parametrize("title", ["Setup ($)", "$HOME", 'Size 3"', "it's", "Rush!", "a=b", "`id`", "a\\"])
def test_a_cure_survives_the_shell(title):
    option = rename_option(title, "time")
    assert shlex.split(option) == ["--rename", f"{title}=time"]
    assert option.split(" ", 1)[1][0] == "'" or not any(mark in title for mark in ("$H", "`", "!"))


def test_every_warning_is_raised_and_kept_without_its_folder(tmp_path):
    path = saved(tmp_path, "")
    path.write_bytes(table("job,machine,Qty,time").replace("Saw", "Säge").encode("cp1252"))
    with pytest.warns(InputWarning) as caught:
        kept = read_instance(path, 1).context.warnings
    assert [str(each.message).replace(str(path), "plan.csv") for each in caught] == list(kept) and len(kept) == 2
    assert noted(read_instance, saved(tmp_path, BASE), 1)[0].context.warnings == ()
