"""Counting an integer's zero bits, for compiled code. Zero itself gives the integer's width."""

from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

_ZERO_IS_DEFINED = ir.IntType(1)(0)


@intrinsic
def trailing_zeros(_: Any, bits: Any) -> Any:
    return bits(bits), lambda context, builder, signature, arguments: builder.cttz(*arguments, _ZERO_IS_DEFINED)


@intrinsic
def leading_zeros(_: Any, bits: Any) -> Any:
    return bits(bits), lambda context, builder, signature, arguments: builder.ctlz(*arguments, _ZERO_IS_DEFINED)
