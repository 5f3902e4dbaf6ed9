"""The main-effects plot of a Taguchi study."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fdafsp_cli.plots.figure import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_effect(ax: "Axes", parameter: str, levels: Sequence[str], means: Sequence[float], best: int) -> None:
    """One parameter's mean response by level. The dashed line is their mean, and the ring is at level `best`."""
    ax.axhline(sum(means) / len(means), color="0.6", linestyle="--", linewidth=0.8)
    ax.plot(means, marker="o", color="#0072b2")
    ax.plot(best, means[best], marker="o", markersize=13, markerfacecolor="none", color="#d55e00", markeredgewidth=1.5)
    ax.set_xticks(range(len(levels)), [label(level, 32 // len(levels)) for level in levels])
    ax.set_xlabel(label(parameter, 28))
    ax.margins(0.15)
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.spines[["top", "right"]].set_visible(False)
