import html
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from experiments import crisp_rows, describe, random_rows, write_runs
from markdown_it import MarkdownIt

from fdafsp_cli.analysis.report.content import build_report
from fdafsp_cli.analysis.report.files import write_report
from fdafsp_cli.analysis.report.markdown import markdown_tables
from fdafsp_cli.analysis.results import load_results

NAMES = ["=1+1", "<b>", "[red]", "$x$", "a_b & c", "_p|q_", r"$\bad{ 5% #~^", "Größe Ж", "*a*"]


def hostile_report(folder):
    """Nine algorithms with wide triples, on two kinds of CPU."""
    rows = [
        [instance, algorithm, run, *(value + 10_000 for value in triple), f"CPU <{run}>", "20000|15000"]
        for instance, algorithm, run, *triple in random_rows(NAMES, instances=6, runs=2)
    ]
    describe(write_runs(folder, rows, ["cpu", "trace"]), algorithms=NAMES, trace_fractions=[0.1, 1])
    return write_report(load_results(folder), NAMES[0]).parent


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return hostile_report(tmp_path_factory.mktemp("first") / "study")


def headings(page):
    return {html.unescape(text) for text in re.findall(r"<th(?: [^>]*)?>([^<]*)</th>", page)}


def test_the_page_is_self_contained_and_names_stay_text(report):
    page = (report / "report.html").read_text(encoding="utf-8")
    assert headings(page) >= set(NAMES)
    assert "<b>" not in page
    assert [link[:5] for link in re.findall(r'(?:src|href)="([^#][^"]*)"', page)] == ["data:"] * 5
    assert "Mixed CPU types: the runs were made on CPU &lt;1&gt;, CPU &lt;2&gt;." in page


def test_names_stay_text_in_markdown(report):
    page = MarkdownIt().enable("table").render((report / "tables.md").read_text(encoding="utf-8"))
    assert headings(page) >= set(NAMES)


@pytest.mark.parametrize("stem", ["box-min", "box-avg", "box-max", "deviation", "convergence"])
def test_names_stay_text_in_figures(report, stem):
    assert {element.text for element in ElementTree.parse(report / f"{stem}.svg").iter()} >= set(NAMES)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_fits_the_page(report, tmp_path):
    command = ["pdflatex", "-interaction=nonstopmode", f"-output-directory={tmp_path}", "report.tex"]
    run = subprocess.run(command, cwd=report, capture_output=True, timeout=120)
    assert run.returncode == 0, run.stdout
    assert b"Overfull" not in run.stdout


def test_the_same_runs_give_the_same_bytes_anywhere(report, tmp_path):
    again = hostile_report(tmp_path / "study")
    assert {path.name: path.read_bytes() for path in again.iterdir()} == {
        path.name: path.read_bytes() for path in report.iterdir()
    }


@pytest.mark.parametrize(
    ("rows", "sections"),
    [
        (crisp_rows({"a": [5]}), ["Summary", "Success", "By size", "Box plots"]),
        (crisp_rows({"a": [0, 0], "b": [0, 1]}), ["Summary", "Tests", "Success"]),
        ([["i1", "a", 1, 1, 2, 3], ["i2", "b", 1, 1, 2, 3]], ["Tests"]),
    ],
)
def test_parts_without_data_are_left_out(tmp_path, rows, sections):
    content = build_report(load_results(write_runs(tmp_path, rows)), "a")
    assert list(content.sections) == [*sections, "Min", "Avg", "Max"]
    assert not re.search(r"\b(nan|inf|None)\b", markdown_tables(content))
