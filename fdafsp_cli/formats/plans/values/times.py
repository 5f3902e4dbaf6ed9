"""Times as they are spelt in files, read exactly: as whole millionths, never through a float."""

import re
import warnings
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_EVEN, Decimal
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.model.changeovers import Changeovers
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.instance import Instance, Unequal
from fdafsp_cli.model.ticks import MAX_DECIMALS, MAX_TIME, NO_DUE, Ticks

ONE = 10**MAX_DECIMALS
_STEP = Decimal(1).scaleb(-MAX_DECIMALS)
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?")
_REMEMBERED = 50_000


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


@dataclass
class Plan:
    """What a file states, with its numbers in millionths."""

    factories: int
    times: Ticks  # [factory, job, machine, setup and time, component], with one factory unless `allowed` is given
    allowed: NDArray[np.bool_] | None = None
    jobs: Sequence[str] = ()
    machines: Sequence[str] = ()
    factory_names: Sequence[str] = ()
    due: Sequence[int] | None = None
    weight: Sequence[int] | None = None
    release: Sequence[int] | None = None
    changeovers: Changeovers | None = None
    started: Sequence[Sequence[int]] = ()
    context: Context = field(default_factory=Context)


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

    @staticmethod
    def check(text: str) -> Decimal:
        if not _NUMBER.fullmatch(text):
            raise InputError(f"found {quoted(text) if text else 'nothing'}; expected a number")
        return Decimal(text)

    def number(self, text: str) -> int:
        if text in self._known:
            return self._known[text]
        value = self.check(text)
        if value < 0:
            raise InputError(f"found the negative time {quoted(text)}; expected 0 or more")
        if value > MAX_TIME:
            raise InputError(f"found the time {quoted(text)}; expected at most {MAX_TIME:,}, so use a larger unit")
        kept = value.quantize(_STEP, ROUND_HALF_EVEN)
        if kept != value and not self._rounded:
            self._rounded = f"{quoted(text)} as {kept}"
        millionths = int(kept * ONE)
        if len(self._known) < _REMEMBERED:
            self._known[text] = millionths
        return millionths

    def signed(self, text: str) -> int:
        """A due date, which may have passed."""
        return -self.number(text[1:]) if text.startswith("-") and text[1:2].isdigit() else self.number(text)

    def instance(self, path: Path, plan: Plan) -> Instance:
        """Overwrites the plan's times."""
        if self._rounded:
            message = f"{path}: times are rounded to {MAX_DECIMALS} decimals, such as {self._rounded}"
            warnings.warn(message, InputWarning, stacklevel=2)
        due = None if plan.due is None else np.array(plan.due, np.int64)
        weight = np.array(plan.weight or [ONE], np.int64)
        release = None if plan.release is None else np.array(plan.release, np.int64)
        changes = plan.changeovers
        parts = plan.times, None if due is None else due[due != NO_DUE], release, changes.time if changes else None
        unit = min(_unit(part) for part in parts if part is not None)
        plan.times //= unit
        setup, time = plan.times[..., 0, :], plan.times[..., 1, :]
        try:
            return Instance(
                path.stem,
                plan.factories,
                setup[0],
                time[0],
                ONE // unit,
                tuple(plan.jobs),
                tuple(plan.machines),
                factory_names=tuple(plan.factory_names),
                unequal=None if plan.allowed is None else Unequal(setup, time, plan.allowed),
                due=None if due is None else np.where(due == NO_DUE, NO_DUE, due // unit),
                weight=weight // _unit(weight) if plan.weight else None,
                weight_scale=ONE // _unit(weight),
                release=None if release is None else release // unit,
                changeovers=None if changes is None else changes._replace(time=changes.time // unit),
                started=tuple(map(tuple, plan.started)),
                context=plan.context,
            )
        except InputError as error:
            raise InputError(str(error), path) from None


def _unit(millionths: Ticks) -> int:
    """The largest power of ten, up to a million, that divides them all."""
    common = int(np.gcd.reduce(millionths, axis=None))
    return max(10**power for power in range(MAX_DECIMALS + 1) if common % 10**power == 0)


def ticks_text(ticks: int, scale: int) -> str:
    """A time in the user's units, exactly, without an exponent or trailing zeros."""
    return str(ticks) if scale == 1 else f"{(Decimal(ticks) / scale).normalize():f}"
