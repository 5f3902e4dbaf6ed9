from pathlib import Path

import pytest
from support import worked_example

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.instances import find_instances, read_instance
from fdafsp_cli.formats.plans.text import instance_text


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_shipped_names_resolve_unless_such_a_file_exists():
    sizes = {"example": "2x8x2", "example-plan": "2x7x3", "example-orders": "2x10x3"}
    sizes |= {"6x100x8": "6x100x8", "hard-8x40x4": "8x40x4"}
    assert {name: read_instance(name).size for name in sizes} == sizes
    Path("example").write_text(instance_text(worked_example()))
    assert read_instance("example").size == "2x3x2"


def test_suites_and_repeats():
    assert len(find_instances(["standard", "hard", "6x100x8"])) == 70


def test_a_folder_gives_its_instances_in_natural_order():
    for name in ("p10.txt", "p9.CSV", "~$p.xlsx", ".p.txt", "README.txt", "p.json"):
        Path(name).touch()
    assert [path.name for path in find_instances(["."])] == ["p9.CSV", "p10.txt"]


@pytest.mark.parametrize(("target", "message"), [("absent", "no such file or folder"), (".", "found no instance")])
def test_nothing_found_is_an_error(target, message):
    with pytest.raises(InputError, match=message):
        find_instances([target])
