"""Numba's undocumented names. A speed-up whose name is gone is done without; anything else fails in one line."""

from importlib import import_module
from typing import Any

import numba

from fdafsp_cli.errors import InputError


def find(module: str, name: str) -> Any:
    """A name in a module of `numba.core`, or None."""
    try:
        return getattr(import_module(f"numba.core.{module}"), name)
    except (ImportError, AttributeError):
        return None


def is_mismatch(error: Exception) -> bool:
    """Whether an error of a kernel's call came from the compiler itself, and not from the kernel's types or code."""
    in_python = error.__traceback__ is not None and error.__traceback__.tb_next is not None
    kinds = AttributeError, ImportError, KeyError, NameError, NotImplementedError, TypeError
    return in_python and isinstance(error, kinds) and not isinstance(error, numba.NumbaError)


def mismatch(error: Exception) -> InputError:
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:120]
    return InputError(
        f"fdafsp cannot compile its search with Numba {numba.__version__} ({cause}); "
        "install fdafsp anew in a fresh environment, which brings a Numba that it was tested with"
    )
