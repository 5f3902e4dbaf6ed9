import errno
import os

import pytest

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.output import check_output, write_atomic


@pytest.mark.parametrize(
    ("name", "message"), [("absent/a.csv", "no folder"), ("a.doc", "expected .csv"), ("", "found a folder")]
)
def test_bad_paths_are_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_output(tmp_path / name, [".csv"])


def test_a_check_leaves_nothing_behind(tmp_path):
    check_output(tmp_path / "a.CSV", [".csv"])
    assert not list(tmp_path.iterdir())


def test_a_full_disk_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomic(tmp_path / "a.csv", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"a\.csv"):
        write_atomic(tmp_path / "a.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
