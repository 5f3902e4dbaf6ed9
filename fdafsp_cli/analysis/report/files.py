"""Writes a report's files. The same runs always give the same bytes."""

import re
import warnings
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import matplotlib

from fdafsp_cli.analysis.report.charts import STEMS, Chart
from fdafsp_cli.analysis.report.content import Report
from fdafsp_cli.analysis.report.latex import PREFACE, latex_files
from fdafsp_cli.analysis.report.markdown import markdown_tables
from fdafsp_cli.analysis.report.page import html_page
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.output import check_output, save
from fdafsp_cli.plots.figure import figure_bytes

_KINDS = ("svg", "pdf")


def write_report(report: Report, folder: Path, prefix: str) -> Path:
    """Returns the path of the page. `prefix` starts the labels in LaTeX."""
    page = folder / "report.html"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot create the report's folder: {error.strerror}; give another as --out", folder
        ) from None
    check_output(page, [page.suffix])
    drawings, texts = _write_charts(report.charts, folder), latex_files(report, prefix)
    for name, text in {**texts, "tables.md": markdown_tables(report)}.items():
        save(folder / name, text)
    if page.exists():
        _remove_stale(folder, texts, drawings)
    return save(page, html_page(report, drawings))


def _remove_stale(folder: Path, texts: Collection[str], drawings: Collection[str]) -> None:
    """An earlier report's tables and figures that this one lacks would pass for its own. A user's files stay."""
    stale = {path: PREFACE for path in folder.glob("table-*.tex") if path.name not in texts}
    stale |= {folder / f"{stem}.{kind}": "Matplotlib" for stem in STEMS if stem not in drawings for kind in _KINDS}
    for path, signature in stale.items():
        with suppress(OSError):
            if signature.encode() in path.read_bytes():
                path.unlink()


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
