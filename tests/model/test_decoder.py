import pytest
from support import worked_example

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import makespan, timetable
from fdafsp_cli.model.fuzzy import Fuzzy


@pytest.mark.parametrize(
    ("schedule", "rank", "componentwise"),
    [
        ([[0, 1], [2]], (17, 21, 28), (17, 21, 39)),
        ([[0], [2, 1]], (16, 23, 27), (16, 23, 32)),
        ([[1, 2, 0], []], (23, 32, 41), (23, 32, 52)),
    ],
)
def test_worked_example(schedule, rank, componentwise):
    assert makespan(worked_example(), schedule) == Fuzzy(*rank)
    assert makespan(worked_example(), schedule, "componentwise") == Fuzzy(*componentwise)


def test_assembly_setup_runs_before_the_components_arrive():
    operations = timetable(worked_example(), [[0, 1], [2]])
    assert len(operations) == 9
    first, second = (op for op in operations if (op.factory, op.machine) == (0, 2))
    assert (first.setup_start, first.setup_end) == (Fuzzy(0, 0, 0), Fuzzy(2, 3, 4))
    assert (first.start, first.end) == (Fuzzy(8, 10, 12), Fuzzy(12, 16, 21))
    assert (second.setup_start, second.end) == (first.end, Fuzzy(17, 21, 28))


@pytest.mark.parametrize(
    ("schedule", "cause"),
    [
        ([[0, 1], [1, 2]], "repeats job '2'"),
        ([[0], [2]], "omits job '2'"),
        ([[0], [1], [2]], "uses 3 factories"),
        ([[0, 1, 2], [3]], "job index 3"),
    ],
)
def test_bad_schedules_are_refused(schedule, cause):
    with pytest.raises(InputError, match=cause):
        makespan(worked_example(), schedule)
