"""The fuzzy Gantt chart: bars at the likely times, and a triangle (low, likely, high) over a completion."""

from collections.abc import Sequence
from itertools import dropwhile, zip_longest
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.fuzzy import Fuzzy
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.timescale import Timescale
from fdafsp_cli.model.work import Work
from fdafsp_cli.plots.date_axis import label_dates
from fdafsp_cli.plots.due_dates import LATE, draw_due_dates, with_due_dates
from fdafsp_cli.plots.figure import MANY_SHAPES, label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW_JOBS = 8  # in a factory; with more, triangles overlap too much, and only each machine's last is drawn
MANY_ROWS = 280  # with more, the chart is an overview, in which rows are too thin for names
BAR_TOP, BAR_BOTTOM, _PEAK = -0.2, 0.36, -0.58  # from a row's middle, downwards
_FACTORY_GAP = 0.7
_SETUP, _CHANGEOVER, _MATERIAL, _INK = "#555555", "#e67e00", "#00796b", "#222222"
_BUSY, _MAKESPAN, _MAKESPAN_BESIDE_LATE = "#80b1d3", "#c62828", "#1f4e8c"
_HUES, _RED_HUE, _ORANGE_HUE = (4, 5, 6, 3, 2, 11, 0, 7, 9, 10), 3, 5  # of the colour map Set3
Legend = dict[str, Any]


class Gantt(NamedTuple):
    """What a chart shows."""

    instance: Instance
    work: Work
    deliveries: Sequence[Delivery]  # for each row of the work
    makespan: Fuzzy

    @property
    def longest(self) -> int:
        """The most jobs in one factory."""
        return int(np.bincount(self.work.factories).max())


def save_gantt(path: str | PathLike[str], gantt: Gantt, title: str) -> Path:
    longest, rows = gantt.longest, len(np.unique(gantt.work.factories)) * factory_rows(gantt.instance)
    row_inches = 0.45 if longest <= _FEW_JOBS and rows <= 30 else 0.24 if rows <= 100 else 0.17
    figure = new_figure(min(20, max(11, 7 + 0.3 * longest)), 2 + row_inches * rows if rows <= MANY_ROWS else 24)
    ax = figure.subplots()
    draw_gantt(ax, gantt)
    ax.set_title(title, loc="left", fontsize=11)
    return save_figure(figure, path)


def factory_rows(instance: Instance) -> float:
    """The height of a factory: its machines, its due dates if there are any, and a gap."""
    return instance.machines + 1 + (instance.due is not None) + _FACTORY_GAP


def draw_gantt(ax: "Axes", gantt: Gantt, part: slice = slice(None)) -> NDArray:
    """A row for each machine of each factory that has jobs, and a colour for each job. `ax` fills its figure.

    Given the rows of the work of some factories, it draws only those, to the scale of the whole.
    Returns each operation's row in the chart.
    """
    instance, work, longest = gantt.instance, gantt.work.rows(part), gantt.longest
    factories, place = np.unique(work.factories, return_inverse=True)
    rows = place[:, None] * factory_rows(instance) + np.arange(instance.machines + 1)
    last_row = rows.max() + (instance.due is not None)
    width, height = 72 * (np.array(ax.figure.bbox.size) / ax.figure.dpi - (1.6, 1.3))  # in points, without margins
    row_points, colours = height / (last_row + 1.6), _colours(instance, *rows.shape)
    horizon = with_due_dates(gantt.work.ends.max(), gantt.deliveries)
    ax.set(xlim=(0, 1.02 * horizon or 1), ylim=(last_row + 0.7, -0.9))

    if longest > width:
        entries = _draw_stretches(ax, work, rows, 0.3 * horizon / width)
    else:
        entries = _draw_bars(ax, work, rows, colours, min(0.4, row_points / 30) if longest <= 60 else 0)
    entries |= _draw_triangles(ax, work, rows, colours, longest <= _FEW_JOBS, min(0.5, row_points / 25))
    entries |= _draw_waits(ax, work, rows, row_points)
    entries |= _draw_makespan(ax, gantt.makespan, _MAKESPAN if instance.due is None else _MAKESPAN_BESIDE_LATE)
    if instance.due is not None:
        drawn, edge = gantt.deliveries[part], min(1.6, row_points / 12, 40 / longest + 0.4)
        late = np.flatnonzero([each.late for each in drawn]), -1
        outlined: dict[str, Any] = {"facecolors": "none", "edgecolors": LATE, "linewidths": edge}
        _bars(ax, rows[late], work.start[late], work.end[late], **outlined)
        entries |= draw_due_dates(ax, drawn, rows[:, -1] + BAR_BOTTOM, colours[:, -1], row_points)
    _frame(ax, Timescale.of(instance), width, uncertain=bool(np.ptp(gantt.work.ends, axis=-1).any()))
    _legend(ax, entries, lower=instance.context.clock is not None)
    _name_rows(ax, instance, factories.tolist(), row_points)
    if row_points >= 11:
        _name_bars(ax, instance, work, rows, width / ax.get_xlim()[1], row_points)
    return rows


