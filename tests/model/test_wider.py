import dataclasses
import pickle

import numpy as np
import pytest
from support import wide_instance, worked_example, worked_example_with_due_dates

from fdafsp_cli import Fuzzy, InputError, Instance, makespan, objective_value
from fdafsp_cli.model.objective import Objective


def crisp(values):
    return np.array(values, float)[..., None].repeat(3, axis=-1)


def two_factories(**changes):
    time = crisp([[[1, 2], [3, 4]], [[2, 4], [np.nan, np.nan]]])
    given = {"factory_names": ["North", "South"], "barred": [[False, False], [False, True]]} | changes
    return Instance.from_times("two", 2, np.zeros((2, 2, 3)), time, ["Pump", "Winch"], **given)


@pytest.mark.parametrize(
    ("objective", "rule", "value"),
    [
        ("completion", "rank", (80, 107, 130)),
        ("completion", "componentwise", (80, 107, 163)),
        ("tardiness", "rank", (-6, 13, 26)),
        ("tardiness", "componentwise", (0, 13, 65)),
    ],
)
def test_the_worked_example(objective, rule, value):
    assert objective_value(worked_example_with_due_dates(), [[0, 1], [2]], objective, rule) == Fuzzy(*value)


def test_each_factory_has_its_own_times():
    instance = two_factories(due=[5.5, None], weight=[0.5, 9])
    assert makespan(instance, [[0, 1], []]).expected == 8
    assert makespan(instance, [[1], [0]]).expected == 7
    assert objective_value(instance, [[1], [0]], "tardiness").expected == 0.25
    assert objective_value(instance, [[1], [0]], "completion").expected == 0.5 * 6 + 9 * 7
    assert (instance.time / instance.scale).tolist() == crisp([[1, 2], [3, 4]]).tolist()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda: two_factories(barred=[[False, True], [False, True]]), "no factory can make job 'Winch'"),
        (lambda: two_factories(weight=[1, -1]), "negative weight for job 'Winch'"),
        (lambda: two_factories(weight=[1, np.nan]), "undefined weight"),
        (lambda: two_factories(due=[1]), "one for each of 2 jobs"),
        (lambda: two_factories(barred=[True]), "barred of shape"),
        (lambda: two_factories(factory_names=["A", "A"]), "distinct factory_names"),
        (lambda: objective_value(two_factories(), [[0, 1]], "tardiness"), "no due dates"),
        (lambda: objective_value(two_factories(), [[0, 1]], "lateness"), "expected makespan, completion or"),
        (lambda: makespan(two_factories(), [[0], [1]]), "'Winch' in factory 'South', which cannot make it"),
    ],
)
def test_refusals(fault, message):
    with pytest.raises(InputError, match=message):
        fault()


def test_a_hash_covers_what_its_objective_depends_on_and_no_more():
    plain, dated = worked_example(), worked_example_with_due_dates()
    later = dataclasses.replace(dated, due=dated.due + 1)
    assert dated.fingerprint == plain.fingerprint
    assert [dated.fingerprint_for(each) == later.fingerprint_for(each) for each in Objective] == [True, True, False]
    assert dated.fingerprint_for(Objective.COMPLETION) != plain.fingerprint_for(Objective.COMPLETION)
    alike = Instance.from_times("", 2, plain.setup, [plain.time] * 2, due=[0.5] * 3, factory_names="AB")
    assert alike.unequal is None
    assert alike.fingerprint == plain.fingerprint
    barred = Instance.from_times("", 2, plain.setup, plain.time, barred=np.eye(2, 3))
    assert barred.fingerprint != plain.fingerprint


def test_the_number_of_unnamed_factories_can_be_replaced():
    assert dataclasses.replace(worked_example(), factories=3).factory_names == ("1", "2", "3")


@pytest.mark.parametrize("seed", range(12))
def test_a_pickle_is_whole_and_does_not_mention_numpy(seed):
    instance = wide_instance(seed)
    data = pickle.dumps(instance)
    assert b"numpy" not in data
    assert pickle.loads(data).fingerprint_for(Objective.TARDINESS) == instance.fingerprint_for(Objective.TARDINESS)


def test_an_expected_value_is_rounded_once():
    instance = dataclasses.replace(worked_example(), scale=10**6)
    for ticks in np.sort(np.random.default_rng(1).integers(10**16, 10**17, (200, 3))).tolist():
        assert instance.fuzzy(ticks).expected == instance.expected(ticks[0] + 2 * ticks[1] + ticks[2])
