import html
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from experiments import crisp_rows, describe, random_rows, write_runs
from markdown_it import MarkdownIt
from matplotlib.colors import to_rgb
from scipy.spatial.distance import pdist

from fdafsp_cli.analysis.report.content import build_report
from fdafsp_cli.analysis.report.files import write_report
from fdafsp_cli.analysis.report.latex import latex_files
from fdafsp_cli.analysis.report.markdown import markdown_tables
from fdafsp_cli.analysis.results import load_results
from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.plots.comparison import COLOURS

NAMES = [
    "=1+1",
    "<b>",
    "[red]",
    "$x$",
    "a_b & c",
    "_p|q_",
    r"$\bad{ 5% #~^",
    "Größe Ж",
    "*a*",
    "\N{GREEK SMALL LETTER ALPHA}-\N{GREEK SMALL LETTER LAMDA} ±†",
]


def hostile_report(folder):
    """Ten algorithms with wide triples, on two kinds of CPU."""
    rows = [
        [instance, algorithm, run, *(value + 10_000 for value in triple), f"CPU <{run}>", "20000|15000"]
        for instance, algorithm, run, *triple in random_rows(NAMES, instances=6, runs=2)
    ]
    describe(write_runs(folder, rows, ["cpu", "trace"]), algorithms=NAMES, trace_fractions=[0.1, 1])
    return write_report(build_report(load_results(folder), NAMES[0]), folder / "report", "a_b {c}").parent


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return hostile_report(tmp_path_factory.mktemp("first") / "study")


def headings(page):
    return {html.unescape(text) for text in re.findall(r"<th(?: [^>]*)?>([^<]*)</th>", page)}


def test_the_page_is_self_contained_and_names_stay_text(report):
    page = (report / "report.html").read_text(encoding="utf-8")
    assert headings(page) >= set(NAMES)
    assert "<b>" not in page
    assert [link[:5] for link in re.findall(r'(?:src|href)="([^#][^"]*)"', page)] == ["data:"] * 7
    assert "Mixed CPU types: the runs were made on CPU &lt;1&gt; and CPU &lt;2&gt;." in page


def test_names_stay_text_in_markdown(report):
    page = MarkdownIt().enable("table").render((report / "tables.md").read_text(encoding="utf-8"))
    assert headings(page) >= set(NAMES)


@pytest.mark.parametrize("stem", ["box-avg", "deviation", "convergence", "means", "critical-difference"])
def test_names_stay_text_in_figures(report, stem):
    texts = (element.text or "" for element in ElementTree.parse(report / f"{stem}.svg").iter())
    assert {re.sub(r" \([\d.]+\)$", "", text) for text in texts} >= set(NAMES)


def test_twelve_algorithms_get_colours_that_are_far_apart():
    linear = ((np.array([to_rgb(colour) for colour in COLOURS]) + 0.055) / 1.055) ** 2.4
    to_xyz = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]
    x, y, z = np.cbrt(np.dot(to_xyz, linear.T))
    distances = pdist(np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)]))  # in CIELAB, where 2 is just visible
    assert (len(distances), distances.min() > 25) == (66, True)


def test_each_table_has_a_file_with_a_caption_and_a_label(report):
    whole = (report / "tables.tex").read_text(encoding="utf-8")
    labels = re.findall(r"\\label\{(.*?)\}", whole)
    assert len(labels) == len(set(labels)) == whole.count("\\caption{")
    found = []
    for path in report.glob("table-*.tex"):
        text = path.read_text(encoding="utf-8")
        assert f"\\label{{tab:a-b-c:{path.stem.removeprefix('table-')}}}" in text
        assert text.split("\n\n", 1)[1] in whole
        found += re.findall(r"\\label\{(.*?)\}", text)
    assert sorted(found) == sorted(labels)


def test_the_arpd_of_the_six_and_a_newcomer_is_one_table(tmp_path):
    names = [f"{name.upper()}\N{DAGGER}" for name in GROUPS["paper"]] + ["Our IG"]
    rows = [[*row[:3], *(value + 5000 for value in row[3:])] for row in random_rows(names, instances=6, runs=2)]
    files = latex_files(build_report(load_results(write_runs(tmp_path, rows)), "Our IG"), "")
    assert files["table-arpd.tex"].count("\\caption") == 1


def test_a_smaller_report_removes_the_older_ones_parts_but_no_file_of_the_user(report, tmp_path):
    folder = shutil.copytree(report, tmp_path / "report")
    for name in ("table-mine.tex", "effects.svg"):
        (folder / name).write_text("mine", encoding="utf-8")
    content = build_report(load_results(write_runs(tmp_path, [["i1", "a", 1, 1, 2, 3], ["i2", "b", 1, 1, 2, 3]])), "a")
    write_report(content, folder, "")
    kept = {path.name for path in folder.iterdir() if not re.match(r"table-(tests|t-test|min-|avg|max)", path.name)}
    assert kept == {"report.html", "report.tex", "tables.md", "tables.tex", "table-mine.tex", "effects.svg"}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_fits_the_page(report, tmp_path):
    command = ["pdflatex", "-interaction=nonstopmode", f"-output-directory={tmp_path}", "report.tex"]
    run = subprocess.run(command, cwd=report, capture_output=True, timeout=120)
    assert run.returncode == 0, run.stdout
    assert b"Overfull" not in run.stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("packages", ["booktabs,longtable", "booktabs,longtable,graphicx"])
def test_tables_compile_in_a_narrower_paper(report, tmp_path, packages):
    for stem in ("arpd", "parameters"):
        shutil.copy(report / f"table-{stem}.tex", tmp_path)
    start = rf"\documentclass{{article}}\usepackage[T1]{{fontenc}}\usepackage{{{packages}}}\begin{{document}}"
    (tmp_path / "paper.tex").write_text(start + r"\input{table-arpd}\input{table-parameters}\end{document}", "utf-8")
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert run.returncode == 0, run.stdout
    assert "graphicx" not in packages or b"Overfull" not in run.stdout


def test_the_same_runs_give_the_same_bytes_anywhere(report, tmp_path):
    again = hostile_report(tmp_path / "study")
    assert {path.name: path.read_bytes() for path in again.iterdir()} == {
        path.name: path.read_bytes() for path in report.iterdir()
    }


@pytest.mark.parametrize(
    ("rows", "sections"),
    [
        (crisp_rows({"a": [5]}), ["Summary", "ARPD", "Success", "By size", "Box plots"]),
        (crisp_rows({"a": [0, 0], "b": [0, 1]}), ["Tests", "Ranks", "Success"]),
        ([["i1", "a", 1, 1, 2, 3], ["i2", "b", 1, 1, 2, 3]], ["Tests"]),
    ],
)
def test_parts_without_data_are_left_out(tmp_path, rows, sections):
    content = build_report(load_results(write_runs(tmp_path, rows)), "a")
    assert list(content.sections)[: len(sections) + 3] == [*sections, "Min", "Avg", "Max"]
    assert not re.search(r"\b(nan|inf|None)\b", markdown_tables(content))
