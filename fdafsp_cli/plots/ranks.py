"""The critical-difference diagram (Demšar 2006)."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from fdafsp_cli.plots.comparison import LONGEST_LABEL
from fdafsp_cli.plots.figure import label

_BAR_STEP = 0.45  # in rows of names
_MOST_TICKS = 20


def draw_ranks(ax: Axes, ranks: Mapping[str, float], groups: Sequence[range], difference: float) -> None:
    """`ranks` ascend, and each of `groups` has the places of those that a bar joins. The axis lies at height 0."""
    count, values = len(ranks), list(ranks.values())
    margin, left_rows, top = 0.03 * (count - 1), math.ceil(count / 2), 0.7 + _BAR_STEP * len(groups)
    ax.plot([1, count], [0, 0], color="black", linewidth=1)
    for tick in range(1, count + 1, math.ceil(count / _MOST_TICKS)):
        ax.plot([tick, tick], [0, -0.2], color="black", linewidth=1)
        ax.text(tick, -0.3, str(tick), ha="center", va="bottom")
    if 1 + difference <= count:
        ax.plot([1, 1 + difference], [-1.5, -1.5], color="black", linewidth=1, marker="|")
        ax.text(1 + difference / 2, -1.7, f"CD = {difference:.2f}", ha="center", va="bottom")
    else:
        ax.text((1 + count) / 2, -1.7, f"CD = {difference:.2f}, longer than the axis", ha="center", va="bottom")
    for place, (name, rank) in enumerate(ranks.items()):
        left = place < left_rows
        end, height = (1 - margin, top + place) if left else (count + margin, top + count - 1 - place)
        ax.plot([rank, rank, end], [0, height, height], color="0.35", linewidth=0.8, clip_on=False)
        text = f"{label(name, LONGEST_LABEL)} ({rank:.2f})"
        ax.text(end + margin / 3 * (-1 if left else 1), height, text, ha="right" if left else "left", va="center")
    for row, group in enumerate(groups, 1):
        ends = [values[group[0]] - margin / 4, values[group[-1]] + margin / 4]
        ax.plot(ends, [_BAR_STEP * row] * 2, color="black", linewidth=3, solid_capstyle="butt")
    ax.set(xlim=(1 - margin, count + margin), ylim=(top + left_rows - 0.5, -2.5))
    ax.set_axis_off()
