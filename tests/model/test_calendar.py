import random
from datetime import date, datetime, time, timedelta

import pytest

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.calendar import Calendar, Clock

MINUTE, HOUR = timedelta(minutes=1), 3600
FIRST = date(2027, 1, 4)
DAY_PATTERNS = [[], [(8, 16)], [(8, 12), (13, 17)], [(6, 14), (14, 22), (22, 30)], [(22, 30)], [(7.5, 9), (16, 24)]]
OFFICE = ((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR))
WEEK = Calendar((OFFICE,) * 5 + ((), ()), ((date(2027, 1, 11), ()),))


def random_calendar(rng):
    def shifts(patterns=DAY_PATTERNS):
        return tuple((int(start * HOUR), int(end * HOUR)) for start, end in rng.choice(patterns))

    weekly = [shifts(DAY_PATTERNS[1:]), *(shifts() for _ in range(6))]
    rng.shuffle(weekly)
    return Calendar(tuple(weekly), tuple((FIRST + timedelta(day), shifts()) for day in rng.sample(range(21), 4)))


def open_minutes(calendar):
    """Each working minute of seven weeks, with the day on which its shift started."""
    for day in (FIRST + timedelta(offset) for offset in range(-14, 35)):
        for start, end in dict(calendar.dated).get(day, calendar.weekly[day.weekday()]):
            for minute in range(start // 60, end // 60):
                yield datetime.combine(day, time()) + minute * MINUTE, day


@pytest.mark.parametrize("seed", range(25))
def test_the_clock_agrees_with_one_that_counts_minutes(seed):
    rng = random.Random(seed)
    calendar = random_calendar(rng)
    minutes, days = zip(*open_minutes(calendar), strict=True)
    open_ = set(minutes)
    closings = [minute + MINUTE for minute in minutes if minute + MINUTE not in open_]
    near = [moment for moment in closings if FIRST <= moment.date() < FIRST + timedelta(21)]
    anytime = [datetime.combine(FIRST, time()) + rng.randrange(21 * 1440) * MINUTE for _ in range(8)]
    start = rng.choice(near if seed % 2 and near else anytime)
    clock, gone = Clock(calendar, start, "minutes"), sum(minute < start for minute in minutes)

    for moment in [*near[:8], *anytime]:
        assert clock.working_time(moment) == sum(minute < moment for minute in minutes) - gone
    for day in (FIRST + timedelta(offset) for offset in rng.sample(range(21), 5)):
        assert clock.working_time(day) == sum(each <= day for each in days) - gone
        assert clock.working_time(day, day_ends=False) == sum(each < day for each in days) - gone
        assert clock.working_time(clock.end_of_day(day)) == clock.working_time(day)
    ahead = minutes[gone:]
    assert clock.moments(range(len(ahead)), starts=True).tolist() == list(ahead)
    assert clock.moments(range(1, len(ahead) + 1)).tolist() == [minute + MINUTE for minute in ahead]
    assert clock.moment(0) == ahead[0]
    opened = [max(opening, ahead[0]) for _, opening, _ in clock.open_periods(600)]
    assert opened == [ahead[max(0, round(at))] for at, _, _ in clock.open_periods(600)]
    assert opened[0] == ahead[0] and opened[-1] <= ahead[599]


def test_the_worked_week():
    clock = Clock(WEEK, datetime(2027, 1, 8, 8), "minutes")
    assert [f"{clock.moment(end):%a %d %H:%M}" for end in (450, 480, 555)] == [
        *("Fri 08 16:30", "Fri 08 17:00", "Tue 12 09:15")
    ]
    assert Clock(WEEK, clock.start, "hours").working_time(date(2027, 1, 12)) == 16
    assert WEEK.next_opening(datetime(2027, 1, 8, 8)) == datetime(2027, 1, 8, 8)
    assert WEEK.next_opening(datetime(2027, 1, 8, 9)) == datetime(2027, 1, 8, 13)
    assert WEEK.next_opening(datetime(2027, 1, 8, 14)) == datetime(2027, 1, 12, 8)


def test_a_calendar_that_runs_out_is_named():
    calendar = Calendar(((),) * 7, ((FIRST, OFFICE),))
    clock = Clock(calendar, datetime(2027, 1, 4, 8), "hours")
    assert clock.moment(8) == datetime(2027, 1, 4, 17)
    with pytest.raises(InputError, match="too few hours"):
        clock.moment(8.5)
    with pytest.raises(InputError, match="never opens"):
        calendar.next_opening(datetime(2027, 1, 5))
