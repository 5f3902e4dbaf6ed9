"""`plan`, and the way back through `evaluate`."""

import json
import warnings
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import typer.main
from benching import invoke
from weeks import worked_week

from fdafsp_cli import InputWarning
from fdafsp_cli.app import app
from fdafsp_cli.commands.plan import Choices, planner_choices
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal.options import expanded

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputNote")

FILES = {
    "routing.csv": "product,machine,setup (min),time per piece (min)\nPump,Lathe,10,6\nPump,Mill,10,4\n"
    "Pump,assembly,5,5\nValve,Lathe,10,3\nValve,assembly,5,2\n",
    "orders.csv": "job,product,quantity,due,customer,slot\nA,Pump,40,2027-01-08,Ace,c\nB,Valve,50,2027-01-08,Bee,b\n"
    "C,Pump,20,2027-01-12,Ace,a\n",
    "calendar.csv": "day,start,end\nMon-Fri,08:00,12:00\nMon-Fri,13:00,17:00\n2027-01-11,,\n",
    "fixed.py": "def fixed(run):\n    run.submit([range(run.instance.jobs)])\n",
}
WEIGHTED = "job,product,quantity,due,customer,weight\nA,Pump,90,2027-01-08,Ace,2.5\n"
WEEK = "routing.csv --with orders.csv --with calendar.csv --factories North --start 2027-01-08T08:00"
PLAN = ["plan", *WEEK.split(), "--algo", "fixed.py:fixed"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content, encoding="utf-8")


def written():
    return sorted(path.name for path in Path().glob("*plan*"))


def test_one_screen_two_files_and_the_way_back():
    lines = invoke(*PLAN).stdout.splitlines()
    assert len(lines) < 24 and lines[-2:] == ["Wrote routing-plan.xlsx", "Wrote routing-plan.html"]
    assert "Chose tardiness" in lines[0] and "1 of 3 jobs is late." in lines
    assert any(line.startswith("B ") and line.endswith("Tue 12 Jan 09:15  1 h 15 min late") for line in lines)

    book = openpyxl.load_workbook("routing-plan.xlsx")
    book["Jobs"].move_range("A2:Z2", rows=3)  # A goes last
    book.save("routing-plan.xlsx")
    result = json.loads(invoke("evaluate", "routing.csv", "routing-plan.xlsx", "--json").stdout)
    assert (result["start"], result["factory_names"], result["warnings"]) == ("2027-01-08T08:00", ["North"], [])
    assert [(job["job"], job["completion_at"]) for job in result["jobs"]] == [
        ("B", "2027-01-08T13:20"),  # 160 + 100
        ("C", "2027-01-08T15:30"),  # 290 + 100
        ("A", "2027-01-12T13:20"),  # 540 + 200
    ]


def test_a_narrow_screen_shows_the_customer_before_the_weight_or_a_promise_that_is_the_finish(monkeypatch):
    Path("orders.csv").write_text(WEIGHTED, encoding="utf-8")
    monkeypatch.setattr("fdafsp_cli.terminal.schedule_text.width", lambda: 90)
    titles = next(line.split() for line in invoke(*PLAN).stdout.splitlines() if line.startswith("Job "))
    assert titles == ["Job", "Product", "Quantity", "Customer", "Due", "Finish", "Status"]


@pytest.mark.parametrize(
    ("title", "same", "changed"),
    [
        ("Quantity", 90.0, 9),
        ("Weight", 2.5, 3),
        ("Due", datetime(2027, 1, 8), datetime(2027, 1, 12)),
        ("Due", datetime(2027, 1, 8, 16, 59, 59, 900_000), datetime(2027, 1, 8, 12)),
    ],
)
def test_an_input_that_is_changed_in_the_plan_s_workbook_gets_a_warning(title, same, changed):
    Path("orders.csv").write_text(WEIGHTED, encoding="utf-8")
    invoke(*PLAN)
    book = openpyxl.load_workbook("routing-plan.xlsx")
    cell = next(below for head, below in book["Jobs"].columns if head.value == title)
    cell.value = same
    book.save("same.xlsx")
    cell.value = changed
    book.save("changed.xlsx")
    assert json.loads(invoke("evaluate", "routing.csv", "same.xlsx", "--json").stdout)["warnings"] == []
    with pytest.warns(InputWarning, match=rf"\({title}\).*differs from the plan's input for 'A'"):
        invoke("evaluate", "routing.csv", "changed.xlsx")


