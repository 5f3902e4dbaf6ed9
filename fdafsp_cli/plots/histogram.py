"""The histogram of a simulated objective."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fdafsp_cli.model.risk import Spread
from fdafsp_cli.model.timescale import Timescale
from fdafsp_cli.plots.date_axis import label_dates
from fdafsp_cli.plots.figure import label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Histogram(NamedTuple):
    """What a histogram shows."""

    spread: Spread
    noun: str
    scale: Timescale
    of_ends: bool  # whether its values are points in time, and not sums
    deadline: tuple[float, str] | None = None  # its time, and that in words

    def said(self, value: float) -> str:
        return self.scale.when(value) if self.of_ends else self.scale.length(value)


def save_histogram(path: str | PathLike[str], name: str, histogram: Histogram) -> Path:
    figure, spread = new_figure(9, 4.5), histogram.spread
    ax = figure.subplots()
    draw_histogram(ax, histogram, points=370)
    extremes = f"best case {histogram.said(spread.best_case)}, worst case {histogram.said(spread.worst_case)}"
    ax.set_title(f"{label(name, 40)}: {histogram.noun} in {len(spread.values):,} samples\n{extremes}", fontsize=11)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return save_figure(figure, path)


def draw_histogram(ax: "Axes", histogram: Histogram, points: float) -> None:
    """`points` is about the width of the axes."""
    spread, noun, scale, of_ends, deadline = histogram
    samples, least, most = len(spread.values), spread.values.min(), spread.values.max()
    if most - least <= 1e-12 * most:
        least, most = least - max(0.5, least / 100), most + max(0.5, most / 100)
    counts, edges = np.histogram(spread.values, bins=int(np.clip(samples**0.5, 11, 61)), range=(least, most))
    ax.bar(edges[:-1], 100 * counts / samples, np.diff(edges), align="edge", color="#8fb6d9", edgecolor="white", lw=0.4)
    for percent, title, style in ((50, "median", "-"), (90, "90th percentile", "--"), (95, "95th percentile", ":")):
        value = spread.percentile(percent)
        legend = f"{title} {histogram.said(spread.rounded(value))}"
        ax.axvline(value, color="#222222", linestyle=style, linewidth=1.1, label=legend)
    if deadline:
        (time, words), limits = deadline, ax.get_xlim()
        ax.axvline(time, color="#c62828", linewidth=2, label=f"deadline {words}: {spread.chance(time)} chance")
        if not 2 * least - most <= time <= 2 * most - least:
            ax.set_xlim(limits)  # a distant deadline would squeeze the bars into a line
    ax.set(xlabel=scale.titled(noun.capitalize()), ylabel="Share of samples (%)")
    ax.ticklabel_format(axis="x", useOffset=False)
    if of_ends and scale.clock:
        label_dates(ax, scale, points)
        ax.set_xlabel("End of all work, with closed hours left out")
    ax.spines[["top", "right"]].set_visible(False)
