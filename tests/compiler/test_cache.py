"""The compile cache, on a copy of the package with a kernel that calls one from another file, and on a plug-in."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import fdafsp_cli
from fdafsp_cli.catalogue.plugin import PluginSource, build_plugin
from fdafsp_cli.compiler import cache

INNER = "from fdafsp_cli.compiler.jit import kernel\n@kernel\ndef inner(numbers):\n    return numbers[3] + {}\n"
OUTER = """from fdafsp_cli.inner import inner
from fdafsp_cli.compiler.jit import kernel
@kernel
def outer(numbers):
    return inner(numbers) + 1
"""
SCRIPT = """import numpy as np
from fdafsp_cli.outer import outer
from fdafsp_cli.compiler.clock import on_first_compile
with on_first_compile(lambda: print("compiled", end=" ")):
    try:
        print(outer(np.zeros(4, int)[:3]))
    except IndexError:
        print("checked")
"""
DAMAGE = {
    "empty": lambda content: b"",
    "zero-filled": lambda content: bytes(len(content)),
    "truncated": lambda content: content[: len(content) // 2],
    "one bit of the machine code": lambda content: content[:2000] + bytes([content[2000] ^ 1]) + content[2001:],
}


@pytest.fixture
def package(tmp_path):
    copy = tmp_path / "fdafsp_cli"
    shutil.copytree(Path(fdafsp_cli.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "inner.py").write_text(INNER.format(10))
    (copy / "outer.py").write_text(OUTER)
    return copy


def call(package, folder="cache", first="", **settings):
    place = str(package.parent / folder)
    environment = os.environ | {"FDAFSP_CACHE_DIR": place, "XDG_CACHE_HOME": place, "LOCALAPPDATA": place} | settings
    command = [sys.executable, "-B", "-c", f"{first}\n{SCRIPT}"]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).strip()


def test_code_is_kept_apart_by_imported_source_settings_and_cpu(package):
    assert call(package) == "compiled 11"
    assert call(package, NUMBA_BOUNDSCHECK="1") == "compiled checked"
    assert call(package, NUMBA_CPU_NAME="generic") == "compiled 11"
    assert call(package, NUMBA_NUM_THREADS="1") == "11"
    (package / "inner.py").write_text(INNER.format(20))
    assert call(package) == "compiled 21"


def test_a_read_only_install_works_with_nowhere_to_write(package, tmp_path):
    (tmp_path / "a-file").touch()
    before = set(tmp_path.rglob("*"))
    assert call(package, "a-file/cache") == "compiled 11"
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_quota_costs_only_time_and_leaves_no_scraps(package, tmp_path):
    assert call(package, first="import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))") == "compiled 11"
    assert not [file for file in (tmp_path / "cache").rglob("*") if file.is_file()]


@pytest.mark.parametrize("arguments", ["solve 3x20x4", "bench 3x20x4 --algos vns --runs 1 --out {}"])
def test_a_disabled_compiler_gets_a_message(tmp_path, arguments):
    command = [sys.executable, "-m", "fdafsp_cli", *(word.format(tmp_path / "out") for word in arguments.split())]
    done = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert done.returncode and "found NUMBA_DISABLE_JIT set" in done.stderr and "Traceback" not in done.stderr


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path / "cache"])
    monkeypatch.setattr(cache, "_settings_used", set())
    monkeypatch.setattr("tempfile.TemporaryFile", None)  # it all but hangs where an access list denies a folder
    return tmp_path / "cache"


def double(number):
    return 2 * number


def fresh_double():
    with cache.cache_scope("test"):
        return numba.njit(cache=True)(double)


def is_loaded(number=21):
    function = fresh_double()
    assert function(number) == 2 * number
    return bool(function.stats.cache_hits)


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_mended(folder, damage):
    assert not is_loaded()
    (file,) = folder.glob("*/*")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_file_under_the_name_of_another_is_not_used(folder):
    assert not is_loaded(1) and not is_loaded(0.5)
    first, second = folder.glob("*/*")
    shutil.copy(first, second)
    assert sorted([is_loaded(1), is_loaded(0.5)]) == [False, True]


def test_the_folder_may_vanish_or_be_blocked(folder):
    assert not is_loaded()
    function = fresh_double()
    shutil.rmtree(folder)
    assert function(4) == 8 and is_loaded()
    shutil.rmtree(folder)
    folder.touch()
    assert not is_loaded() and not is_loaded()


def test_a_process_whose_settings_change_stops_using_the_cache(folder, monkeypatch):
    assert not is_loaded()
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    assert not is_loaded() and not is_loaded()


def test_functions_outside_a_scope_keep_numbas_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert numba.njit(cache=True)(double)(1) == 2
    assert {file.suffix for file in tmp_path.glob("*/*")} == {".nbi", ".nbc"}


def test_a_plug_in_is_cached_without_its_file_whenever_it_defines_a_function(folder, tmp_path, monkeypatch):
    text = """import numba
early = numba.vectorize(cache=True)(lambda x: x + 1)
def own(run):
    late = numba.njit(cache=True)(lambda x: x + 2)
    assert early(1) + late(1) == 5
"""
    monkeypatch.setattr("fdafsp_cli.catalogue.guard.guarded", lambda function, *_: function)
    for _ in range(2):
        build_plugin(PluginSource(str(tmp_path / "elsewhere.py"), "own", text)).load()(None)
        files = list(folder.glob("*/*"))
        assert len(files) == 2 and all(file.write_bytes(b"\0") for file in files)