def test_its_own_files_are_replaced_and_edited_ones_never():
    page, book = Path("routing-plan.html"), Path("routing-plan.xlsx")
    invoke(*PLAN)
    invoke(*PLAN, "--deadline", "2027-01-12")
    assert written() == [page.name, book.name] and "deadline, Tue 12 Jan 17:00, is 100%" in page.read_text("utf-8")
    page.write_bytes(page.read_bytes().replace(b"Plan for", b"Plan FOR"))
    openpyxl.load_workbook(book).save(book)
    edited = page.read_bytes(), book.read_bytes()
    for _ in range(2):
        with pytest.warns(InputWarning, match="has been edited"):
            assert "Wrote routing-plan-2.xlsx" in invoke(*PLAN).stdout
    assert (page.read_bytes(), book.read_bytes()) == edited and len(written()) == 4


def test_a_dry_run_shows_the_reading_and_writes_nothing():
    for command in ("plan", "solve"):
        shown = invoke(command, *WEEK.split(), "--rename", "Lathe=Turning", "--dry-run").stdout
        assert "Turning" in shown and "North" in shown and ("Chose tardiness" in shown) == (command == "plan")
    assert not written()


def test_a_quantity_that_was_not_read_stands_above_the_verdict():
    Path("jobs.csv").write_text("job,machine,time,qty,due\nA,Saw,1,30,50\nA,assembly,2,30,50\n", encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        result = json.loads(invoke("plan", "jobs.csv", "--algo", "fixed.py:fixed", "--json").stdout)
    (warning,) = result["warnings"]
    page = Path("jobs-plan.html").read_text("utf-8")
    assert "qty" in warning and page.index("qty") < page.index("No job is late")


def test_solve_simulates_and_draws_a_histogram():
    options = "--factories 1 --algo fixed.py:fixed --simulate 300 --histogram risk.svg --out best.json"
    invoke("solve", "example", *options.split())
    result = json.loads(Path("best.json").read_text("utf-8"))
    assert result["simulation"]["draws"] == 300 and all(job["promise"] > 0 for job in result["jobs"])
    assert "<svg" in Path("risk.svg").read_text("utf-8")


def test_a_planner_s_defaults_fill_only_what_is_open():
    nothing = Choices(None, None, None, {}, None)
    chosen, words = planner_choices(nothing, generate(2, 100, 2))
    assert chosen[:4] == ("auto", "makespan", 0.9, {"time_limit": 10}) and chosen.workers >= 1
    assert all(word in words for word in ("auto", "makespan", "0.9", "10 s", "core"))
    assert planner_choices(nothing, worked_week())[0][:4] == ("auto", "tardiness", None, {"time_limit": 0.6})
    given = Choices("vns", Objective.COMPLETION, None, {"max_evaluations": 5}, None)
    assert planner_choices(given, generate(2, 100, 2)) == (given, "")


def test_out_and_output_each_work_wherever_the_other_does():
    commands = typer.main.get_command(app).commands.values()
    flags = [{"--out", "--output"} & set(option.opts) for command in commands for option in command.params]
    assert {len(each) for each in flags} == {0, 2}


def test_only_windows_expands_patterns_and_brackets_are_letters(monkeypatch):
    for name in ("a[1].txt", "a1.txt", "a[2].txt"):
        Path(name).touch()
    monkeypatch.setattr("sys.platform", "win32")
    found = expanded(["a[1].txt", "a[?].txt", "a[0-9].txt", "standard"])
    assert found == ["a[1].txt", "a[1].txt", "a[2].txt", "a[0-9].txt", "standard"]
    monkeypatch.setattr("sys.platform", "linux")
    assert expanded(["a*.txt"]) == ["a*.txt"]
