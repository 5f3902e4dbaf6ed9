"""The compile cache, on a copy of the package with a kernel that calls one from another file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fdafsp_cli

INNER = "from fdafsp_cli.compiler.jit import kernel\n@kernel\ndef inner():\n    return {}\n"
OUTER = """from fdafsp_cli.inner import inner
from fdafsp_cli.compiler.jit import kernel
@kernel
def outer():
    return inner() + 1
"""
SCRIPT = """from fdafsp_cli.outer import outer
from fdafsp_cli.compiler.clock import on_first_compile
with on_first_compile(lambda: print("compiled", end=" ")):
    print(outer())
"""


@pytest.fixture
def package(tmp_path):
    copy = tmp_path / "fdafsp_cli"
    shutil.copytree(Path(fdafsp_cli.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "inner.py").write_text(INNER.format(10))
    (copy / "outer.py").write_text(OUTER)
    return copy


def call(package, cache):
    environment = os.environ | {"FDAFSP_CACHE_DIR": str(cache), "XDG_CACHE_HOME": str(cache)}
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).strip()


def test_an_edit_to_an_imported_file_is_never_stale(package, tmp_path):
    assert [call(package, tmp_path / "cache") for _ in range(2)] == ["compiled 11", "11"]
    (package / "inner.py").write_text(INNER.format(20))
    assert call(package, tmp_path / "cache") == "compiled 21"


@pytest.mark.parametrize("cache", ["cache", "a-file/cache"], ids=["with a cache", "with nowhere to write"])
def test_a_read_only_install_works(package, tmp_path, cache):
    (tmp_path / "a-file").touch()
    before = set(package.rglob("*"))
    package.chmod(0o555)
    try:
        assert call(package, tmp_path / cache) == "compiled 11"
    finally:
        package.chmod(0o755)
    assert set(package.rglob("*")) == before  # root could have written all the same
