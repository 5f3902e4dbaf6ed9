"""The charts of the page, as HTML. Over each Gantt chart lies a layer of unseen boxes that answer the mouse."""

import base64
import math
import warnings
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from typing import TYPE_CHECKING

import matplotlib

from fdafsp_cli.errors import InputWarning
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.tables import status
from fdafsp_cli.handover.words import printable, text
from fdafsp_cli.model.decoder import Operation
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.risk import Risk
from fdafsp_cli.plots.figure import figure_bytes, new_figure
from fdafsp_cli.plots.gantt import BAR_BOTTOM, BAR_TOP, MANY_ROWS, draw_gantt, factory_rows
from fdafsp_cli.plots.histogram import draw_histogram

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH, _MARGINS, _TALLEST = 10, 1.3, 13  # in inches, before the chart is scaled to the page
_ROWS_PER_CHART = 24  # so that a chart fits on a printed page, under the verdict
_MOST_BOXES = 30_000  # with more operations, only assemblies answer the mouse


def safe(words: str) -> str:
    return escape(printable(words))


def histogram(plan: Plan, risk: Risk) -> str:
    figure = new_figure(5.6, 3.4)
    ax = figure.subplots()
    draw_histogram(ax, plan.instance.name, risk.value, plan.objective, plan.deadline)
    ax.set_title("")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=9)
    return f'<img alt="Histogram of the simulated {plan.objective.noun}" src="{_source(figure)}">'


def gantt_charts(plan: Plan, factories: Sequence[Sequence[Operation]]) -> Iterator[str]:
    """A chart for every few factories, all to one scale; or one overview, if they are very many."""
    each = factory_rows(plan.instance)
    charts = math.ceil(len(factories) / max(1, _ROWS_PER_CHART // each)) if each * len(factories) <= MANY_ROWS else 1
    size = math.ceil(len(factories) / charts)
    row_inches = 0.32 if max(map(len, plan.schedule)) <= 12 else 0.22
    for first in range(0, len(factories), size):
        part = factories[first : first + size]
        yield _gantt(plan, [operation for work in part for operation in work], _MARGINS + row_inches * each * len(part))


def _gantt(plan: Plan, operations: Sequence[Operation], inches: float) -> str:
    instance, figure = plan.instance, new_figure(_WIDTH, min(inches, _TALLEST))
    ax = figure.subplots()
    rows = draw_gantt(ax, instance, plan.schedule, plan.rule, operations)
    source = _source(figure)  # which also settles the layout
    width, height = 72 * figure.get_size_inches()
    to_points = ax.transData + figure.transFigure.inverted()
    (left, bottom), (right, top) = to_points.transform([(0, 0), (1, 1)]) * (width, -height) + (0, height)
    across, down = right - left, top - bottom
    least_machine = 0 if instance.jobs * (instance.machines + 1) <= _MOST_BOXES else instance.machines
    deliveries = {each.job: each for each in plan.deliveries}

    def box(each: Operation, row: float) -> str:
        x, y = left + across * each.setup_start.likely, bottom + down * (row + BAR_TOP)
        size = max(1, across * (each.end.likely - each.setup_start.likely)), down * (BAR_BOTTOM - BAR_TOP)
        title = "\n".join(map(safe, _tooltip(plan, each, deliveries[each.job])))
        return (
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{size[0]:.1f}" height="{size[1]:.1f}"><title>{title}</title></rect>'
        )

    jobs = (
        f"<g>{''.join(box(each, row) for each, row in bars if each.machine >= least_machine)}</g>\n"
        for _, bars in groupby(zip(operations, rows, strict=True), lambda bar: bar[0].job)
    )
    return (
        f'<svg class="gantt" viewBox="0 0 {width:.1f} {height:.1f}" role="img" aria-label="Gantt chart">'
        f'<image width="{width:.1f}" height="{height:.1f}" href="{source}"/>\n{"".join(jobs)}</svg>'
    )


def _tooltip(plan: Plan, each: Operation, delivery: Delivery) -> Iterator[str]:
    name = plan.instance.job_names[each.job]
    yield f"{'Job ' * name.isdigit()}{name}"
    yield f"{plan.factory_title(each.factory)}, {plan.instance.machine_names[each.machine]}"
    if each.setup_end != each.setup_start:
        yield f"Setup {text(each.setup_start.likely)} to {text(each.setup_end.likely)}"
    yield f"Work {text(each.start.likely)} to {text(each.end.likely)}"
    yield f"Ends {each.end}: low, likely, high"
    if delivery.due is not None:
        yield f"Due {text(delivery.due)}: {status(plan, delivery)}, chance on time {plan.on_time(delivery)}"


def _source(figure: "Figure") -> str:
    """The browser sets the text, so it finds a font for letters that matplotlib's lacks."""
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return f"data:image/svg+xml;base64,{base64.b64encode(figure_bytes(figure, '.svg')).decode()}"
