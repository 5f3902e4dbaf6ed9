"""An axis of working time that is labelled with dates. Closed time is folded away, so days follow without gaps."""

from bisect import bisect
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING

from fdafsp_cli.model.calendar import UNIT_SECONDS
from fdafsp_cli.model.timescale import Timescale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DATE_POINTS, _HOUR_POINTS, _LETTER_POINTS = 62, 34, 6.2  # the room that a label needs
_HOUR_STEPS = (1, 5, 15, 30, 60, 120, 180, 240, 360, 720)  # in minutes
_PERIODS: tuple[Callable[[date], object], ...] = (  # days, weeks, months and years
    lambda day: day,
    lambda day: day.isocalendar()[:2],
    lambda day: (day.year, day.month),
    lambda day: day.year,
)


def label_dates(ax: "Axes", scale: Timescale, points: float) -> None:
    """Shades every other day, or week if days are too many. The axis has its limits, and is `points` long."""
    left, right = ax.get_xlim()
    per_unit, (opens, days) = points / (right - left), scale.days(right)
    shown = [(max(time, left, 0), day) for time, day in zip(opens.tolist(), days, strict=True)]
    shown = shown[max(bisect(opens, left) - 1, 0) :]
    for period in _PERIODS:
        firsts = list({period(day): (time, day) for time, day in reversed(shown)}.values())[::-1]
        if len(firsts) * _DATE_POINTS <= 2.5 * points:
            break
    for (start, _), (end, _) in list(pairwise([*firsts, (right, None)]))[1::2]:
        ax.axvspan(start, end, color="#f0f2f5", linewidth=0, zorder=0)
    dates = {time: scale.date_text(day) for time, day in firsts}
    dates = _spaced(dates, _LETTER_POINTS * max(map(len, dates.values()), default=0) / per_unit, right)
    hours = dict(_hours(scale, left, right, per_unit))
    ax.xaxis.remove_overlapping_locs = False
    ax.set_xticks(list(dates), list(dates.values()), ha="left", fontsize=9, fontweight="bold")
    ax.set_xticks(list(hours), list(hours.values()), minor=True, ha="left", fontsize=8)
    ax.tick_params(axis="x", which="major", length=4, pad=14 if hours else 3)
    ax.set_xlim(left, right)


def _spaced(labels: dict[float, str], room: float, right: float) -> dict[float, str]:
    """Those that neither touch the one before nor stand far past the axis."""
    kept: dict[float, str] = {}
    for time, text in labels.items():
        if time + room / 2 <= right and (not kept or time - next(reversed(kept)) >= room):
            kept[time] = text
    return kept


def _hours(scale: Timescale, left: float, right: float, per_unit: float) -> Iterator[tuple[float, str]]:
    """Each opening and the round hours after it, where there is room."""
    unit = timedelta(seconds=UNIT_SECONDS[scale.unit or ""])
    steps = (timedelta(minutes=minutes) for minutes in _HOUR_STEPS)
    step = next((each for each in steps if each / unit * per_unit >= _HOUR_POINTS), None)
    shifts = scale.shifts(right)
    if not step or not shifts or step > max(closing - opening for _, opening, closing in shifts) / 2:
        return
    room = _HOUR_POINTS / per_unit
    for time, opening, closing in shifts:
        midnight, labels = datetime.combine(opening, datetime.min.time()), {}
        moment = opening + max(0, max(left, 0) - time) * unit
        while moment < closing and (at := time + (moment - opening) / unit) < right:
            labels[at] = f"{moment:%H:%M}"
            moment = midnight + ((moment - midnight) // step + 1) * step
        yield from _spaced(labels, room, min(right, time + (closing - opening) / unit - 0.4 * room)).items()
