import numpy as np
import pytest
from support import worked_example

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.instance import Instance

ZEROS = np.zeros((1, 2, 3), int)


def test_decimals_become_the_coarsest_whole_ticks():
    instance = Instance.from_times("one", 1, ZEROS, [[(0.1, 0.25, 1), (2, 2, 2)]])
    assert (instance.scale, instance.time[0, 0].tolist()) == (100, [10, 25, 100])
    assert tuple(instance.fuzzy(instance.time[0, 0])) == (0.1, 0.25, 1)


def test_an_instance_keeps_its_own_unchangeable_times():
    time = ZEROS + 1
    instance = Instance("one", 1, ZEROS, time)
    time[:] = 9
    assert instance.time.max() == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.time[:] = 9


def test_the_fingerprint_follows_the_problem_and_not_its_spelling():
    one = worked_example()
    assert Instance("other", 2, one.setup * 10, one.time * 10, 10, ("a", "b", "c")).fingerprint == one.fingerprint
    changed = [(3, one.setup, one.time), (2, one.time, one.setup), (2, one.setup * 10, one.time * 10)]
    assert one.fingerprint not in {Instance(one.name, *arguments).fingerprint for arguments in changed}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"factories": 0}, "0 factories"),
        ({"time": np.zeros((1, 3, 3))}, "shape"),
        ({"time": [[(1, 1, 1), (3, 2, 4)]]}, "job 1 on machine 2"),
        ({"time": ZEROS - 1}, "negative"),
        ({"time": ZEROS * np.nan}, "undefined"),
        ({"time": [[(0.000001, 1, 10**12), (1, 1, 1)]]}, "add up to more"),
        ({"machine_names": ["M", "M"]}, "distinct"),
    ],
)
def test_impossible_instances_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        Instance.from_times(**{"name": "bad", "factories": 1, "setup": ZEROS, "time": ZEROS} | change)
