"""The fuzzy Gantt chart: bars at the likely times, and a triangle (low, likely, high) over a completion."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.decoder import makespan, timetable
from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.plots.figure import label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW_JOBS = 8  # in a factory; with more, triangles overlap too much, and only each machine's last is drawn
_MANY_ROWS = 280  # with more, the chart is an overview, in which rows are too thin for names
_MANY_BARS = 10_000  # with more, a vector file holds the bars as an image
_BAR_TOP, _BAR_BOTTOM, _PEAK = -0.2, 0.36, -0.58  # from a row's middle, downwards
_FACTORY_GAP = 0.7
_SETUP, _INK, _MAKESPAN = "#555555", "#222222", "#c62828"


def save_gantt(path: str | PathLike[str], instance: Instance, schedule: Schedule, rule: MaxRule) -> Path:
    longest = max(map(len, schedule))
    rows = sum(map(bool, schedule)) * (instance.machines + 1 + _FACTORY_GAP)
    row_inches = 0.45 if longest <= _FEW_JOBS and rows <= 30 else 0.24 if rows <= 100 else 0.17
    height = 1.7 + row_inches * rows if rows <= _MANY_ROWS else 24
    figure = new_figure(min(20, max(11, 7 + 0.3 * longest)), height)
    draw_gantt(figure.subplots(), instance, schedule, rule)
    return save_figure(figure, path)


def draw_gantt(ax: "Axes", instance: Instance, schedule: Schedule, rule: MaxRule) -> None:
    """A row for each machine of each factory that has jobs, and a colour for each job. `ax` fills its figure."""
    from matplotlib import colormaps

    used = [factory for factory, sequence in enumerate(schedule) if sequence]
    first_row = {factory: index * (instance.machines + 1 + _FACTORY_GAP) for index, factory in enumerate(used)}
    operations = timetable(instance, schedule, rule)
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
    # Colours follow the order of work, so that neighbours differ.
    palette = np.array([colormaps["Set3"](index) for index in (4, 5, 6, 3, 2, 11, 0, 7, 9, 10)])
    colours = palette[np.arange(len(operations)) // (instance.machines + 1) % len(palette)]
    longest = max(map(len, schedule))
    width, height = 72 * (np.array(ax.figure.bbox.size) / ax.figure.dpi - (1.6, 1.1))  # in points, without margins
    row_points = height / (rows.max() + 1.6)
    outline = min(0.4, row_points / 30) if longest <= 60 else 0
    _bars(ax, rows, setup_starts, setup_ends, 0.12, facecolors=_SETUP, linewidths=0)
    _bars(ax, rows, starts, ends[:, 1], 0, facecolors=colours, edgecolors=_INK, linewidths=outline)
    shown = np.isin(jobs, [job for sequence in schedule for job in sequence[0 if longest <= _FEW_JOBS else -1 :]])
    _triangles(ax, rows[shown], ends[shown], colours[shown], min(0.5, row_points / 25))
    ax.set(xlim=(0, 1.02 * ends.max() or 1), ylim=(rows.max() + 0.7, -0.9))
    _frame(ax, instance, schedule, rule)
    _legend(ax, "completion" if longest <= _FEW_JOBS else "last completion")
    _name_rows(ax, instance, first_row, row_points)
    if row_points >= 11:
        lengths = (ends[:, 1] - starts) * width / ax.get_xlim()[1]
        _name_bars(ax, [instance.job_names[job] for job in jobs], rows, (starts + ends[:, 1]) / 2, lengths, row_points)


def _bars(ax: "Axes", rows: NDArray, starts: NDArray, ends: NDArray, inset: float, **style: Any) -> None:
    top, bottom = rows + _BAR_TOP + inset, rows + _BAR_BOTTOM - inset
    _polygons(ax, np.array([(starts, top), (ends, top), (ends, bottom), (starts, bottom)]), **style)


def _triangles(ax: "Axes", rows: NDArray, ends: NDArray, colours: NDArray, outline: float) -> None:
    low, likely, high = ends.T
    corners = np.array([(low, rows + _BAR_TOP), (likely, rows + _PEAK), (high, rows + _BAR_TOP)])
    _polygons(ax, corners, facecolors=colours * (1, 1, 1, 0.5), edgecolors=_INK, linewidths=outline)


def _polygons(ax: "Axes", corners: NDArray, **style: Any) -> None:
    from matplotlib.collections import PolyCollection

    polygons: Any = corners.transpose(2, 0, 1)
    ax.add_collection(PolyCollection(polygons, rasterized=len(polygons) > _MANY_BARS, **style), autolim=False)


def _frame(ax: "Axes", instance: Instance, schedule: Schedule, rule: MaxRule) -> None:
    end = makespan(instance, schedule, rule)
    ax.axvspan(end.low, end.high, color=_MAKESPAN, alpha=0.07, linewidth=0, zorder=0)
    ax.axvline(end.likely, color=_MAKESPAN, linewidth=1, linestyle="--")
    title = f"{label(instance.name, 40)}: makespan {end}, expected {format_number(end.expected)}, max rule {rule}"
    if empty := sum(not sequence for sequence in schedule):
        title += f"\n{empty:,} of {len(schedule):,} factories without jobs, not shown"
    ax.set_title(title, loc="left", fontsize=11)
    ax.set_xlabel("Time (bars are at the likely values)")
    ax.grid(axis="x", color="#e4e4e4", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)


def _legend(ax: "Axes", completion: str) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
    from matplotlib.transforms import offset_copy

    triangle = Line2D([], [], linestyle="", marker="^", markersize=9, color=_INK, markerfacecolor="#bfd8e9")
    entries = {
        "setup": Patch(facecolor=_SETUP),
        "work, a colour for each job": Patch(facecolor="#80b1d3", edgecolor=_INK, linewidth=0.4),
        f"{completion} (low, likely, high)": triangle,
        "makespan: likely": Line2D([], [], color=_MAKESPAN, linewidth=1, linestyle="--"),
        "makespan: low to high": Patch(facecolor=_MAKESPAN, alpha=0.15),
    }
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    ax.legend(entries.values(), entries.keys(), ncols=len(entries), frameon=False, fontsize=8.5, **place)


def _name_rows(ax: "Axes", instance: Instance, first_row: dict[int, float], row_points: float) -> None:
    """Every machine where there is room, else the factories, or some of them."""
    if row_points >= 6:
        names = {
            first + machine: f"F{factory + 1}  {label(name, 24)}"
            for factory, first in first_row.items()
            for machine, name in enumerate(instance.machine_names)
        }
    else:
        step = int(np.ceil(10 / (row_points * (instance.machines + 1))))
        names = {first + instance.machines / 2: f"F{factory + 1}" for factory, first in [*first_row.items()][::step]}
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
            y = row + (_BAR_TOP + _BAR_BOTTOM) / 2
            ax.text(middle, y, text, size=size, ha="center", va="center_baseline", parse_math=False, in_layout=False)
