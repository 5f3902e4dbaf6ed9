"""A disk cache of compiled code that may cost time, but never a run.

Numba's own keeps an index and numbered files, which processes race for, and trusts whatever it reads. Here each
build has one file, named by a hash of all that went into it and led by a checksum. A file that can't be read or
fails its check is compiled again, and one that can't be written is done without.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np
from numba import config

from fdafsp_cli.compiler.private import find
from fdafsp_cli.formats.output import probe_folder, write_atomic

_NOT_ABOUT_CODE = re.compile("CACHE|THREAD|CUDA|COLOR")  # any other setting of Numba might change what it generates
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_scope: ContextVar[str | None] = ContextVar("cache_scope", default=None)
_settings_used: set[str] = set()


@contextmanager
def cache_scope(key: str) -> Iterator[None]:
    """Functions defined in here with `cache=True` are cached under `key`, which must change when their code does."""
    folder = str(_folders()[-1] / key)  # only for Numba's own cache, should it be out of reach
    overrides = {"CACHE_LOCATOR_CLASSES": ""} if _IS_INSTALLED else {"CACHE_DIR": folder}
    before, token = {name: getattr(config, name, "") for name in overrides}, _scope.set(key)
    vars(config).update(overrides)
    try:
        yield
    finally:
        vars(config).update(before)
        _scope.reset(token)


@cache
def _folders() -> list[Path]:
    """The places to look in, which end with the first that can be written to."""
    chosen = os.environ.get("FDAFSP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    user = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    usual = Path(user or os.path.expanduser("~/.cache"), "fdafsp").absolute()
    if not chosen:
        return [usual]
    folder = Path(chosen).absolute()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        probe_folder(folder)
        return [folder]
    return [folder, usual]


def _settings() -> str | None:
    """The versions and settings in force; None once they have changed, as builds would then mix code of both."""
    with suppress(RuntimeError, AttributeError):  # such as a late change to the threads, which only compiling refuses
        config.reload_config()
    values = {name: value for name, value in vars(config).items() if name.isupper()}
    relevant = sorted((name, repr(value)) for name, value in values.items() if not _NOT_ABOUT_CODE.search(name))
    settings = repr(
        (sys.version, sys.flags.optimize, numba.__version__, llvmlite.__version__, np.__version__, relevant)
    )
    _settings_used.add(settings)
    return settings if len(_settings_used) == 1 else None


class _Origin(NamedTuple):
    scope: str
    source: str  # a hash of the function's own file, which matters if a plug-in imports it


class _Builds:
    """One function's files. Numba's `key` holds the signature, the CPU with its features, and the bytecode."""

    def __init__(self, name: str, origin: _Origin) -> None:
        self._name, self._origin = name, origin

    def _path(self, key: Any) -> Path | None:
        if (settings := _settings()) is None:
            return None
        digest = hashlib.sha256(repr((self._name, self._origin, key, settings)).encode()).hexdigest()
        return Path(self._origin.scope, f"{self._name[:40]}-{digest[:24]}.bin")

    def load(self, key: Any) -> Any:
        if (path := self._path(key)) is None:
            return None
        for folder in _folders():
            with suppress(Exception):  # unpickling can raise anything
                content = (folder / path).read_bytes()
                checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == _checksum(path, pickled):
                    saved_key, build = pickle.loads(pickled)
                    if saved_key == key:  # two types may print alike
                        return build
        return None

    def save(self, key: Any, build: Any) -> None:
        if (path := self._path(key)) is None:
            return
        with suppress(Exception):
            file, pickled = _folders()[-1] / path, find("serialize", "dumps")((key, build))
            file.parent.mkdir(parents=True, exist_ok=True)
            write_atomic(file, _checksum(path, pickled) + pickled)

    def flush(self) -> None:
        """Numba's `recompile` wants the saved builds forgotten."""
        self._origin = self._origin._replace(source=os.urandom(16).hex())


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


class _Locator:
    """Claims the functions of a scope. Numba's locators need a source file, and try out folders with `tempfile`."""

    def __init__(self, function: Any, file: str, scope: str) -> None:
        self._py_file, self._line = file, function.__code__.co_firstlineno
        self._origin = _Origin(scope, "")
        with suppress(OSError):
            self._origin = _Origin(scope, hashlib.sha256(Path(file).read_bytes()).hexdigest())

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator | None":
        return None if (scope := _scope.get()) is None else cls(function, file, scope)

    def ensure_cache_path(self) -> None:
        """Left to `_Builds.save`, where a failure does no harm."""

    def get_cache_path(self) -> str:
        return str(_folders()[-1] / self._origin.scope)

    def get_source_stamp(self) -> _Origin:
        return self._origin

    def get_disambiguator(self) -> str:
        return str(self._line)


def _install() -> bool:
    """Puts the two classes in the place of Numba's, for scopes only. False if its private names have changed."""
    locators: Any = getattr(find("caching", "CacheImpl"), "_locator_classes", None)
    numbas_files = find("caching", "IndexDataCacheFile")
    if not isinstance(locators, list) or numbas_files is None:
        return False

    def files(cache_path: str, filename_base: str, source_stamp: Any) -> Any:
        if isinstance(source_stamp, _Origin):
            return _Builds(filename_base, source_stamp)
        return numbas_files(cache_path, filename_base, source_stamp)

    locators.insert(0, _Locator)
    vars(sys.modules[numbas_files.__module__]).update(IndexDataCacheFile=files)
    return True


_IS_INSTALLED = _install()
