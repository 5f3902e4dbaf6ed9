import pytest
from support import fdafsp

from fdafsp_cli import InputError, generate, read_instance
from fdafsp_cli.resources import INSTANCES, SUITES


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("suite", SUITES)
def test_the_shipped_suites_are_reproduced_byte_for_byte(tmp_path, suite):
    assert fdafsp("generate", suite, "--output", tmp_path / "new").returncode == 0
    assert contents(tmp_path / "new") == contents(INSTANCES / suite)


def test_one_instance_goes_to_stdout():
    assert fdafsp("generate", "2x8x2").stdout == (INSTANCES / "example.txt").read_text()


def test_a_different_file_is_never_overwritten(tmp_path):
    path = tmp_path / "mine.txt"
    codes = [fdafsp("generate", "2x8x2", "--seed", seed, "--output", path).returncode for seed in (1, 1, 2)]
    assert codes == [0, 0, 2]
    assert path.read_text() == (INSTANCES / "example.txt").read_text()


@pytest.mark.parametrize(("target", "message"), [("6x100", "such as"), ("1x9999999x1", "jobs"), ("hard", "--output")])
def test_bad_targets(target, message):
    run = fdafsp("generate", target)
    assert (run.returncode, run.stdout) == (2, "")
    assert message in run.stderr


@pytest.mark.parametrize(
    ("arguments", "unequal", "dated"),
    [
        (["uneven-3x9x2"], True, False),
        (["DUE60-hard-3x9x2"], False, True),
        (["uneven-3x9x2", "--objective", "tardiness"], True, True),
    ],
)
def test_due_dates_and_unequal_factories(tmp_path, arguments, unequal, dated):
    assert fdafsp("generate", *arguments, "--output", tmp_path / "new.txt").returncode == 0
    instance = read_instance(tmp_path / "new.txt")
    assert (instance.unequal is not None, instance.due is not None, instance.weight is not None) == (
        unequal,
        dated,
        dated,
    )


def test_tighter_due_dates_are_earlier():
    means = [generate(3, 200, 4, due=tightness).due.mean() for tightness in (20, 40, 60, 80)]
    assert means == sorted(means, reverse=True)
    with pytest.raises(InputError, match="from 0 to 100"):
        generate(3, 200, 4, due=101)
