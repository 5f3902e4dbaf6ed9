"""Working hours, and the clock that converts between dates and the model's working time."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError

DAY = 86_400
UNIT_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}  # a day or a week of work has no fixed length
Shift = tuple[int, int]  # seconds from midnight of the day on which it starts; a night shift ends after DAY
_DAYS = range(2, date.max.toordinal() - 1)  # ordinals, of which 1 is a Monday
_EPOCH = date(1970, 1, 1).toordinal() * DAY


@dataclass(frozen=True)
class Calendar:
    """A day's shifts are in order, and none overlaps another. A date's shifts replace those of its weekday."""

    weekly: tuple[tuple[Shift, ...], ...]  # Monday first
    dated: tuple[tuple[date, tuple[Shift, ...]], ...] = ()

    @cached_property
    def _exceptions(self) -> dict[int, tuple[Shift, ...]]:
        return {day.toordinal(): shifts for day, shifts in sorted(self.dated)}

    @cached_property
    def _totals(self) -> tuple[list[int], list[int], list[int]]:
        """The seconds worked before each weekday; the exceptions' days, and what those before each add."""
        changes = (_length(shifts) - _length(self.weekly[(day - 1) % 7]) for day, shifts in self._exceptions.items())
        return [0, *accumulate(map(_length, self.weekly))], list(self._exceptions), [0, *accumulate(changes)]

    def shifts(self, day: int) -> tuple[Shift, ...]:
        """Those that start on a day, given as its ordinal."""
        return self._exceptions.get(day, self.weekly[(day - 1) % 7])

    def before(self, day: int) -> int:
        """The seconds of all shifts that start before a day, since the year 1."""
        week, days, changes = self._totals
        weeks, weekday = divmod(day - 1, 7)
        return weeks * week[7] + week[weekday] + changes[bisect_left(days, day)]

    def worked(self, moment: datetime) -> int:
        """The working seconds before a moment, since the year 1."""
        day, second = moment.toordinal(), moment.hour * 3600 + moment.minute * 60 + moment.second
        total = self.before(day - 1)
        for shifts, now in ((self.shifts(day - 1), second + DAY), (self.shifts(day), second)):
            total += sum(min(max(now - start, 0), end - start) for start, end in shifts)
        return total

    def day_of(self, worked: int) -> int | None:
        """The day whose shifts hold the working second that starts then; None if the calendar has ended."""
        at = bisect_left(_DAYS, worked + 1, key=lambda day: self.before(day + 1))
        return _DAYS[at] if at < len(_DAYS) else None

    def next_opening(self, moment: datetime) -> datetime:
        """The first start of a shift at or after a moment."""
        first = self.day_of(self.worked(moment))
        following = None if first is None else self.day_of(self.before(first + 1))
        for day in filter(None, (first, following)):
            for start, _ in self.shifts(day):
                if (opening := _moment(day, start)) >= moment:
                    return opening
        raise InputError(f"the calendar never opens after {moment:%Y-%m-%d %H:%M}; expected a weekday with hours")


@dataclass(frozen=True)
class Clock:
    """Working time is counted from `start`, in `unit`, and is negative before it."""

    calendar: Calendar
    start: datetime
    unit: str  # one of UNIT_SECONDS

    @cached_property
    def _origin(self) -> int:
        return self.calendar.worked(self.start)

    def working_time(self, moment: date, *, day_ends: bool = True) -> Fraction:
        """A date without an hour is the end of that day's work, or else its start."""
        if isinstance(moment, datetime):
            worked = self.calendar.worked(moment)
        else:
            worked = self.calendar.before(moment.toordinal() + day_ends)
        return Fraction(worked - self._origin, UNIT_SECONDS[self.unit])

    def end_of_day(self, day: date) -> datetime:
        """When the last shift that starts on a day ends. A closed day ends with its last minute."""
        shifts = self.calendar.shifts(day.toordinal())
        return _moment(day.toordinal(), shifts[-1][1]) if shifts else datetime.combine(day, time(23, 59))

    def moment(self, working_time: float, *, starts: bool = False) -> datetime:
        return self.moments([working_time], starts=starts)[0].item()

    def moments(self, working_times: ArrayLike, *, starts: bool = False) -> NDArray[np.datetime64]:
        """Dates, to the second. At closing time, what ends does so that day, and what `starts` does so the next."""
        seconds = np.rint(np.asarray(working_times, float) * UNIT_SECONDS[self.unit]).astype(np.int64)
        if not seconds.size:
            return seconds.astype("datetime64[s]")
        closing = (seconds != 0) & (not starts)  # nothing ends before the plan has started
        inside = self._origin + seconds - closing  # a working second that begins or ends at each
        periods = np.array(list(self._periods(int(inside.min()), int(inside.max()))))
        worked, openings, _ = periods.T
        at = np.searchsorted(worked, inside, "right") - 1
        return (openings[at] + inside - worked[at] + closing - _EPOCH).astype("datetime64[s]")

    def open_periods(self, until: float) -> Iterator[tuple[float, datetime, datetime]]:
        """Each shift from the start to a working time: the working time at which it opens, its opening and closing."""
        unit = UNIT_SECONDS[self.unit]
        last = self._origin + max(round(until * unit) - 1, 0)
        for worked, opening, closing in self._periods(self._origin, last):
            if worked <= last and worked + closing - opening > self._origin:
                yield (worked - self._origin) / unit, _moment(0, opening), _moment(0, closing)

    def _periods(self, first: int, last: int) -> Iterator[tuple[int, int, int]]:
        """The shifts around two counts of working seconds: the count at each opening, the opening and the closing."""
        first_day, last_day = self.calendar.day_of(first), self.calendar.day_of(last)
        if first < 0 or first_day is None or last_day is None:
            cure = "Add working hours, such as a row for Mon-Fri"
            raise InputError(f"the calendar has too few hours for this plan, from {self.start:%Y-%m-%d %H:%M}. {cure}")
        worked = self.calendar.before(first_day)
        for day in range(first_day, last_day + 1):
            for start, end in self.calendar.shifts(day):
                yield worked, day * DAY + start, day * DAY + end
                worked += end - start


def _length(shifts: tuple[Shift, ...]) -> int:
    return sum(end - start for start, end in shifts)


def _moment(day: int, second: int) -> datetime:
    return datetime.min + timedelta(day - 1, second)
