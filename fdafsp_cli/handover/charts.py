"""The charts of the page, as HTML. Over each Gantt chart lies a layer of unseen boxes that answer the mouse."""

import base64
import math
import warnings
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from fdafsp_cli.errors import InputWarning
from fdafsp_cli.handover.markup import safe
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.tables import CHANCE, NOTE, STATUS, details, job_table, texts
from fdafsp_cli.handover.verdict import deadline_text, verdict
from fdafsp_cli.model.fuzzy import Fuzzy, format_number
from fdafsp_cli.model.risk import Risk
from fdafsp_cli.plots.figure import figure_bytes, label, new_figure
from fdafsp_cli.plots.gantt import BAR_BOTTOM, BAR_TOP, MANY_ROWS, Gantt, draw_gantt, factory_rows
from fdafsp_cli.plots.histogram import Histogram, draw_histogram

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WIDTH, _MARGINS, _TALLEST = 10, 1.5, 13  # in inches, before the chart is scaled to the page
_ROWS_PER_CHART = 24  # so that a chart fits on a printed page, under the verdict
_MOST_BOXES = 30_000  # with more operations, only assemblies answer the mouse
_MOST_DETAILS = 3  # of the user's own columns, in a box's text


def gantt_of(plan: Plan) -> Gantt:
    return Gantt(plan.instance, plan.work, plan.deliveries, plan.makespan)


def gantt_title(plan: Plan) -> str:
    """For a chart in a file of its own."""
    value = f"{plan.objective.noun} {plan.value}, expected {format_number(plan.value.expected)}, max rule {plan.rule}"
    title = f"{label(plan.instance.name, 40)}: {verdict(plan).headline if plan.scale.unit else value}"
    if empty := len(plan.schedule) - len(plan.used_factories):
        title += f"\n{empty:,} of {len(plan.schedule):,} factories without jobs, not shown"
    return title


def histogram_of(plan: Plan, risk: Risk) -> Histogram:
    is_sum, deadline = plan.objective.is_sum, plan.deadline
    drawn = (deadline.time, deadline_text(plan, deadline)) if deadline and not is_sum else None
    return Histogram(risk.value, plan.noun, plan.scale, not is_sum, drawn)


def histogram(plan: Plan, risk: Risk) -> str:
    figure = new_figure(5.6, 3.4)
    ax = figure.subplots()
    draw_histogram(ax, histogram_of(plan, risk), points=330)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize=8)
    return f'<img alt="Histogram of the simulated {plan.noun}" src="{_source(figure)}">'


def gantt_charts(plan: Plan) -> Iterator[str]:
    """A chart for every few factories, all to one scale; or one overview, if they are very many."""
    each, factories, gantt = factory_rows(plan.instance), plan.used_factories, gantt_of(plan)
    charts = math.ceil(len(factories) / max(1, _ROWS_PER_CHART // each)) if each * len(factories) <= MANY_ROWS else 1
    size = math.ceil(len(factories) / charts)
    row_inches = 0.32 if gantt.longest <= 12 else 0.24
    for first in range(0, len(factories), size):
        part = factories[first : first + size]
        yield _gantt(plan, gantt, plan.work.span(part[0], part[-1]), _MARGINS + row_inches * each * len(part))


def _gantt(plan: Plan, gantt: Gantt, part: slice, inches: float) -> str:
    figure, work = new_figure(_WIDTH, min(inches, _TALLEST)), plan.work.rows(part)
    ax = figure.subplots()
    rows = draw_gantt(ax, gantt, part)
    source = _source(figure)  # which also settles the layout
    width, height = 72 * figure.get_size_inches()
    to_points = ax.transData + figure.transFigure.inverted()
    (left, bottom), (right, top) = to_points.transform([(0, 0), (1, 1)]) * (width, -height) + (0, height)
    across, down = right - left, top - bottom
    is_assembly = np.arange(plan.instance.machines + 1) == plan.instance.machines
    at = np.nonzero(work.used & (is_assembly | (plan.work.used.sum() <= _MOST_BOXES)))
    xs, ys = left + across * work.setup_start[at], bottom + down * (rows[at] + BAR_TOP)
    lengths, thickness = np.maximum(1, across * (work.end - work.setup_start)[at]), down * (BAR_BOTTOM - BAR_TOP)
    boxes = (
        (
            row,
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{length:.1f}" height="{thickness:.1f}"><title>{tip}</title></rect>',
        )
        for row, x, y, length, tip in zip(at[0], xs, ys, lengths, _tooltips(plan, part, at), strict=True)
    )
    jobs = (f"<g>{''.join(box for _, box in group)}</g>\n" for _, group in groupby(boxes, lambda box: box[0]))
    return (
        f'<svg class="gantt" viewBox="0 0 {width:.1f} {height:.1f}" role="img" aria-label="Gantt chart">'
        f'<image width="{width:.1f}" height="{height:.1f}" href="{source}"/>\n{"".join(jobs)}</svg>'
    )


def _tooltips(plan: Plan, part: slice, at: tuple) -> Iterator[str]:
    """For each of some operations: its job, its times, and how the job stands."""
    instance, scale, work = plan.instance, plan.scale, plan.work.rows(part)
    table = job_table(plan, plan.deliveries[part]).columns
    titles = [*list(details(plan))[:_MOST_DETAILS], "Due", scale.titled("Due"), STATUS, CHANCE, NOTE]
    about = {title: texts(table[title], scale) for title in titles if title in table}
    unit = f" {scale.symbol}" if scale.unit and not scale.clock else ""

    def said(times: np.ndarray, starts: bool) -> list[str]:
        points = scale.points(times[at], starts=starts)
        return texts(points, scale) if scale.clock else list(map(format_number, points))

    spans = said(work.setup_start, True), said(work.setup_end, False), said(work.start, True), said(work.end, False)
    for row, machine, setup_start, setup_end, start, end in zip(*at, *spans, strict=True):
        name, place = instance.job_names[work.jobs[row]], plan.factory_title(work.factories[row])
        lines = [f"{'Job ' * name.isdigit()}{name}", f"{place}, {instance.machine_names[machine]}"]
        if work.setup_start[row, machine] != work.setup_end[row, machine]:
            change = work.changeover.item(row, machine)
            changes = f", with a changeover of {scale.length(change)}" if change else ""
            lines.append(f"Setup {setup_start} to {setup_end}{unit}{changes}")
        lines.append(f"Work {start} to {end}{unit}")
        if plan.uncertain and not scale.clock:
            lines.append(f"Ends {Fuzzy(*work.ends[row, machine].tolist())}: low, likely, high")
        lines += (f"{title}: {column[row]}" for title, column in about.items() if column[row])
        yield "\n".join(map(safe, lines))


def _source(figure: "Figure") -> str:
    """The browser sets the text, so it finds a font for letters that matplotlib's lacks."""
    import matplotlib

    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return f"data:image/svg+xml;base64,{base64.b64encode(figure_bytes(figure, '.svg')).decode()}"
