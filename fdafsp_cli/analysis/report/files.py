"""Writes a report's files. The same runs always give the same bytes."""

import re
import warnings
from pathlib import Path

import matplotlib

from fdafsp_cli.analysis.report.charts import Chart
from fdafsp_cli.analysis.report.content import build_report
from fdafsp_cli.analysis.report.latex import latex_document, latex_tables
from fdafsp_cli.analysis.report.markdown import markdown_tables
from fdafsp_cli.analysis.report.page import html_page
from fdafsp_cli.analysis.results import Results
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.output import check_output, save
from fdafsp_cli.plots.figure import figure_bytes


def write_report(results: Results, reference: str) -> Path:
    """Writes the folder `report` in the experiment's, and returns the path of its page."""
    folder = results.folder / "report"
    page = folder / "report.html"
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the report's folder: {error.strerror}", folder) from None
    check_output(page, [page.suffix])
    report = build_report(results, reference)
    drawings = _write_charts(report.charts, folder)
    save(folder / "tables.md", markdown_tables(report))
    save(folder / "tables.tex", latex_tables(report))
    save(folder / "report.tex", latex_document(report))
    return save(page, html_page(report, drawings))


def _write_charts(charts: list[Chart], folder: Path) -> dict[str, bytes]:
    """Returns each chart's SVG. Letters stay text there, which is far smaller than their outlines."""
    drawings = {}
    with warnings.catch_warnings(record=True) as caught, matplotlib.rc_context({"svg.fonttype": "none"}):
        for chart in charts:
            drawings[chart.stem] = re.sub(rb"\n +", b"\n", figure_bytes(chart.figure, ".svg"))
            save(folder / f"{chart.stem}.svg", drawings[chart.stem])
            save(folder / f"{chart.stem}.pdf", figure_bytes(chart.figure, ".pdf"))
    for message, category in dict.fromkeys((str(warning.message), warning.category) for warning in caught):
        warnings.warn(message, category, stacklevel=2)  # once, not for each file
    return drawings
