"""More functions of the vectors of compiler/vector.py: those that pick places, or fetch each from its own address."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fdafsp_cli.compiler.vector import WIDTH

_INDEX, _BITS = ir.IntType(32), ir.IntType(WIDTH)


@intrinsic
def gather(_: Any, array: Any, indices: Any, step: Any) -> Any:
    """gather(array, indices, step): array[indices[k] + k * step] in each place k, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, result = context.make_array(array)(context, builder, arguments[0]).data, arguments[1]
        for place in range(WIDTH):
            offset = builder.mul(arguments[2], arguments[2].type(place))
            index = builder.add(builder.extract_element(arguments[1], _INDEX(place)), offset)
            result = builder.insert_element(result, builder.load(builder.gep(data, [index])), _INDEX(place))
        return result

    return indices(array, indices, types.int64), emit


@intrinsic
def where_negative(_: Any, test: Any, a: Any, b: Any) -> Any:
    """where_negative(test, a, b): `a` in the places where `test` is negative, and `b` in the others."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("<", arguments[0], arguments[0].type(None)), *arguments[1:])

    return test(test, a, b), emit


@intrinsic
def first_equal(_: Any, a: Any, b: Any) -> Any:
    """first_equal(a, b): the first place in which two vectors are equal, or WIDTH."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(builder.icmp_signed("==", *arguments), _BITS)
        return builder.zext(builder.cttz(mask, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(a, b), emit


@intrinsic
def dot(_: Any, a: Any, b: Any) -> Any:
    """dot(a, b): the sum of the products, place by place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = builder.mul(*arguments)
        while half := sums.type.count // 2:
            masks = (ir.VectorType(_INDEX, half)([*range(first, first + half)]) for first in (0, half))
            sums = builder.add(*(builder.shuffle_vector(sums, sums, mask) for mask in masks))
        return builder.extract_element(sums, _INDEX(0))

    return types.int64(a, b), emit
