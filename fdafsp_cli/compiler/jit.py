"""Compiling with Numba, through a disk cache that can't go stale.

Numba's own cache looks only at a function's file, though the machine code also holds what the function imports.
So each file gets a cache folder named by a hash of itself and of every module of this package that it imports,
directly or not. The folders are in the user's cache, which lets a read-only install work.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

from fdafsp_cli.compiler.linking import KernelCompiler, ignore_literals

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^(?:from|import) fdafsp_cli\b([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def _source(path: Path) -> tuple[str, list[Path]]:
    """A file's text, and the package's files that it imports."""
    text = path.read_text(encoding="utf-8")
    modules = []
    for dotted, names in _IMPORT.findall(text):
        module = _PACKAGE.joinpath(*dotted.split("."))
        modules += [module, *(module / name for name in re.findall(r"\w+", names))]
    files = [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py")]
    return text, [file for file in files if file.is_file()]


@cache
def source_hash(path: Path) -> str:
    """A hash of a module of this package and all that it imports from the package."""
    seen, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _source(file)[1]
    return hashlib.sha256("\0".join(_source(file)[0] for file in sorted(seen)).encode()).hexdigest()[:20]


@cache
def _cache_root() -> Path | None:
    """The first writable place for compiled code, if there is one."""
    chosen = os.environ.get("FDAFSP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    user = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    for place in filter(None, (chosen, os.path.join(user or os.path.expanduser("~/.cache"), "fdafsp"))):
        with suppress(OSError):
            Path(place).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place).close()
            return Path(place)
    return None


@contextmanager
def cache_scope(key: str) -> Iterator[bool]:
    """Functions defined in here with `cache=True` are cached under `key`. Yields whether there is a cache at all."""
    root, before = _cache_root(), numba.config.CACHE_DIR
    if root is not None:
        numba.config.CACHE_DIR = str(root / key)
    try:
        yield root is not None
    finally:
        numba.config.CACHE_DIR = before


def _load_quickly(store: Any, signature: Any, context: Any) -> Any:
    """Numba's way to load from its cache first sets up the whole compiler and SciPy, which takes half a second."""
    rtsys.initialize(context)
    try:
        return store._load_overload(signature, context)
    except OSError:
        return None


def _compile(function: Function, folder: str, **options: Any) -> Function:
    with cache_scope(f"{source_hash(Path(function.__code__.co_filename).resolve())}-{folder}") as cached:
        dispatcher = numba.njit(cache=cached, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    store: Any = getattr(dispatcher, "_cache", None)
    if hasattr(store, "_load_overload"):  # these names are private: without them, loading is only slower
        store.load_overload = partial(_load_quickly, store)
    return cast(Function, dispatcher)


def _for_both(function: Function, **options: bool) -> Function:
    """Python and compiled callers each get their own build, when they first need it.

    Unpacking a tuple of arrays from Python takes longer to compile than most functions, and few are called that way.
    """
    outer: Any = _compile(function, "python", pipeline_class=KernelCompiler, **options)
    inner = _compile(function, "native", pipeline_class=KernelCompiler, no_cpython_wrapper=True, **options)
    ignore_literals(inner)

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return outer(*arguments, **named)

    vars(call).update(_numba_type_=numba.typeof(inner), _keep_alive=inner)
    return cast(Function, call)


def kernel(function: Function) -> Function:
    """Compiles a function that neither allocates nor returns arrays, which spares it all reference counting."""
    return _for_both(function, _nrt=False)


def inline(function: Function) -> Function:
    """A kernel that is copied into its compiled callers, since passing a tuple of arrays costs more than its work."""
    return _for_both(function, _nrt=False, forceinline=True)


def view(function: Function) -> Function:
    """A helper of kernels that returns part of an array. A kernel can't, so its source is pasted into the caller."""
    return _compile(function, "python", inline="always")
