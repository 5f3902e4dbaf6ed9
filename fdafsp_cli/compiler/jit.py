"""The decorators that compile a function with Numba, when it is first called."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from fdafsp_cli.compiler.cache import cache_scope
from fdafsp_cli.compiler.linking import PIPELINE, ignore_literals
from fdafsp_cli.compiler.private import find, is_mismatch, mismatch
from fdafsp_cli.compiler.sources import source_hash
from fdafsp_cli.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def _load_quickly(store: Any) -> None:
    """Numba's way to load from its cache first sets up the whole compiler and SciPy, which takes half a second."""
    usual = store.load_overload

    def load(signature: Any, context: Any) -> Any:
        with suppress(Exception):
            find("runtime", "rtsys").initialize(context)
            return store._load_overload(signature, context)
        with suppress(Exception):  # if this fails too, the function is compiled
            return usual(signature, context)
        return None

    store.load_overload = load


def _compile(function: Function, build: str, **options: Any) -> Function:
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        with cache_scope(f"{source_hash(Path(function.__code__.co_filename).resolve())}-{build}"):
            dispatcher = numba.njit(cache=True, **options)(function)
    except Exception:  # the cache may cost time, but never a run
        return cast(Function, numba.njit(**options)(function))
    with suppress(AttributeError):
        _load_quickly(dispatcher._cache)
    return cast(Function, dispatcher)


def _refusal(function: Function, error: InputError) -> Function:
    """Refuses when called, not on import, so that a worker process lives to pass the message on."""

    @wraps(function)
    def refuse(*_: Any, **__: Any) -> None:
        raise error

    return cast(Function, refuse)


def _for_both(function: Function, **options: bool) -> Function:
    """Python and compiled callers each get their own build, when they first need it.

    Unpacking a tuple of arrays from Python takes longer to compile than most functions, and few are called that way.
    """
    if numba.config.DISABLE_JIT:
        cause = "found NUMBA_DISABLE_JIT set, but fdafsp's search exists only as compiled code; unset it"
        return _refusal(function, InputError(cause))
    outer: Any = _compile(function, "python", nogil=True, **PIPELINE, **options)  # workers are threads
    inner = _compile(function, "native", no_cpython_wrapper=True, **PIPELINE, **options)
    ignore_literals(inner)

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return outer(*arguments, **named)
        except Exception as error:
            if is_mismatch(error):
                raise mismatch(error) from error
            raise

    vars(call).update(_numba_type_=numba.typeof(inner), _keep_alive=inner)
    try:
        numba.typeof(call)
    except ValueError as error:
        return _refusal(function, mismatch(error))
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
