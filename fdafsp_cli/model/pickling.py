"""Pickling a dataclass without NumPy's own format, since NumPy 1 cannot read what NumPy 2 writes."""

from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np


class _Array(NamedTuple):
    dtype: str
    shape: tuple[int, ...]
    data: bytes


def reduce_plainly(value: Any) -> tuple[Any, ...]:
    """What a dataclass's `__reduce__` returns."""
    return _rebuild, (type(value), {each.name: _plain(getattr(value, each.name)) for each in fields(value)})


def _rebuild(kind: type, values: dict[str, Any]) -> Any:
    return kind(**{name: _rich(value) for name, value in values.items()})


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _Array(value.dtype.str, value.shape, value.tobytes())
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


def _rich(value: Any) -> Any:
    if isinstance(value, _Array):
        return np.frombuffer(value.data, value.dtype).reshape(value.shape)
    return getattr(value, "_make", tuple)(map(_rich, value)) if isinstance(value, tuple) else value
