"""Plots that compare algorithms: boxes, curves over size or budget, and means with their intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, NullLocator
from numpy.typing import ArrayLike

from fdafsp_cli.plots.figure import label

# Okabe and Ito's colours, which colour-blind readers can tell apart, and five more. Markers do that in grey print.
# Twelve, because the published experiment `standard` has ten algorithms before a user adds any.
COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#999933", "#882255", "#000000", "#7b3fe4", "#f0145a", "#8c8c8c"),
)
_LINES = ("-", "--", ":", "-.")  # for each further twelve
_MARKERS = "osD^v<>PX*hp"
LONGEST_LABEL = 32
_STEPS, _MARKER_STEPS, _MARGIN = 240, 30, 1.3


def draw_boxes(ax: Axes, samples: Mapping[str, Sequence[float]], measure: str) -> None:
    """A horizontal box per algorithm, the first on top."""
    boxes = ax.boxplot(
        list(samples.values()),
        orientation="horizontal",
        widths=0.6,
        patch_artist=True,
        medianprops={"color": "black"},
        flierprops={"markersize": 3},
    )["boxes"]
    for place, box in enumerate(boxes):
        box.set_facecolor((_style(place)["color"], 0.55))
    ax.set_yticks(range(1, len(samples) + 1), [label(name, LONGEST_LABEL) for name in samples])
    ax.set_ylim(len(samples) + 0.5, 0.5)
    ax.set_xlabel(measure)
    ax.locator_params(axis="x", nbins=5)
    _tidy(ax, "x")


def draw_intervals(ax: Axes, means: Mapping[str, float], half_width: float, measure: str) -> None:
    """The means plot: the lowest on top, with a band that carries its interval past the others."""
    ranked = sorted(enumerate(means.items()), key=lambda entry: entry[1][1])
    lowest = min(means.values())
    ax.axvspan(lowest - half_width, lowest + half_width, color="0.93", zorder=0)
    for row, (place, (_, mean)) in enumerate(ranked):
        ax.errorbar(mean, row, xerr=half_width, capsize=4, markersize=5, **_style(place))
    ax.set_yticks(range(len(ranked)), [label(name, LONGEST_LABEL) for _, (name, _) in ranked])
    ax.set(ylim=(len(ranked) - 0.5, -0.5), xlabel=measure)
    _tidy(ax, "x")


def draw_curves(ax: Axes, x: ArrayLike, curves: Sequence[ArrayLike]) -> None:
    for place, curve in enumerate(curves):
        ax.plot(x, curve, linewidth=1.2, markersize=3.5, clip_on=False, **_style(place))
    ax.set_ylim(bottom=0)
    _tidy(ax, "y")


def draw_convergence(ax: Axes, percents: Sequence[float], curves: Sequence[ArrayLike]) -> None:
    """Deviations in percent along the budget. Both fall by orders of magnitude, so both axes are logarithmic."""
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=0.1, linscale=0.5)
    draw_curves(ax, percents, curves)
    ax.set_ylim(top=max(0.1, ax.get_ylim()[1]))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(NullLocator())


def draw_shares(ax: Axes, samples: Sequence[Sequence[float]], total: int) -> None:
    """For each sample of positive amounts, the percent of `total` that are at most x, on a logarithmic axis."""
    amounts = np.concatenate(samples)
    x = np.geomspace(10 ** np.floor(np.log10(amounts.min() / _MARGIN)), amounts.max() * _MARGIN, _STEPS)
    for place, sample in enumerate(samples):
        shares = 100 * np.searchsorted(np.sort(sample), x, side="right") / total
        markers = (_STEPS - 1 - 3 * place) % _MARKER_STEPS, _MARKER_STEPS  # staggered, so equal curves both show
        style: dict[str, Any] = _style(place) | {"markevery": markers, "drawstyle": "steps-post"}
        ax.plot(x, shares, linewidth=1.2, markersize=3.5, clip_on=False, **style)
    ax.set(xscale="log", xlim=(x[0], x[-1]), ylim=(0, 100))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    _tidy(ax, "y")


def add_legend(figure: Figure, names: Sequence[str]) -> None:
    """Names the curves of the first panel, whose styles all panels share."""
    labels = [label(name, LONGEST_LABEL) for name in names]
    figure.legend(figure.axes[0].get_lines(), labels, loc="outside right upper", frameon=False)


def _style(place: int) -> dict[str, Any]:
    turn, at = divmod(place, len(COLOURS))
    return {
        "color": COLOURS[at],
        "marker": _MARKERS[(at + turn) % len(_MARKERS)],
        "linestyle": _LINES[turn % len(_LINES)],
    }


def _tidy(ax: Axes, grid: Any) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis=grid, color="0.9")
    ax.set_axisbelow(True)