def _colours(instance: Instance, jobs: int, machines: int) -> NDArray:
    """They follow the order of work, so that neighbours differ. Red is kept for late jobs, orange for changeovers."""
    from matplotlib import colormaps

    taken = [_RED_HUE] * (instance.due is not None) + [_ORANGE_HUE] * (instance.changeovers is not None)
    palette = np.array([colormaps["Set3"](hue) for hue in _HUES if hue not in taken])
    return np.broadcast_to(palette[np.arange(jobs) % len(palette), None], (jobs, machines, 4))


def _draw_bars(ax: "Axes", work: Work, rows: NDArray, colours: NDArray, outline: float) -> Legend:
    from matplotlib.patches import Patch

    entries: Legend = {}
    changed = work.setup_start + work.changeover
    for name, start, end, colour, inset in (
        ("changeover", work.setup_start, changed, _CHANGEOVER, 0.06),
        ("setup", changed, work.setup_end, _SETUP, 0.12),
    ):
        if (drawn := ~np.isclose(start, end, 1e-12, 0)).any():
            _bars(ax, rows[drawn], start[drawn], end[drawn], inset, facecolors=colour, linewidths=0)
            entries[name] = Patch(facecolor=colour)
    at = work.used
    _bars(ax, rows[at], work.start[at], work.end[at], facecolors=colours[at], edgecolors=_INK, linewidths=outline)
    entries["work, a colour for each job"] = Patch(facecolor=_BUSY, edgecolor=_INK, linewidth=0.4)
    if (begun := work.used & work.started[:, None]).any():
        hatched: dict[str, Any] = {"facecolor": "none", "edgecolor": "#00000040", "linewidth": 0, "hatch": "////"}
        _bars(ax, rows[begun], work.start[begun], work.end[begun], **hatched)
        entries["already started"] = Patch(**hatched)
    return entries


def _draw_stretches(ax: "Axes", work: Work, rows: NDArray, least_gap: float) -> Legend:
    """Where a job is thinner than a line, a bar is a stretch in which a machine is busy without a visible gap."""
    from matplotlib.patches import Patch

    used = work.used.T
    starts = np.stack([work.setup_start.T[used], work.start.T[used]], axis=1).ravel()
    ends = np.stack([work.setup_end.T[used], work.end.T[used]], axis=1).ravel()
    rows, starts, ends = (each[starts < ends] for each in (rows.T[used].repeat(2), starts, ends))
    opens = (np.diff(rows, prepend=-1) != 0) | (starts - np.roll(ends, 1) > least_gap)
    _bars(ax, rows[opens], starts[opens], ends[np.roll(opens, -1)], facecolors=_BUSY, linewidths=0)
    return {"busy: changeovers, setups and work": Patch(facecolor=_BUSY)}


def _bars(ax: "Axes", rows: NDArray, starts: NDArray, ends: NDArray, inset: float = 0, **style: Any) -> None:
    top, bottom = rows + BAR_TOP + inset, rows + BAR_BOTTOM - inset
    _polygons(ax, np.array([(starts, top), (ends, top), (ends, bottom), (starts, bottom)]), **style)


def _polygons(ax: "Axes", corners: NDArray, **style: Any) -> None:
    from matplotlib.collections import PolyCollection

    polygons: Any = corners.transpose(2, 0, 1)
    collection = PolyCollection(polygons, rasterized=len(polygons) > MANY_SHAPES, in_layout=False, **style)
    ax.add_collection(collection, autolim=False)


def _draw_triangles(ax: "Axes", work: Work, rows: NDArray, colours: NDArray, every: bool, outline: float) -> Legend:
    from matplotlib.lines import Line2D

    at = tuple(np.nonzero(work.used))
    if not every:
        _, from_the_end = np.unique(rows[at][::-1], return_index=True)
        at = tuple(index[::-1][from_the_end] for index in at)
    low, likely, high = work.ends[at].T
    if (low == high).all():
        return {}
    corners = np.array([(low, rows[at] + BAR_TOP), (likely, rows[at] + _PEAK), (high, rows[at] + BAR_TOP)])
    _polygons(ax, corners, facecolors=colours[at] * (1, 1, 1, 0.5), edgecolors=_INK, linewidths=outline)
    triangle = Line2D([], [], linestyle="", marker="^", markersize=9, color=_INK, markerfacecolor="#bfd8e9")
    return {f"{'last ' * (not every)}completion (low, likely, high)": triangle}


