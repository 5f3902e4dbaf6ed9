"""32 float32 values at once, for compiled code: one for each of as many Monte Carlo samples.

They have `+`, `-` and `*`, and the functions below, which exist only inside compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from fdafsp_cli.compiler.vector import element_address

LANES = 32

_IR = ir.VectorType(ir.FloatType(), LANES)
_INDEX = ir.IntType(32)


class _FloatsType(types.Type):
    pass


_FLOATS = _FloatsType("fdafsp_floats")
register_model(_FloatsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _IR))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(element_address(context, builder, signature, arguments), _IR.as_pointer())


def _choice(comparison: str) -> Callable[..., Any]:
    return lambda _, builder, __, pair: builder.select(builder.fcmp_ordered(comparison, *pair), *pair)


@intrinsic
def read(_: Any, array: Any, indices: Any) -> Any:
    """read(array, (i, ...)): the values that start at array[i, ...]."""
    return _FLOATS(array, indices), lambda context, builder, *call: builder.load(
        _pointer(context, builder, *call), align=4
    )


@intrinsic
def write(_: Any, array: Any, indices: Any, values: Any) -> Any:
    """write(array, (i, ...), values): the reverse of read."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _pointer(context, builder, signature, arguments), align=4)

    return types.void(array, indices, values), emit


@intrinsic
def filled(_: Any, value: Any) -> Any:
    """filled(value): the value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lone = builder.insert_element(_IR(ir.Undefined), arguments[0], _INDEX(0))
        return builder.shuffle_vector(lone, lone, ir.VectorType(_INDEX, LANES)(None))

    return _FLOATS(types.float32), emit


@intrinsic
def higher(_: Any, a: Any, b: Any) -> Any:
    """higher(a, b): the maximum, lane by lane."""
    return _FLOATS(a, b), _choice(">")


@intrinsic
def lower(_: Any, a: Any, b: Any) -> Any:
    """lower(a, b): the minimum, lane by lane."""
    return _FLOATS(a, b), _choice("<")


@intrinsic
def total(_: Any, values: Any) -> Any:
    """total(values): their sum. It adds halves in a fixed order, so that every CPU rounds alike."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (sums,) = arguments
        while half := sums.type.count // 2:
            masks = (ir.VectorType(_INDEX, half)([*range(first, first + half)]) for first in (0, half))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, mask) for mask in masks))
        return builder.fpext(builder.extract_element(sums, _INDEX(0)), ir.DoubleType())

    return types.float64(values), emit


def _operator(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda a, b: _FLOATS if a == b == _FLOATS else None)
    lower_builtin(operation, _FLOATS, _FLOATS)(lambda _, builder, __, pair: getattr(builder, instruction)(*pair))


_operator(operator.add, "fadd")
_operator(operator.sub, "fsub")
_operator(operator.mul, "fmul")
