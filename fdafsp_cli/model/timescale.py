"""The model's times as people say them: with their unit, and as dates where there is a calendar."""

import math
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.calendar import UNIT_SECONDS, Clock
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.instance import Instance

_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h"}
_YEARS = (-100, 500)  # from the start, in which times have dates
_SECONDS_MATTER = 600  # in a length of time up to this many


@dataclass(frozen=True)
class Timescale:
    unit: str | None = None
    clock: Clock | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        clock = instance.context.clock
        return cls(clock.unit if clock else instance.context.unit, clock)

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.unit or "", self.unit or "")

    def titled(self, title: str) -> str:
        """The title of a column or an axis of numbers, such as `Lateness (min)`."""
        return f"{title} ({self.symbol})" if self.unit else title

    def seconds(self, amount: float) -> float:
        """A length as it is said: rounded up to the minute, unless it is short."""
        seconds = amount * UNIT_SECONDS[self.unit or ""]
        if seconds < 60:
            return float(f"{seconds:.3g}")
        step = 1 if seconds < _SECONDS_MATTER else 60
        return step * math.ceil(round(seconds / step, 3))

    def length(self, amount: float) -> str:
        """Such as `2 h 10 min`. Days of work differ in length, so hours are the largest unit."""
        if self.unit not in UNIT_SECONDS:
            return f"{format_number(amount)} {self.symbol}".strip()
        seconds = self.seconds(abs(amount))
        if seconds < 60:
            words = f"{format_number(seconds)} s" if seconds else f"0 {self.symbol}"
        else:
            minutes, rest = divmod(int(seconds), 60)
            parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
            words = " ".join(f"{count:,} {symbol}" for count, symbol in parts if count)
        return "-" * (amount < 0) + words

    @cached_property
    def _dated(self) -> tuple[float, float]:
        """The working times that have dates: a calendar may end, and a due date may be absurdly far."""
        assert self.clock
        years = (min(max(self.clock.start.year + step, 2), 9998) for step in _YEARS)
        first, last = (float(self.clock.working_time(datetime(year, 1, 1))) for year in years)
        return first, last

    def check_end(self, end: float) -> None:
        """Refuses a plan whose end has no date."""
        if self.clock and end > self._dated[1]:
            found = f"the plan needs {self.length(end)}, and the calendar has only {self.length(self._dated[1])}"
            cure = "Add working hours, such as a row for Mon-Fri, or check the unit of the times"
            raise InputError(f"{found} in the next {_YEARS[1]} years. {cure}")

    def dates(self, times: ArrayLike, *, starts: bool = False) -> list[datetime | None]:
        """Rounded up to the minute. None for NaN, for a time that has no date, and without a calendar."""
        times = np.asarray(times, float)
        found = np.full(times.shape, "NaT", "datetime64[m]")
        if self.clock:
            first, last = self._dated
            known = (times < last) & (times >= first) if starts else (times <= last) & ((times > first) | (times == 0))
            found[known] = self.clock.moments(times[known], starts=starts) + np.timedelta64(59, "s")
        return found.tolist()

    def points(self, times: ArrayLike, *, starts: bool = False) -> list[Any]:
        """Points in time for a table: dates if there is a calendar, and otherwise the numbers. None for NaN."""
        if self.clock:
            return self.dates(times, starts=starts)
        return [None if math.isnan(time) else time for time in np.asarray(times, float).tolist()]

    def when(self, time: float, *, starts: bool = False) -> str:
        """A point in time in a sentence."""
        moment = self.dates([time], starts=starts)[0]
        return self.date_text(moment) if moment else f"{format_number(time)} {self.symbol}".strip()

    def date_text(self, moment: date, *, year: bool = False) -> str:
        """Such as `Fri 8 Jan 16:30`. The year is left out if it is that of the start."""
        year = year or not self.clock or moment.year != self.clock.start.year
        day = _day_text(moment.toordinal(), year)
        return f"{day} {moment.hour:02}:{moment.minute:02}" if isinstance(moment, datetime) else day

    def shifts(self, until: float) -> list[tuple[float, datetime, datetime]]:
        """From the start to a working time: the working time at which each opens, its opening and its closing."""
        return list(self.clock.open_periods(min(until, self._dated[1]))) if self.clock else []

    def days(self, until: float) -> tuple[NDArray[np.float64], list[date]]:
        """The working time at which each day of work opens, and its date. A night shift is its first day's."""
        opens: dict[date, float] = {}
        for time, opening, _ in self.shifts(until):
            opens.setdefault(opening.date(), time)
        return np.array(list(opens.values())), list(opens)


@lru_cache(maxsize=4096)
def _day_text(ordinal: int, year: bool) -> str:
    day = date.fromordinal(ordinal)
    return f"{day:%a} {day.day} {day:%b}{f' {day.year}' * year}"
