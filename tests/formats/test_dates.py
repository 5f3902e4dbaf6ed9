import random
import re
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.values.dates import DateReader, is_date, looks_like_coded_date, parse_date, start_moment
from fdafsp_cli.formats.sheets.cell_kinds import EPOCH_1904, cell_of
from fdafsp_cli.model.calendar import Calendar

FRIDAY, AT_THREE = date(2027, 1, 8), datetime(2027, 1, 8, 15)


def read(*cells):
    return list(map(DateReader(cells).read, cells))


@pytest.mark.parametrize(
    "text",
    re.split(
        "[|]",
        "2027-01-08|2027/1/8|20270108|08.01.2027|8. 1. 2027|8 Jan 2027|08-JAN-27|8th of January 2027|Jan 8, 2027|"
        "08JAN2027|Friday, January 8th, 2027|Fri 01/08/2027|8. Januar 2027|8 de enero de 2027|"
        "2027年1月8日|'2027-01-08",
    ),
)
def test_the_usual_spellings_of_a_day_and_an_hour(text):
    assert read(text) == [FRIDAY]
    assert read(*(f"{text} {hour}" for hour in ("15:00", "3:00 PM", "3pm", "15:00:00.000"))) == [AT_THREE] * 4


def test_cells_of_workbooks_and_frames():
    days = [cell_of(46395, "d-mmm"), cell_of(44933, "d-mmm", EPOCH_1904), cell_of(pd.Timestamp(FRIDAY))]
    assert read(*days, cell_of(np.datetime64("2027-01-08", "ns"))) == [FRIDAY] * 4
    assert read(cell_of(46395.62499999, "yyyy-mm-dd hh:mm"), cell_of(AT_THREE)) == [AT_THREE] * 2


@pytest.mark.parametrize("layout", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m-%d-%y", "%d-%m-%Y", "%y-%m-%d", "%d.%m.%y"])
def test_a_column_is_read_rightly_or_refused(layout):
    rng, outcomes = random.Random(layout), set()
    for _ in range(150):
        days = [FRIDAY + timedelta(rng.randrange(300)) for _ in range(rng.randint(1, 4))]
        try:
            assert read(*(day.strftime(layout) for day in days)) == days
            outcomes.add("read")
        except InputError as error:
            assert "could be" in str(error)
            outcomes.add("refused")
    assert "read" in outcomes or layout == "%y-%m-%d"
    assert "refused" in outcomes or "." in layout


def test_another_column_may_settle_the_order():
    assert DateReader(["01/08/2027"], ["01/13/2027"]).read("01/08/2027") == FRIDAY


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/08/2027", "02/08/2027"], "could be 8 January 2027 or 1 August 2027; write 2027-01-08 or 2027-08-01"),
        (["13/01/2027", "01/13/2027", "01/08/2027"], "some have the day first"),
        (["8 Jan"], "no year"),
        (["8 Jan 15:00"], "no year"),
        (["2027-02-30"], "no such day"),
        (["Mon 2027-01-08"], "no such day"),
        (["2027-01-08 25:00"], "no hour of the day"),
        (["2027-01-08T15:00Z"], "time zone"),
        ([cell_of(AT_THREE.replace(tzinfo=UTC))], "time zone"),
        (["9999-12-31"], "leave the cell empty"),
        (["46395"], "number for 2027-01-08"),
        ([cell_of(0.5, "h:mm AM/PM")], "no day"),
        (["ASAP"], "expected a date"),
    ],
)
def test_a_doubtful_date_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(*cells)


def test_midnight_is_an_hour_unless_every_date_has_it():
    assert read("2027-01-08 00:00", "2027-01-07 24:00", "2027-01-08T15:00")[:2] == [datetime(2027, 1, 8)] * 2
    reader = DateReader(["2027-01-08 00:00:00", "2027-01-09 00:00:00", ""])
    assert (reader.read("2027-01-08 00:00:00"), "00:00" in reader.doubt) == (FRIDAY, True)
    assert parse_date("2027-01-08T00:00") == datetime(2027, 1, 8)


def test_numbers_that_may_be_dates():
    assert all("2027-01-12" in looks_like_coded_date(cell) for cell in ("46399", "270112", "12012027", "1799712000"))
    assert not any(looks_like_coded_date(cell) or is_date(cell) for cell in ("480", "1.5", "10000", "999999", "Mayer"))


def test_a_start_without_an_hour_is_the_next_opening():
    calendar = Calendar((((8 * 3600, 16 * 3600),),) * 5 + ((), ()))
    assert start_moment("2027-01-09", calendar) == datetime(2027, 1, 11, 8)
    assert start_moment(pd.Timestamp(AT_THREE), calendar) == AT_THREE
    with pytest.raises(InputError, match=r"--start: .* could be"):
        start_moment("01/08/2027", calendar)
