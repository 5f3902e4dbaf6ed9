"""Plans with a calendar, built without a reader."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.model.calendar import Calendar, Clock
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import simulate

HOUR = 3600
OFFICE = Calendar((((8 * HOUR, 12 * HOUR), (13 * HOUR, 17 * HOUR)),) * 5 + ((), ()), ((date(2027, 1, 11), ()),))
CLOCK = Clock(OFFICE, datetime(2027, 1, 8, 8), "minutes")


def worked_week(spread=(1, 1, 1), **context):
    """Three orders, which end at 450, 610 and 785: Friday 8th 16:30, and Tuesday 12th 10:10 and 14:05."""
    setup = np.array([[10, 10, 5], [10, 0, 5], [10, 10, 5]])[..., None] * np.ones(3)
    time = np.array([[240, 160, 200], [150, 0, 100], [120, 80, 100]])[..., None] * np.array(spread)
    instance = Instance.from_times(
        "week",
        1,
        setup,
        time,
        "ABC",
        ("Lathe", "Mill", "assembly"),
        due=[480, 480, 960],
        factory_names=["North"],
        release=[0, 360, 0],
        changeover=[[0, 30], [45, 0]],
        family=[0, 1, 0],
        started=[[0]],
    )
    details = ("Product", ("Pump", "Valve", "Pump")), ("Quantity", ("40", "50", "20")), ("Customer", ("X", "007", "X"))
    return replace(instance, context=Context(**{"unit": "minutes", "clock": CLOCK, "details": details} | context))


def planned(instance, schedule=((0, 1, 2),), objective=Objective.TARDINESS, deadline=None):
    risk = simulate(instance, schedule, 2000, 1, objective)
    return Plan(instance, schedule, MaxRule.RANK, objective, risk, deadline), risk
