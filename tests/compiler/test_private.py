"""Each undocumented name of Numba that compiler/ uses is taken away in turn, as a new release of Numba might."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("renamed.py")
SPEED_UPS = [
    *("Compiler", "compile_extra", "JITCodeLibrary", "_final_module", "_optimize_final_module", "_tm", "codegen"),
    *("_get_module_for_linking", "enable_object_caching", "create_pass_builder", "get_call_template"),
    *("CacheImpl", "_locator_classes", "IndexDataCacheFile", "get_source_stamp", "dumps", "reload_config"),
    *("_cache", "load_overload", "_load_overload", "rtsys", "initialize"),
]
NEEDED = ["_nrt", "no_cpython_wrapper", "_numba_type_", "get_impl_key", "get_item_pointer", "populate_array"]


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    command = [sys.executable, "-B", SCRIPT, tmp_path_factory.mktemp("renamed"), "nothing", *SPEED_UPS, *NEEDED]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert not done.returncode, done.stderr
    return dict(line.split(" ", 1) for line in done.stdout.splitlines())


@pytest.mark.parametrize("name", ["nothing", *SPEED_UPS])
def test_kernels_work_without_a_speed_up(outcomes, name):
    assert outcomes[name] == "12 12"


@pytest.mark.parametrize("name", NEEDED)
def test_a_name_that_is_needed_fails_in_one_line(outcomes, name):
    assert outcomes[name].startswith("fdafsp cannot compile its search with Numba")
