"""One name for two kernels, of which only the one that a run needs is compiled."""

from functools import wraps
from typing import Any, cast

import numba
from numba import types
from numba.extending import models, register_model

from fdafsp_cli.compiler.jit import Function
from fdafsp_cli.compiler.private import mismatch


class _Choice(types.Callable, types.Opaque):
    def __init__(self, field: str, present: Any, absent: Any) -> None:
        self._field, self._present, self._absent = field, present, absent
        super().__init__(f"choice({present.__module__}.{present.__name__})")

    def _chosen(self, arguments: Any) -> Any:
        first = arguments[0]
        return numba.typeof(self._absent if first[first.fields.index(self._field)] == types.none else self._present)

    def get_call_type(self, context: Any, arguments: Any, named: Any) -> Any:
        return self._chosen(arguments).get_call_type(context, tuple(map(types.unliteral, arguments)), named)

    def get_impl_key(self, signature: Any) -> Any:
        return self._chosen(signature.args).get_impl_key(signature)

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [], True


register_model(_Choice)(models.OpaqueModel)


def by_field(field: str, present: Function, absent: Function) -> Function:
    """Calls `absent` if that field of the first argument, a named tuple, is None, and otherwise `present`."""

    @wraps(absent)
    def call(first: Any, *arguments: Any, **named: Any) -> Any:
        return (absent if getattr(first, field) is None else present)(first, *arguments, **named)

    try:
        vars(call).update(_numba_type_=_Choice(field, present, absent))
    except TypeError as error:  # Numba's callable types have other abstract methods now
        raise mismatch(error) from error
    return cast(Function, call)
