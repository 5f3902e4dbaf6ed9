"""Changeovers, release dates and started jobs, against the recurrence as docs/problem.md states it."""

import dataclasses
import pickle
import random

import numpy as np
import pytest
from support import all_schedules, constrained_instance

from fdafsp_cli import InputError, Instance, makespan, objective_value
from fdafsp_cli.model.decoder import job_ends, timetable
from fdafsp_cli.model.fuzzy import MaxRule, fuzzy_max
from fdafsp_cli.model.risk import simulate


def crisp(rows):
    return np.array(rows)[..., None].repeat(3, axis=-1)


def week(**changes):
    """Two orders of pumps and one of valves, which skip the mill."""
    setup, time = [[10, 10, 5], [10, 0, 5], [10, 10, 5]], [[240, 160, 200], [150, 0, 100], [120, 80, 100]]
    options = {"release": [0, 360, 0], "changeover": [[0, 30], [45, 0]], "family": [0, 1, 0], "started": [[0]]}
    return Instance.from_times("week", 1, crisp(setup), crisp(time), "ABC", due=[480, 480, 960], **options | changes)


def stated_ends(instance, schedule, rule):
    ends = {}
    for factory, sequence in enumerate(schedule):
        free, last = np.zeros((instance.machines + 1, 3), int), [-1] * (instance.machines + 1)
        for job in sequence:
            waits = [np.full(3, instance.releases[job])]
            for machine in range(instance.machines + 1):
                setup, time = (each[factory, job, machine] for each in (instance.factory_setup, instance.factory_time))
                if machine < instance.machines and not (setup + time).any():
                    continue
                if instance.changeovers:
                    family, matrix = instance.changeovers[:2]
                    setup = setup + matrix[factory % len(matrix), last[machine], family[job], machine % matrix.shape[3]]
                    last[machine] = family[job]
                others = waits if machine == instance.machines else waits[:1]
                free[machine] = fuzzy_max([free[machine] + setup, *others], rule) + time
                waits.append(free[machine].copy())
            ends[job] = tuple(free[-1])
    return [ends[job] for job in range(instance.jobs)]


def test_the_worked_week():
    assert [end[1] for end in job_ends(week(), [[0, 1, 2]], MaxRule.RANK)] == [450, 610, 785]
    assert objective_value(week(), [[0, 1, 2]], "tardiness").expected == 130
    lathe = timetable(week(), [[0, 1, 2]])[3]
    steps = lathe.setup_start, lathe.changeover_end, lathe.setup_end, lathe.start, lathe.end
    assert [step.likely for step in steps] == [250, 280, 290, 360, 510]


@pytest.mark.parametrize("rule", MaxRule)
def test_the_decoder_follows_the_recurrence(rule):
    for seed in range(420):
        instance = constrained_instance(seed, most_jobs=4)
        schedule = random.Random(seed).choice(list(all_schedules(instance)))
        assert job_ends(instance, schedule, rule) == stated_ends(instance, schedule, rule), seed


def test_the_simulation_has_releases_and_uncertain_changeovers():
    changeover = np.zeros((2, 2, 1, 3))
    changeover[0, 1], changeover[1, 0] = 30, (0, 45, 150)
    spread = simulate(week(changeover=changeover), ((0, 1, 2),), 20_000, 1).makespan
    rng = np.random.default_rng(2)
    lathe, assembly = 510 + 130 + rng.triangular(0, 45, 150, 10**5), 610 + 5 + rng.triangular(0, 45, 150, 10**5)
    assert spread.mean == pytest.approx(np.maximum(lathe, assembly).mean() + 100, abs=1)
    assert (spread.best_case, spread.worst_case) == (740, 890)


def test_each_feature_enters_the_hash_and_its_spelling_does_not():
    plain = {"release": None, "changeover": None, "family": None, "started": ()}
    variants = [week(), week(release=None), week(started=()), week(family=[0, 1, 1]), week(**plain)]
    assert len({each.fingerprint for each in variants}) == 5
    assert week(release=[0] * 3, changeover=np.zeros((2, 2)), started=[[]]).fingerprint == variants[-1].fingerprint
    assert week(changeover=[[0, 9, 45], [7, 0, 7], [30, 9, 0]], family=[2, 0, 2]).fingerprint == week().fingerprint
    assert pickle.loads(pickle.dumps(week())).fingerprint == week().fingerprint


def test_a_started_job_stays_in_its_place():
    assert dataclasses.replace(week(), factories=2).started == ((0,), ())
    with pytest.raises(InputError, match="moves job 'A', which has started"):
        makespan(week(), [[1, 0, 2]])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"release": [0, -1, 0]}, "negative"),
        ({"release": [0, 1]}, "one for each of 3 jobs"),
        ({"changeover": [[0, -1], [1, 0]]}, "negative"),
        ({"changeover": np.ones((5, 2))}, "shape"),
        ({"changeover": np.broadcast_to(1.0, (3000, 3000))}, "fewer families"),
        ({"changeover": None}, "family without changeover"),
        ({"family": [0, 1, 2]}, "from 0 to 1"),
        ({"started": [[0, 0]]}, "twice"),
        ({"started": [[0], [1]]}, "2 factories"),
    ],
)
def test_bad_arrays_are_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        week(**changes)