def _draw_waits(ax: "Axes", work: Work, rows: NDArray, row_points: float) -> Legend:
    from matplotlib.lines import Line2D

    if not work.waits.any():
        return {}
    middles, width = rows[work.waits] + (BAR_TOP + BAR_BOTTOM) / 2, min(1.8, row_points / 8)
    ax.hlines(middles, work.setup_end[work.waits], work.start[work.waits], _MATERIAL, ":", linewidth=width)
    return {"waits for material": Line2D([], [], color=_MATERIAL, linestyle=":", linewidth=1.8)}


def _draw_makespan(ax: "Axes", end: Fuzzy, colour: str) -> Legend:
    from matplotlib.patches import Patch

    line = ax.axvline(end.likely, color=colour, linewidth=1, linestyle="--")
    if end.low == end.high:
        return {"makespan": line}
    ax.axvspan(end.low, end.high, color=colour, alpha=0.07, linewidth=0, zorder=0.1)
    return {"makespan: likely": line, "makespan: low to high": Patch(facecolor=colour, alpha=0.15)}


def _frame(ax: "Axes", scale: Timescale, points: float, *, uncertain: bool) -> None:
    title = "Working time, with closed hours left out" if scale.clock else scale.titled("Time")
    ax.set_xlabel(title + "; bars are at the likely values" * uncertain, fontsize=9)
    if scale.clock:
        label_dates(ax, scale, points)
    ax.grid(axis="x", color="#d8dce2" if scale.clock else "#e4e4e4", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)


def _legend(ax: "Axes", entries: Legend, *, lower: bool) -> None:
    from matplotlib.transforms import offset_copy

    columns = len(entries) if len(entries) <= 5 else 4
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-42 if lower else -32, units="points")
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    ax.legend(entries.values(), entries.keys(), ncols=columns, frameon=False, fontsize=8.5, **place)


def _name_rows(ax: "Axes", instance: Instance, factories: list[int], row_points: float) -> None:
    """Every machine where there is room, else the factories, or some of them."""
    titles = [f"F{name}" if name.isdigit() else label(name, 16) for name in instance.factory_names]
    firsts = [(index * factory_rows(instance), titles[factory]) for index, factory in enumerate(factories)]
    if row_points >= 6:
        names = {
            first + row: f"{title}  {label(name, 24)}"
            for first, title in firsts
            for row, name in enumerate([*instance.machine_names, *["due dates"] * (instance.due is not None)])
        }
    else:
        step = int(np.ceil(10 / (row_points * (instance.machines + 1))))
        names = {first + instance.machines / 2: title for first, title in firsts[::step]}
    ax.set_yticks(list(names), list(names.values()), fontsize=min(9, row_points) if row_points >= 6 else 9)


def _name_bars(ax: "Axes", instance: Instance, work: Work, rows: NDArray, per_unit: float, row_points: float) -> None:
    """Each job's name in the largest size that fits its bar. A long name is cut, and a short bar stays blank."""
    sizes = [size for size in (9, 7.5, 6) if size <= 0.55 * row_points]
    names = instance.job_names
    digits = max(3, sum(1 for _ in dropwhile(lambda letters: len(set(letters)) == 1, zip_longest(*names))))
    lengths, middles = (work.end - work.start) * per_unit, (work.start + work.end) / 2
    for at in zip(*np.nonzero(lengths >= 0.6 * sizes[-1]), strict=True):
        name, room = names[work.jobs[at[0]]], {size: int(lengths[at] / (0.68 * size)) for size in sizes}
        size = next((size for size in sizes if room[size] >= len(name)), sizes[-1])
        if text := _shortened(name, room[size], digits):
            y = rows[at] + (BAR_TOP + BAR_BOTTOM) / 2
            ax.text(middles[at], y, text, size=size, ha="center", va="center_baseline", in_layout=False)


def _shortened(name: str, room: int, digits: int) -> str:
    """Order numbers differ in their last digits."""
    if digits <= room < len(name) and name[-digits:].isdecimal():
        return "\N{HORIZONTAL ELLIPSIS}" * (room > digits) + name[-digits:]
    return label(name, room) if room >= min(len(name), 5) else ""
