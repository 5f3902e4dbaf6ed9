"""Times as they are spelt in files, read exactly: as whole millionths, never through a float."""

import re
import warnings
from array import array
from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Decimal
from pathlib import Path

import numpy as np

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.model.instance import MAX_DECIMALS, MAX_TIME, Instance, Ticks

_SCALE = 10**MAX_DECIMALS
_STEP = Decimal(1).scaleb(-MAX_DECIMALS)
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?")
_REMEMBERED = 50_000


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


class TimeReader:
    """Reads the times of one file. Its errors give the cause, and the caller adds the place."""

    def __init__(self) -> None:
        self._known: dict[str, int] = {}
        self._rounded = ""

    def triple(self, numbers: Sequence[str]) -> "array[int]":
        """One number (a crisp time) or three, in millionths."""
        triple = array("q", map(self.number, numbers))
        if len(triple) == 1:
            return triple * 3
        low, likely, high = triple
        if not low <= likely <= high:
            fault = "low > likely" if low > likely else "likely > high"
            raise InputError(f"found the time ({', '.join(numbers)}) with {fault}; expected low <= likely <= high")
        return triple

    def number(self, text: str) -> int:
        if text in self._known:
            return self._known[text]
        if not _NUMBER.fullmatch(text):
            raise InputError(f"found {quoted(text) if text else 'nothing'}; expected a number")
        value = Decimal(text)
        if value < 0:
            raise InputError(f"found the negative time {quoted(text)}; expected 0 or more")
        if value > MAX_TIME:
            raise InputError(f"found the time {quoted(text)}; expected at most {MAX_TIME:,}, so use a larger unit")
        kept = value.quantize(_STEP, ROUND_HALF_EVEN)
        if kept != value and not self._rounded:
            self._rounded = f"{quoted(text)} as {kept}"
        millionths = int(kept * _SCALE)
        if len(self._known) < _REMEMBERED:
            self._known[text] = millionths
        return millionths

    def instance(
        self, path: Path, factories: int, times: Ticks, jobs: Sequence[str] = (), machines: Sequence[str] = ()
    ) -> Instance:
        """From millionths in the shape (jobs, machines + 1, setup and time, 3), which it overwrites."""
        if self._rounded:
            message = f"{path}: times are rounded to {MAX_DECIMALS} decimals, such as {self._rounded}"
            warnings.warn(message, InputWarning, stacklevel=2)
        common = int(np.gcd.reduce(times, axis=None))
        unit = max(10**power for power in range(MAX_DECIMALS + 1) if common % 10**power == 0)
        times //= unit
        setup, time = times[:, :, 0], times[:, :, 1]
        try:
            return Instance(path.stem, factories, setup, time, _SCALE // unit, tuple(jobs), tuple(machines))
        except InputError as error:
            raise InputError(str(error), path) from None


def ticks_text(ticks: int, scale: int) -> str:
    """A time in the user's units, exactly, without an exponent or trailing zeros."""
    return str(ticks) if scale == 1 else f"{(Decimal(ticks) / scale).normalize():f}"
