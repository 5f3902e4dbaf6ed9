"""The histogram of simulated makespans."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.risk import Risk
from fdafsp_cli.plots.figure import label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save_histogram(path: str | PathLike[str], name: str, risk: Risk, deadline: float | None) -> Path:
    figure = new_figure(8, 4.5)
    draw_histogram(figure.subplots(), name, risk, deadline)
    return save_figure(figure, path)


def draw_histogram(ax: "Axes", name: str, risk: Risk, deadline: float | None) -> None:
    draws = len(risk.makespans)
    least, most = risk.makespans.min(), risk.makespans.max()
    if most - least <= 1e-12 * most:
        least, most = least - max(0.5, least / 100), most + max(0.5, most / 100)
    counts, edges = np.histogram(risk.makespans, bins=int(np.clip(draws**0.5, 11, 61)), range=(least, most))
    ax.bar(edges[:-1], 100 * counts / draws, np.diff(edges), align="edge", color="#8fb6d9", edgecolor="white", lw=0.4)
    for percent, title, style in ((50, "median", "-"), (90, "90th percentile", "--"), (95, "95th percentile", ":")):
        value = risk.percentile(percent)
        ax.axvline(value, color="#222222", linestyle=style, linewidth=1.1, label=f"{title} {risk.text(value)}")
    if deadline is not None:
        limits = ax.get_xlim()
        legend = f"deadline {format_number(deadline)}: {risk.chance_text(deadline)} chance"
        ax.axvline(deadline, color="#c62828", linewidth=2, label=legend)
        if not 2 * least - most <= deadline <= 2 * most - least:
            ax.set_xlim(limits)  # a distant deadline would squeeze the bars into a line
    extremes = f"best case {format_number(risk.best_case)}, worst case {format_number(risk.worst_case)}"
    ax.set_title(f"{label(name, 40)}: makespan in {draws:,} draws\n{extremes}", fontsize=11)
    ax.set(xlabel="Makespan", ylabel="Share of draws (%)")
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
