"""The decorators that compile a function with Numba, when it is first called."""

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

from fdafsp_cli.compiler.cache import IS_SUPPORTED, cache_scope
from fdafsp_cli.compiler.linking import KernelCompiler, ignore_literals
from fdafsp_cli.compiler.sources import source_hash
from fdafsp_cli.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def _load_quickly(store: Any, signature: Any, context: Any) -> Any:
    """Numba's way to load from its cache first sets up the whole compiler and SciPy, which takes half a second."""
    rtsys.initialize(context)
    return store._load_overload(signature, context)


def _compile(function: Function, build: str, **options: Any) -> Function:
    with cache_scope(f"{source_hash(Path(function.__code__.co_filename).resolve())}-{build}"):
        dispatcher = numba.njit(cache=IS_SUPPORTED, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    store: Any = getattr(dispatcher, "_cache", None)
    if hasattr(store, "_load_overload"):  # these names are private: without them, loading is only slower
        store.load_overload = partial(_load_quickly, store)
    return cast(Function, dispatcher)


def _refusal(function: Function) -> Function:
    """Refuses when called, not on import, so that a worker process lives to pass the message on."""

    @wraps(function)
    def refuse(*_: Any, **__: Any) -> None:
        raise InputError("found NUMBA_DISABLE_JIT set, but fdafsp's search exists only as compiled code; unset it")

    return cast(Function, refuse)


def _for_both(function: Function, **options: bool) -> Function:
    """Python and compiled callers each get their own build, when they first need it.

    Unpacking a tuple of arrays from Python takes longer to compile than most functions, and few are called that way.
    """
    if numba.config.DISABLE_JIT:
        return _refusal(function)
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
