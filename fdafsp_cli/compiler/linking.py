"""How kernels become machine code: once, inside the entry point that Python calls.

Numba optimises each function and emits code for it, and does both again inside each of its callers. Here a helper is
only tidied and kept as LLVM IR, for an entry point or a user's function to link in. That rests on private names of
Numba. Where one is missing, Numba's own way is used, which is only slower.
"""

from typing import Any

import llvmlite.binding as llvm
from numba import config, types
from numba.core import codegen, compiler, datamodel
from numba.extending import models

_OVERRIDDEN = ("_optimize_functions", "_optimize_final_module", "_get_module_for_linking")
_TIDY = 1  # the optimisation level that a function gets on its own
_WRAPPER = "wrapper"  # the module that unpacks Python's arguments: long, all calls, and not worth optimising
_RUN_TIME_GLOBALS = ("_ZN08NumbaEnv", "numba.dynamic.globals")  # Numba looks these up, even for a helper

_Library: Any = getattr(codegen, "JITCodeLibrary", object)


def _defined(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


class _KernelLibrary(_Library):
    _final_module: Any

    def _passes(self, level: int) -> Any:
        """Kernels' loops are short: vectorising them halves their speed, and unrolling only costs compile time."""
        options = llvm.create_pipeline_tuning_options(speed_level=level)
        options.loop_vectorization = options.slp_vectorization = False
        options.loop_unrolling = options.loop_interleaving = False
        return llvm.create_pass_builder(self.codegen._tm, options)

    def add_ir_module(self, module: Any) -> None:
        if module.name == _WRAPPER:
            for function in _defined(module):
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)
        for function in _defined(module) if module.name != _WRAPPER else ():
            passes = self._passes(_TIDY)
            passes.getFunctionPassManager().run(function, passes)


class _EntryLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        for function in _defined(self._final_module):
            if function.linkage == llvm.Linkage.linkonce_odr:  # a helper, which LLVM may now reshape or drop
                function.linkage = llvm.Linkage.internal
        passes = self._passes(int(config.OPT))
        passes.getModulePassManager().run(self._final_module, passes)


class _HelperLibrary(_KernelLibrary):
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


def _is_supported(library: Any) -> bool:
    has_parts = hasattr(library, "_final_module") and hasattr(library.codegen, "_tm")
    return has_parts and type(library) is _Library and all(hasattr(library, name) for name in _OVERRIDDEN)


class KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        generator, name = self.state.targetctx.codegen(), function.__qualname__
        if _is_supported(generator.create_library(name)):
            kind = _HelperLibrary if self.state.flags.no_cpython_wrapper else _EntryLibrary
            self.state.library = kind(generator, name)
            self.state.library.enable_object_caching()
        return super().compile_extra(function)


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


@datamodel.register_default(types.NamedTuple)
def _tuple_model(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("fdafsp_cli.")
    return (_WholeTuple if is_ours else models.TupleModel)(manager, kind)
