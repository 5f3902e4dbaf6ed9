"""Prints what a small kernel gives, compiled and then from its cache, when compiler/ has a name that Numba lacks.

The name is changed in a copy of compiler/, which has the same effect as changing it throughout Numba.
"""

import importlib
import os
import re
import shutil
import sys
from pathlib import Path

import numpy as np
from numba import types
from numba.core import caching
from numba.extending import models, register_model

import fdafsp_cli
from fdafsp_cli.errors import InputError

KERNELS = """from typing import Any, NamedTuple
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import kernel
class Pair(NamedTuple):
    numbers: Any
    other: Any
@kernel
def second(pair):
    return segment(pair.numbers, 0, 1, 1)[0]
chosen = by_field("other", second, second)
@kernel
def entry(pair):
    return chosen(pair) + 1
"""
PACKAGE = Path(fdafsp_cli.__file__).parent
FILES, LOCATORS = caching.IndexDataCacheFile, list(caching.CacheImpl._locator_classes)


def outcome():
    caching.IndexDataCacheFile, caching.CacheImpl._locator_classes = FILES, list(LOCATORS)
    register_model(types.NamedTuple)(models.TupleModel)
    for module in [module for module in sys.modules if module.startswith("fdafsp_cli.compiler")]:
        del sys.modules[module]
    kernels = importlib.import_module("fdafsp_cli.compiler.kernels")
    return kernels.entry(kernels.Pair(np.array([[7, 11]]), None))


for name in sys.argv[2:]:
    folder = Path(sys.argv[1], f"without-{name}")
    shutil.copytree(PACKAGE / "compiler", folder / "compiler", ignore=shutil.ignore_patterns("__pycache__"))
    changes = 0
    for file in (folder / "compiler").iterdir():
        text, count = re.subn(rf"\b{name}\b", f"{name}_gone", file.read_text(encoding="utf-8"))
        file.write_text(text, encoding="utf-8")
        changes += count
    assert changes or name == "nothing", f"compiler/ no longer uses {name}"
    (folder / "compiler" / "kernels.py").write_text(KERNELS, encoding="utf-8")
    fdafsp_cli.__path__[:] = str(folder), str(PACKAGE)
    os.environ["FDAFSP_CACHE_DIR"] = str(folder / "cache")
    try:
        print(name, outcome(), outcome())
    except InputError as error:
        print(name, error)
