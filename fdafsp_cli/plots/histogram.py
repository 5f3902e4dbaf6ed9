"""The histogram of a simulated objective."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Spread
from fdafsp_cli.plots.figure import label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save_histogram(
    path: str | PathLike[str], name: str, spread: Spread, objective: Objective, deadline: float | None
) -> Path:
    figure = new_figure(8, 4.5)
    draw_histogram(figure.subplots(), name, spread, objective, deadline)
    return save_figure(figure, path)


def draw_histogram(ax: "Axes", name: str, spread: Spread, objective: Objective, deadline: float | None) -> None:
    """The deadline is drawn only among makespans."""
    draws = len(spread.values)
    least, most = spread.values.min(), spread.values.max()
    if most - least <= 1e-12 * most:
        least, most = least - max(0.5, least / 100), most + max(0.5, most / 100)
    counts, edges = np.histogram(spread.values, bins=int(np.clip(draws**0.5, 11, 61)), range=(least, most))
    ax.bar(edges[:-1], 100 * counts / draws, np.diff(edges), align="edge", color="#8fb6d9", edgecolor="white", lw=0.4)
    for percent, title, style in ((50, "median", "-"), (90, "90th percentile", "--"), (95, "95th percentile", ":")):
        value = spread.percentile(percent)
        ax.axvline(value, color="#222222", linestyle=style, linewidth=1.1, label=f"{title} {spread.text(value)}")
    if deadline is not None and not objective.is_sum:
        limits = ax.get_xlim()
        legend = f"deadline {format_number(deadline)}: {spread.chance(deadline)} chance"
        ax.axvline(deadline, color="#c62828", linewidth=2, label=legend)
        if not 2 * least - most <= deadline <= 2 * most - least:
            ax.set_xlim(limits)  # a distant deadline would squeeze the bars into a line
    extremes = f"best case {format_number(spread.best_case)}, worst case {format_number(spread.worst_case)}"
    ax.set_title(f"{label(name, 40)}: {objective.noun} in {draws:,} draws\n{extremes}", fontsize=11)
    ax.set(xlabel=objective.noun.capitalize(), ylabel="Share of draws (%)")
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
