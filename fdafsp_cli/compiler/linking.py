"""How kernels become machine code: once, inside the entry point that Python calls.

Numba optimises each function and emits code for it, and does both again inside each of its callers. Here a helper is
kept as LLVM IR, for an entry point or a user's function to link in. That rests on private names of
Numba. Where one is missing, Numba's own way is used, which is only slower.
"""

from contextlib import suppress
from typing import Any

import llvmlite.binding as llvm
from numba import config, types
from numba.extending import models, register_model

from fdafsp_cli.compiler.private import find

_USED = ("_final_module", "_optimize_final_module", "_get_module_for_linking", "enable_object_caching")
_RUN_TIME_GLOBALS = ("_ZN08NumbaEnv", "numba.dynamic.globals")  # Numba looks these up, even for a helper

_Library: Any = find("codegen", "JITCodeLibrary") or object
_Compiler: Any = find("compiler", "Compiler") or object


def _defined(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


def _passes(generator: Any) -> tuple[Any, Any]:
    """Kernels' loops are short: vectorising them halves their speed, and unrolling only costs compile time."""
    options = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
    options.loop_vectorization = options.slp_vectorization = False
    options.loop_unrolling = options.loop_interleaving = False
    builder = llvm.create_pass_builder(generator._tm, options)
    return builder.getModulePassManager(), builder


class _EntryLibrary(_Library):
    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            if function.linkage == llvm.Linkage.linkonce_odr:  # a helper, which LLVM may now reshape or drop
                function.linkage = llvm.Linkage.internal
        manager, builder = _passes(self.codegen)
        manager.run(self._final_module, builder)


class _HelperLibrary(_Library):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Sets the functions aside for linking, and leaves Numba a module without any to emit."""
        self._for_linking: Any = self._final_module
        for function in _defined(self._for_linking):
            if function.linkage == llvm.Linkage.external:
                function.linkage = llvm.Linkage.linkonce_odr
        kept = [str(each) for each in self._for_linking.global_variables if each.name.startswith(_RUN_TIME_GLOBALS)]
        self._final_module = llvm.parse_assembly("\n".join(kept))
        self._final_module.triple = self._for_linking.triple

    def _get_module_for_linking(self) -> Any:
        return self._for_linking


class _KernelCompiler(_Compiler):
    def compile_extra(self, function: Any) -> Any:
        with suppress(AttributeError, TypeError):
            generator, name = self.state.targetctx.codegen(), function.__qualname__
            usual = generator.create_library(name)
            if type(usual) is _Library and all(hasattr(usual, each) for each in _USED) and _passes(usual.codegen):
                library = (_HelperLibrary if self.state.flags.no_cpython_wrapper else _EntryLibrary)(generator, name)
                library.enable_object_caching()
                self.state.library = library
        return super().compile_extra(function)


PIPELINE: dict[str, Any] = {} if _Compiler is object else {"pipeline_class": _KernelCompiler}  # options of `njit`


def ignore_literals(dispatcher: Any) -> None:
    """Numba would compile a helper again for each constant that it is called with. LLVM folds those anyway."""
    if template := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda kinds, named: template(tuple(map(_plain, kinds)), named)


def _plain(kind: Any) -> Any:
    return kind.literal_type if isinstance(kind, types.IntegerLiteral | types.BooleanLiteral) else kind


class _WholeTuple(models.TupleModel):
    """Passed as one value. Numba would spell out each field of each array, over a hundred, at every call."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


@register_model(types.NamedTuple)
def _tuple_model(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("fdafsp_cli.")
    return (_WholeTuple if is_ours else models.TupleModel)(manager, kind)
