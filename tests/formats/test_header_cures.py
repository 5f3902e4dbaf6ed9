"""The options that an error proposes for unknown titles give the right plan when they are pasted."""

import shlex

import pytest

from fdafsp_cli import InputError, InputWarning, read_instance

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputNote")

WEEK = {"hours": "Mon-Fri 08:00-16:00", "start": "2027-01-04"}


def cured(tmp_path, *tables, **options):
    times, *others = paths = [tmp_path / f"table{number}.csv" for number in range(len(tables))]
    for path, table in zip(paths, tables, strict=True):
        path.write_text(table.replace("|", "\n"), encoding="utf-8")
    with pytest.raises(InputError, match="there is no column") as error:
        read_instance(times, 1, tables=others, **options)
    rename = shlex.split(str(error.value).rpartition("as with ")[2])[1::2]
    return read_instance(times, 1, tables=others, rename=rename, **options)


def test_the_cure_keeps_the_unit_and_the_time_per_piece(tmp_path):
    instance = cured(tmp_path, "OF;Poste;Réglage (h);Temps unitaire (h);Qté|A;Scie;1;2;10|A;Assemblage;1;3;10")
    assert instance.context.unit == "hours"
    assert (instance.setup[0, :, 1].tolist(), instance.time[0, :, 1].tolist()) == ([1, 1], [20, 30])


def test_the_cure_for_a_routing_covers_its_orders_and_their_dates(tmp_path):
    routing = "Artikel;Arbeitsplatz;Zeit|P;Säge;2|P;Endmontage;3"
    orders = "Auftrag;Artikel;Menge;Termin|A;P;10;2027-01-04|B;P;5;2027-01-05"
    instance = cured(tmp_path, routing, orders, **WEEK)
    assert instance.job_names == ("A", "B") and instance.due.tolist() == [480, 960]
    assert instance.time[:, :, 1].tolist() == [[20, 30], [10, 15]]


def test_the_cure_finds_the_times_behind_the_orders_and_covers_the_calendar(tmp_path):
    orders = "Auftrag;Artikel;Menge;Termin|A;P;10;2027-01-04"
    routing, calendar = "Artikel;Maschine;Zeit|P;Säge;2|P;Montage;3", "Tag;Von;Bis|Mon-Fri;8:00;12:00"
    instance = cured(tmp_path, orders, routing, calendar, start="2027-01-04")
    assert instance.due.tolist() == [240] and instance.context.warnings == ()


def test_the_cure_takes_no_due_date_for_a_machine(tmp_path):
    instance = cured(tmp_path, "Auftrag;Säge;Fällig;Endmontage|A;2;9;3|B;4;8;1")
    assert instance.machines == 1 and instance.due.tolist() == [9, 8]


def test_a_column_that_may_name_factories_is_doubted(tmp_path):
    (path := tmp_path / "plan.csv").write_text("job,Werk,Saw,assembly\nA,Nord,1,2\nB,Ost,3,4")
    with pytest.warns(InputWarning, match="--rename Werk=factory$"):
        read_instance(path, 2)
