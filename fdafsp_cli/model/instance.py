"""A validated, immutable problem instance."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import Fuzzy, plain_number

Ticks = NDArray[np.int64]

MAX_JOBS = 100_000
MAX_MACHINES = 1_000
MAX_FACTORIES = 10_000
MAX_OPERATIONS = 2_000_000
MAX_TIME = 10**12
MAX_DECIMALS = 6
MAX_TOTAL_TICKS = 2**58  # leaves room in an int64 for a score, and for the sum of a few
ASSEMBLY = "assembly"


def check_size(jobs: int, machines: int, factories: int) -> None:
    """Refuses a size past the limits, before anything of that size is allocated."""
    for name, count, most in (
        ("jobs", jobs, MAX_JOBS),
        ("machines", machines, MAX_MACHINES),
        ("factories", factories, MAX_FACTORIES),
        ("fabrication operations (jobs x machines)", jobs * machines, MAX_OPERATIONS),
    ):
        if not 1 <= count <= most:
            raise InputError(f"found {count:,} {name}; expected 1 to {most:,}")


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs, machines and factories, with times in ticks: whole numbers, `scale` of them to the user's unit.

    `setup` and `time` have the shape (jobs, machines + 1, 3). The last machine is assembly, and the last axis is
    (low, likely, high). A *score* is low + 2 likely + high in ticks: four times an expected value, kept exact.
    """

    name: str
    factories: int
    setup: Ticks = field(repr=False)
    time: Ticks = field(repr=False)
    scale: int = 1
    job_names: tuple[str, ...] = field(default=(), repr=False)
    machine_names: tuple[str, ...] = field(default=(), repr=False)  # fabrication machines, then assembly

    def __post_init__(self) -> None:
        setup, time = np.array(self.setup), np.array(self.time)
        if setup.shape != time.shape or time.ndim != 3 or time.shape[2] != 3:
            raise InputError(f"found times of shape {setup.shape} and {time.shape}; expected (jobs, machines + 1, 3)")
        check_size(self.jobs, self.machines, self.factories)
        for name, ticks in (("setup", setup), ("time", time)):
            _check_triples(name, ticks)
            ticks = ticks.astype(np.int64, copy=False)
            ticks.flags.writeable = False
            object.__setattr__(self, name, ticks)
        if (setup[..., 2].sum(dtype=float) + time[..., 2].sum(dtype=float)) > MAX_TOTAL_TICKS:
            raise InputError(
                f"the times add up to more than {MAX_TOTAL_TICKS // self.scale:,}, the most that can be kept exact; "
                "use a larger unit or fewer decimals"
            )
        self._name("job_names", [str(job + 1) for job in range(self.jobs)])
        self._name("machine_names", [*(f"M{machine + 1}" for machine in range(self.machines)), ASSEMBLY])

    def _name(self, attribute: str, default: list[str]) -> None:
        names = tuple(getattr(self, attribute) or default)
        if not len(set(names)) == len(names) == len(default):
            raise InputError(f"found {len(set(names))} distinct {attribute}; expected {len(default)}")
        object.__setattr__(self, attribute, names)

    @classmethod
    def from_times(
        cls,
        name: str,
        factories: int,
        setup: ArrayLike,
        time: ArrayLike,
        job_names: Iterable[str] = (),
        machine_names: Iterable[str] = (),
    ) -> Self:
        """Builds an instance from times in the user's units, which are rounded to six decimals."""
        values = [np.asarray(part, dtype=float) for part in (setup, time)]
        if not all(((part >= 0) & (part <= MAX_TIME)).all() for part in values):
            raise InputError(f"found a negative, undefined or huge time; expected 0 to {MAX_TIME:,}")
        wholes = [np.floor(part) for part in values]
        scale = 10**MAX_DECIMALS
        ticks = [
            whole.astype(np.int64) * scale + np.rint((part - whole) * scale).astype(np.int64)
            for part, whole in zip(values, wholes, strict=True)
        ]
        while scale > 1 and not any((part % 10).any() for part in ticks):
            ticks, scale = [part // 10 for part in ticks], scale // 10
        return cls(name, factories, ticks[0], ticks[1], scale, tuple(job_names), tuple(machine_names))

    @property
    def jobs(self) -> int:
        return np.shape(self.time)[0]

    @property
    def machines(self) -> int:
        """The number of fabrication machines in a factory."""
        return np.shape(self.time)[1] - 1

    @property
    def size(self) -> str:
        return f"{self.factories}x{self.jobs}x{self.machines}"

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the problem itself: names, spelling and file format don't change it."""
        common = np.gcd.reduce(np.concatenate([self.setup.ravel(), self.time.ravel(), [self.scale]]))
        digest = hashlib.sha256(f"{self.size} {self.scale // common}".encode())
        for ticks in (self.setup, self.time):
            digest.update((ticks // common).astype("<i8").tobytes())
        return digest.hexdigest()[:16]

    def fuzzy(self, ticks: Iterable[int]) -> Fuzzy:
        """A triple of ticks in the user's units."""
        return Fuzzy(*(plain_number(Decimal(int(tick)) / self.scale) for tick in ticks))

    def expected(self, score: int) -> float:
        """A score as an expected value in the user's units."""
        return plain_number(Decimal(int(score)) / (4 * self.scale))


def _check_triples(name: str, ticks: NDArray[np.generic]) -> None:
    if ticks.dtype.kind not in "iu":
        raise InputError(f"found {name} ticks of type {ticks.dtype}; expected integers (from_times takes decimals)")
    low, likely, high = np.moveaxis(ticks.astype(np.int64, copy=False), 2, 0)
    for job, machine in np.argwhere((low < 0) | (low > likely) | (likely > high))[:1]:
        raise InputError(
            f"found the {name} {tuple(ticks[job, machine].tolist())} for job {job + 1} on machine {machine + 1}; "
            "expected 0 <= low <= likely <= high"
        )
