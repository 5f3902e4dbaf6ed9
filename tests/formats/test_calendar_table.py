import random
import re
from datetime import date, time, timedelta

import pandas as pd
import pytest
from planning import book, noted, saved, table

from fdafsp_cli import InputError, read_instance
from fdafsp_cli.formats.plans.tables.calendar import calendar_text, read_calendar
from fdafsp_cli.formats.plans.values.dates import WEEKDAYS

OFFICE = "Mon-Fri 08:00-16:30; 2027-01-11 closed"


def read(folder, content, hours=()):
    """The calendar as text, and its warnings."""
    given = content if isinstance(content, pd.DataFrame) else saved(folder, content, "calendar")
    plan = saved(folder, table("job,machine,setup (min),time (min)"))
    instance, _ = noted(read_instance, plan, 1, tables=[given], start="2027-01-08T08:00", hours=hours)
    return calendar_text(instance.context.clock.calendar), "".join(instance.context.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "day,start,end\nMon-Fri,08:00,16:30\n2027-01-11,,",
        "Weekday;From;To\nMo\u2013Fr;8;16.30\nSa, So;-;-\n11.01.2027;closed;",
        "day,start,end\nMonday to Wednesday,8:00 AM,4:30 PM\nthu/FRI,0800,1630\n11 Jan 2027 to 11 Jan 2027,,",
        book([["day", "start", "end"], ["weekdays", time(8), time(16, 30)], [date(2027, 1, 11)]]),
        pd.DataFrame(
            {"start": [timedelta(hours=8), None], "end": [time(16, 30), None]},
            pd.Index(["Mon-Fri", pd.Timestamp("2027-01-11")], name="day"),
        ),
    ],
    ids=lambda _: "",
)
def test_spellings_of_one_calendar(tmp_path, content):
    assert read(tmp_path, content) == (OFFICE, "")


def test_cells_shown_with_pm_or_as_midnight(tmp_path):
    made = book([["day", "start", "end"], ["Sun-Mon", 2 / 3, 1]])
    made.active["B2"].number_format, made.active["C2"].number_format = "h:mm AM/PM", "h:mm"
    assert read(tmp_path, made) == ("Mon 16:00-24:00; Sun 16:00-24:00", "")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Mon-Fri,08:00,12:00\nWed,11:00,17:00", "cell B3 (start): the shifts Wed 08:00-12:00 (row 2) and Wed 11:00"),
        ("Sun,22:00,06:00\nMon,05:00,13:00", "Sun 22:00-06:00 (row 2) and Mon 05:00-13:00 (row 3) overlap; change"),
        ("Mon-Fri,22:00,06:00\n2027-01-09,05:00,12:00", "2027-01-08 22:00-06:00 (row 2) and 2027-01-09 05:00"),
        ("Mon-Fri,,\n2027-01-11,,", "never opens"),
        ("Mon-Fri,08:00,16:00\nFri,,", "cell A3 (day): found Fri closed in row 3, but open in row 2"),
        ("Mon-Fri,08:00,", "cell C2 (end): found nothing; expected a time of day"),
        ("Mon-Fri,8.5,16", "cell B2 (start): found '8.5'"),
        ("Mon-Fri,0.25,0.75", "cell B2 (start): found '0.25'"),
        ("Mon-Fri,00:00,00:00", "all day or nothing"),
        ("Mon-Fir,08:00,16:00", "cell A2 (day): found 'Mon-Fir'; expected a weekday"),
        ("Mon,08:00,16:00\n,17:00,18:00", "cell A3 (day): found nothing"),
        ("Mon,08:00,16:00\n01/11/2027,,", "cell A3 (day): found '01/11/2027', which could be 11 January"),
        ("Mon,08:00,16:00\n2027-01-11 12:00,,", "put the hours under start and end"),
    ],
    ids=lambda _: "",
)
def test_unclear_calendars_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=rf"calendar\.csv.*{re.escape(message)}"):
        read(tmp_path, f"day,start,end\n{rows}")


def test_nine_to_five_is_doubted(tmp_path):
    assert "24-hour clock" in read(tmp_path, "day,start,end\nMon-Fri,9:00,5:00")[1]


def test_hours_replace_the_days_that_they_name(tmp_path):
    assert read(tmp_path, "day,start,end\n2027-01-11,,", "Mon-Fri 08:00-16:30") == (OFFICE, "")
    assert read(tmp_path, "day,start,end\nMon-Fri,8,16:30", "2027-01-11 closed") == (OFFICE, "")
    text, said = read(tmp_path, "day,start,end\nMon-Fri,8,16", "Fri 8-12")
    assert text == "Mon-Thu 08:00-16:00; Fri 08:00-12:00"
    assert "only for its days" in said


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ("08:00-16:00", "expected days"),
        ("Mon-Fri", "expected days"),
        ("Mon 8-25", "'25'"),
        ("Sun closed", "never opens"),
    ],
)
def test_unclear_hours_are_refused(hours, message):
    with pytest.raises(InputError, match=f'--hours "{hours}": .*{message}'):
        read_calendar(None, [hours])


@pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")
def test_shifts_are_refused_exactly_if_an_hour_is_worked_twice():
    rng, monday, refused = random.Random(1), date(2027, 1, 4), 0
    for _ in range(400):
        days = [*WEEKDAYS, *(str(monday + timedelta(rng.randrange(7, 14))) for _ in range(7))]
        rows = [(rng.choice(days), rng.randrange(24), rng.randint(1, 16)) for _ in range(rng.randint(1, 7))]
        worked = []
        for count in range(28):
            named = str(monday + timedelta(count))
            own = [row for row in rows if row[0] == named] or [row for row in rows if row[0] == WEEKDAYS[count % 7]]
            worked += [24 * count + hour for _, start, length in own for hour in range(start, start + length)]
        hours = [f"{day} {start}:00-{(start + length) % 24}:00" for day, start, length in rows]
        if len(set(worked)) < len(worked):
            refused += 1
            with pytest.raises(InputError, match="overlap"):
                read_calendar(None, hours)
        else:
            calendar, first = read_calendar(None, hours), monday.toordinal()
            assert calendar.before(first + 28) - calendar.before(first) == 3600 * len(worked)
            assert read_calendar(None, [calendar_text(calendar)]) == calendar
    assert 50 < refused < 350
