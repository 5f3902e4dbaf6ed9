import pytest
from support import fdafsp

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
