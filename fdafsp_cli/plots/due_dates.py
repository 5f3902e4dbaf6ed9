"""Due dates on the Gantt chart: a diamond under the assembly row, tied to the end of its job."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.plots.figure import MANY_SHAPES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LATE = "#c62828"
_INK, _TIE = "#222222", "#8a8a8a"
_MOST_STRETCH = 1.25  # of the time axis, to take in due dates after the last job
_DROP = 0.64  # from the foot of an assembly bar to the middle of the next row


def with_due_dates(horizon: float, deliveries: Sequence[Delivery]) -> float:
    """The end of a time axis that also shows the due dates near it."""
    return max([horizon, *(each.due for each in deliveries if each.due and each.due <= _MOST_STRETCH * horizon)])


def draw_due_dates(
    ax: "Axes", deliveries: Sequence[Delivery], feet: NDArray, colours: NDArray, row_points: float
) -> dict[str, Any]:
    """A due date beyond the axis is an arrowhead at its edge. Returns entries for the legend."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    due = np.array([each.due for each in deliveries], float)
    late, ends = np.array([each.late for each in deliveries]), np.array([each.completion.likely for each in deliveries])
    places, rows = np.clip(due, *ax.get_xlim()), feet + _DROP
    crowded = len(deliveries) > 25 * len(set(feet))
    many = len(deliveries) > MANY_SHAPES
    size = min(3.5 if crowded else 6, row_points / 2.5)
    for chosen, colour, width in ((~late & ~np.isnan(due), _TIE, 0.5), (late, LATE, 1.1)):
        ties: Any = np.array([(ends, feet), (places, rows)]).transpose(2, 0, 1)[chosen]
        lines = LineCollection(ties, colors=colour, linewidths=width * size / 6, rasterized=many, in_layout=False)
        ax.add_collection(lines, autolim=False)
    faces = np.where(late[:, None], to_rgba(LATE), colours)
    for marker, chosen in (("D", due == places), ("<", due < places), (">", due > places)):
        style: dict[str, Any] = {"edgecolors": _INK, "linewidths": size / 15, "clip_on": False, "zorder": 3}
        style["rasterized"] = many
        ax.scatter(places[chosen], rows[chosen], size**2, faces[chosen], marker=marker, in_layout=False, **style)

    def diamond(face: str) -> Line2D:
        return Line2D([], [], linestyle="", marker="D", markersize=6, mfc=face, mec=_INK, mew=0.4)

    missed = {"due date missed": diamond(LATE), "late job": Patch(facecolor="none", edgecolor=LATE, linewidth=1.6)}
    return {"due date, tied to its job": diamond("#80b1d3"), **(missed if late.any() else {})}
