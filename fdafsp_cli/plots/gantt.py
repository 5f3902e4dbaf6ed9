"""The fuzzy Gantt chart: bars at the likely times, and a triangle (low, likely, high) over a completion."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.decoder import Operation, makespan, objective_value, timetable
from fdafsp_cli.model.delivery import deliveries
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.plots.due_dates import LATE, draw_due_dates, with_due_dates
from fdafsp_cli.plots.figure import label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW_JOBS = 8  # in a factory; with more, triangles overlap too much, and only each machine's last is drawn
MANY_ROWS = 280  # with more, the chart is an overview, in which rows are too thin for names
_MANY_BARS = 10_000  # with more, a vector file holds the bars as an image
BAR_TOP, BAR_BOTTOM, _PEAK = -0.2, 0.36, -0.58  # from a row's middle, downwards
_FACTORY_GAP = 0.7
_SETUP, _INK, _MAKESPAN, _MAKESPAN_BESIDE_LATE = "#555555", "#222222", "#c62828", "#1f4e8c"
_HUES, _RED_HUE = (4, 5, 6, 3, 2, 11, 0, 7, 9, 10), 3  # of the colour map Set3


def save_gantt(
    path: str | PathLike[str],
    instance: Instance,
    schedule: Schedule,
    rule: MaxRule,
    objective: Objective = Objective.MAKESPAN,
) -> Path:
    longest, rows = max(map(len, schedule)), sum(map(bool, schedule)) * factory_rows(instance)
    row_inches = 0.45 if longest <= _FEW_JOBS and rows <= 30 else 0.24 if rows <= 100 else 0.17
    figure = new_figure(min(20, max(11, 7 + 0.3 * longest)), 1.7 + row_inches * rows if rows <= MANY_ROWS else 24)
    ax = figure.subplots()
    draw_gantt(ax, instance, schedule, rule)
    ax.set_title(_title(instance, schedule, rule, objective), loc="left", fontsize=11)
    return save_figure(figure, path)


def factory_rows(instance: Instance) -> float:
    """The height of a factory: its machines, its due dates if there are any, and a gap."""
    return instance.machines + 1 + (instance.due is not None) + _FACTORY_GAP


def draw_gantt(
    ax: "Axes", instance: Instance, schedule: Schedule, rule: MaxRule, operations: Sequence[Operation] = ()
) -> NDArray:
    """A row for each machine of each factory that has jobs, and a colour for each job. `ax` fills its figure.

    Given the operations of some factories, it draws only those. Returns each operation's row.
    """
    operations, done = operations or timetable(instance, schedule, rule), deliveries(instance, schedule, rule)
    used = dict.fromkeys(operation.factory for operation in operations)
    first_row = {factory: index * factory_rows(instance) for index, factory in enumerate(used)}
    jobs = np.array([operation.job for operation in operations])
    rows = np.array([first_row[operation.factory] + operation.machine for operation in operations])
    ends = np.array([tuple(operation.end) for operation in operations], float)
    setup_starts, setup_ends, starts = np.array(
        [
            (operation.setup_start.likely, operation.setup_end.likely, operation.start.likely)
            for operation in operations
        ],
        float,
    ).T
    colours = _colours(instance, len(operations))
    longest, last_row = max(map(len, schedule)), rows.max() + (instance.due is not None)
    width, height = 72 * (np.array(ax.figure.bbox.size) / ax.figure.dpi - (1.6, 1.1))  # in points, without margins
    row_points = height / (last_row + 1.6)
    outline = min(0.4, row_points / 30) if longest <= 60 else 0
    _bars(ax, rows, setup_starts, setup_ends, 0.12, facecolors=_SETUP, linewidths=0)
    _bars(ax, rows, starts, ends[:, 1], 0, facecolors=colours, edgecolors=_INK, linewidths=outline)
    shown = np.isin(jobs, [job for sequence in schedule for job in sequence[0 if longest <= _FEW_JOBS else -1 :]])
    _triangles(ax, rows[shown], ends[shown], colours[shown], min(0.5, row_points / 25))
    horizon = max(ends.max(), *(each.completion.high for each in done))
    ax.set(xlim=(0, 1.02 * with_due_dates(horizon, done) or 1), ylim=(last_row + 0.7, -0.9))
    line = _MAKESPAN if instance.due is None else _MAKESPAN_BESIDE_LATE
    _frame(ax, makespan(instance, schedule, rule), line)
    entries = _legend_entries("completion" if longest <= _FEW_JOBS else "last completion", line)
    if instance.due is not None:
        assembly = np.arange(instance.machines, len(rows), instance.machines + 1)
        drawn = [each for each in done if each.factory in used]
        late, edge = assembly[[each.late for each in drawn]], min(1.6, row_points / 12, 40 / longest + 0.4)
        _bars(ax, rows[late], starts[late], ends[late, 1], 0, facecolors="none", edgecolors=LATE, linewidths=edge)
        entries |= draw_due_dates(ax, drawn, rows[assembly] + BAR_BOTTOM, colours[assembly], row_points)
    _legend(ax, entries)
    _name_rows(ax, instance, first_row, row_points)
    if row_points >= 11:
        lengths = (ends[:, 1] - starts) * width / ax.get_xlim()[1]
        _name_bars(ax, [instance.job_names[job] for job in jobs], rows, (starts + ends[:, 1]) / 2, lengths, row_points)
    return rows


def _colours(instance: Instance, operations: int) -> NDArray:
    """They follow the order of work, so that neighbours differ. With due dates, red is kept for what is late."""
    from matplotlib import colormaps

    palette = np.array([colormaps["Set3"](hue) for hue in _HUES if instance.due is None or hue != _RED_HUE])
    return palette[np.arange(operations) // (instance.machines + 1) % len(palette)]


def _bars(ax: "Axes", rows: NDArray, starts: NDArray, ends: NDArray, inset: float, **style: Any) -> None:
    top, bottom = rows + BAR_TOP + inset, rows + BAR_BOTTOM - inset
    _polygons(ax, np.array([(starts, top), (ends, top), (ends, bottom), (starts, bottom)]), **style)


def _triangles(ax: "Axes", rows: NDArray, ends: NDArray, colours: NDArray, outline: float) -> None:
    low, likely, high = ends.T
    corners = np.array([(low, rows + BAR_TOP), (likely, rows + _PEAK), (high, rows + BAR_TOP)])
    _polygons(ax, corners, facecolors=colours * (1, 1, 1, 0.5), edgecolors=_INK, linewidths=outline)


def _polygons(ax: "Axes", corners: NDArray, **style: Any) -> None:
    from matplotlib.collections import PolyCollection

    polygons: Any = corners.transpose(2, 0, 1)
    ax.add_collection(PolyCollection(polygons, rasterized=len(polygons) > _MANY_BARS, **style), autolim=False)


def _title(instance: Instance, schedule: Schedule, rule: MaxRule, objective: Objective) -> str:
    value = objective_value(instance, schedule, objective, rule)
    expected = format_number(value.expected)
    title = f"{label(instance.name, 40)}: {objective.noun} {value}, expected {expected}, max rule {rule}"
    if empty := sum(not sequence for sequence in schedule):
        title += f"\n{empty:,} of {len(schedule):,} factories without jobs, not shown"
    return title


def _frame(ax: "Axes", end: Fuzzy, colour: str) -> None:
    ax.axvspan(end.low, end.high, color=colour, alpha=0.07, linewidth=0, zorder=0)
    ax.axvline(end.likely, color=colour, linewidth=1, linestyle="--")
    ax.set_xlabel("Time (bars are at the likely values)")
    ax.grid(axis="x", color="#e4e4e4", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)


def _legend_entries(completion: str, colour: str) -> dict[str, Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    triangle = Line2D([], [], linestyle="", marker="^", markersize=9, color=_INK, markerfacecolor="#bfd8e9")
    return {
        "setup": Patch(facecolor=_SETUP),
        "work, a colour for each job": Patch(facecolor="#80b1d3", edgecolor=_INK, linewidth=0.4),
        f"{completion} (low, likely, high)": triangle,
        "makespan: likely": Line2D([], [], color=colour, linewidth=1, linestyle="--"),
        "makespan: low to high": Patch(facecolor=colour, alpha=0.15),
    }


def _legend(ax: "Axes", entries: dict[str, Any]) -> None:
    from matplotlib.transforms import offset_copy

    columns = len(entries) if len(entries) <= 5 else 4
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    ax.legend(entries.values(), entries.keys(), ncols=columns, frameon=False, fontsize=8.5, **place)


def _name_rows(ax: "Axes", instance: Instance, first_row: dict[int, float], row_points: float) -> None:
    """Every machine where there is room, else the factories, or some of them."""
    titles = [f"F{name}" if name.isdigit() else label(name, 16) for name in instance.factory_names]
    if row_points >= 6:
        names = {
            first + row: f"{titles[factory]}  {label(name, 24)}"
            for factory, first in first_row.items()
            for row, name in enumerate([*instance.machine_names, *["due dates"] * (instance.due is not None)])
        }
    else:
        step = int(np.ceil(10 / (row_points * (instance.machines + 1))))
        names = {first + instance.machines / 2: titles[factory] for factory, first in [*first_row.items()][::step]}
    ax.set_yticks(list(names), list(names.values()), fontsize=min(9, row_points) if row_points >= 6 else 9)


def _name_bars(
    ax: "Axes", names: Sequence[str], rows: NDArray, middles: NDArray, lengths: NDArray, row_points: float
) -> None:
    """Each job's name in the largest size that fits its bar. A long name is cut, and a short bar stays blank."""
    sizes = [size for size in (9, 7.5, 6) if size <= 0.55 * row_points]
    for name, row, middle, length in zip(names, rows, middles, lengths, strict=True):
        room = {size: int(length / (0.58 * size)) for size in sizes}
        size = next((size for size in sizes if room[size] >= len(name)), sizes[-1])
        if room[size] >= min(len(name), 5):
            text = label(name, room[size])
            y = row + (BAR_TOP + BAR_BOTTOM) / 2
            ax.text(middle, y, text, size=size, ha="center", va="center_baseline", parse_math=False, in_layout=False)
