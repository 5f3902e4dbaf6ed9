"""Eight int64 values at once, for compiled code. LLVM maps them to whatever vector registers the CPU has.

Numba vectorises loops, but the evaluator's loop over jobs is a recurrence; what runs side by side is the machines.
Vectors have `+` and `-`, and the functions below, which exist only inside compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

WIDTH = 8
BYTES = 8 * WIDTH

_IR = ir.VectorType(ir.IntType(64), WIDTH)
_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("fdafsp_vector")


_VECTOR = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _IR)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike = np.int64) -> NDArray[Any]:
    """An array that starts on a cache line, so that no vector in it straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + BYTES, np.uint8)
    start = -memory.ctypes.data % BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


def element_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `array[indices]` for the first two arguments; missing indices are 0, and none is checked."""
    kind, index_kinds = signature.args[:2]
    indices = [
        context.cast(builder, index, index_kind, types.intp)
        for index, index_kind in zip(cgutils.unpack_tuple(builder, arguments[1]), index_kinds, strict=True)
    ]
    indices += [context.get_constant(types.intp, 0)] * (kind.ndim - len(indices))
    array = context.make_array(kind)(context, builder, arguments[0])
    return cgutils.get_item_pointer(context, builder, kind, array, indices, wraparound=False)


def _maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed(">", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, indices: Any) -> Any:
    """load(array, (i, ...)): the 64 bytes that start at array[i, ...]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(element_address(context, builder, signature, arguments), _IR.as_pointer())
        return builder.load(address, align=4)

    return _VECTOR(array, indices), emit


@intrinsic
def store(_: Any, array: Any, indices: Any, vector: Any) -> Any:
    """store(array, (i, ...), vector): the reverse of load."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(element_address(context, builder, signature, arguments), _IR.as_pointer())
        builder.store(arguments[2], address, align=4)

    return types.void(array, indices, vector), emit


@intrinsic
def move_items(_: Any, array: Any, source: Any, target: Any, count: Any) -> Any:
    """move_items(array, (i, ...), (j, ...), count): copies items within one array; the two ranges may overlap."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        old = element_address(context, builder, signature, arguments)
        new = element_address(context, builder, types.void(array, target), arguments[::2])
        cgutils.raw_memmove(builder, new, old, arguments[3], array.dtype.bitwidth // 8)

    return types.void(array, source, target, types.int64), emit


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """spread(value): a vector with the value in every place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_IR(ir.Undefined), arguments[0], _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))

    return _VECTOR(types.int64), emit


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """larger(a, b): the maximum of two vectors, place by place."""
    return _VECTOR(a, b), lambda context, builder, signature, arguments: _maximum(builder, *arguments)


@intrinsic
def largest(_: Any, vector: Any) -> Any:
    """largest(vector): its greatest value."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(64), [_IR])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.smax.v{WIDTH}i64")
        return builder.call(reduce, arguments)

    return types.int64(vector), emit


@intrinsic
def differ(_: Any, a: Any, b: Any) -> Any:
    """differ(a, b): whether two vectors differ in any place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(builder.icmp_signed("!=", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(a, b), emit


@intrinsic
def exceeds(_: Any, a: Any, b: Any) -> Any:
    """exceeds(a, b): whether the first vector is the greater in any place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(builder.icmp_signed(">", *arguments), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(a, b), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda context: lambda a, b: _VECTOR if a == b == _VECTOR else None)
    lower_builtin(operation, _VECTOR, _VECTOR)(
        lambda context, builder, signature, arguments: getattr(builder, instruction)(*arguments)
    )


_define(operator.add, "add")
_define(operator.sub, "sub")
