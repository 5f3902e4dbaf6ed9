"""Times and weights as whole numbers, and the limits that keep them exact."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError

Ticks = NDArray[np.int64]

MAX_TIME = 10**12
MAX_DECIMALS = 6
MAX_TOTAL_TICKS = 2**58  # leaves room in an int64 for a score, and for the sum of a few
NO_DUE = 2**62  # the due date of a job that has none


def to_ticks(*values: ArrayLike) -> tuple[list[Ticks], int]:
    """Arrays of numbers, rounded to six decimals, as whole numbers; and the least power of ten that makes them so."""
    scale, ticks = 10**MAX_DECIMALS, []
    for part in (np.asarray(value, dtype=float) for value in values):
        whole = np.floor(part)
        ticks.append(whole.astype(np.int64) * scale + np.rint((part - whole) * scale).astype(np.int64))
    while scale > 1 and not any((part % 10).any() for part in ticks):
        ticks, scale = [part // 10 for part in ticks], scale // 10
    return ticks, scale


def frozen_ticks(name: str, values: ArrayLike) -> Ticks:
    """A read-only copy."""
    ticks = np.array(values)
    if ticks.dtype.kind not in "iu":
        raise InputError(f"found {name} ticks of type {ticks.dtype}; expected integers (from_times takes decimals)")
    ticks = ticks.astype(np.int64, copy=False)
    ticks.flags.writeable = False
    return ticks


def check_triples(name: str, ticks: Ticks) -> None:
    """`ticks` is [job, machine, component], or [factory, job, machine, component]."""
    low, likely, high = np.moveaxis(ticks, -1, 0)
    for *factory, job, machine in np.argwhere((low < 0) | (low > likely) | (likely > high))[:1]:
        place = f"job {job + 1} on machine {machine + 1}" + "".join(f" of factory {each + 1}" for each in factory)
        triple = tuple(ticks[*factory, job, machine].tolist())
        raise InputError(f"found the {name} {triple} for {place}; expected 0 <= low <= likely <= high")
