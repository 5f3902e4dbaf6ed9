"""A validated, immutable problem instance."""

import hashlib
import reprlib
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.changeovers import Changeovers, full_matrix, settled_changeovers
from fdafsp_cli.model.context import Context
from fdafsp_cli.model.fuzzy import Fuzzy, plain_number
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.pickling import reduce_plainly
from fdafsp_cli.model.ticks import MAX_TIME, MAX_TOTAL_TICKS, NO_DUE, Ticks, check_triples, frozen_ticks, to_ticks

MAX_JOBS = 100_000
MAX_MACHINES = 1_000
MAX_FACTORIES = 10_000
MAX_OPERATIONS = 2_000_000
ASSEMBLY = "assembly"


def check_size(jobs: int, machines: int, factories: int, *, unequal: bool = False) -> None:
    """Refuses a size past the limits, before anything of that size is allocated."""
    copies, product = (factories, "unequal factories x jobs x machines") if unequal else (1, "jobs x machines")
    for name, count, most in (
        ("jobs", jobs, MAX_JOBS),
        ("machines", machines, MAX_MACHINES),
        ("factories", factories, MAX_FACTORIES),
        (f"fabrication operations ({product})", copies * jobs * machines, MAX_OPERATIONS),
    ):
        if not 1 <= count <= most:
            raise InputError(f"found {count:,} {name}; expected 1 to {most:,}")


def job_indices(sequences: Iterable[Iterable[int]]) -> tuple[tuple[int, ...], ...]:
    """Refuses fractions and text: jobs are often named 1, 2, 3, and such a name is not that job's index."""
    expected = "expected a list of job indices from 0 for each factory"
    try:
        given = tuple(map(tuple, sequences))
        indices = tuple(tuple(map(int, jobs)) for jobs in given)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"found {reprlib.repr(sequences)}; {expected}") from None
    if indices != given:
        raise InputError(f"found {reprlib.repr(given)}; {expected}")
    return indices


class Unequal(NamedTuple):
    """What each factory can make, and how quickly. Where a job is not eligible, its times are 0."""

    setup: Ticks  # [factory, job, machine, component]
    time: Ticks
    allowed: NDArray[np.bool_]  # [factory, job]


@dataclass(frozen=True, eq=False)
class Instance:
    """Jobs, machines and factories, with times in ticks: whole numbers, `scale` of them to the user's unit.

    `setup` and `time` have the shape (jobs, machines + 1, 3). The last machine is assembly, and the last axis is
    (low, likely, high). A *score* is low + 2 likely + high in ticks: four times an expected value, kept exact.

    Where factories differ, `setup` and `time` are replaced by the least that any factory needs, so a bound for equal
    factories with those times still holds. `factory_setup` and `factory_time` always have the true ones.
    """

    name: str
    factories: int
    setup: Ticks = field(repr=False)
    time: Ticks = field(repr=False)
    scale: int = 1
    job_names: tuple[str, ...] = field(default=(), repr=False)
    machine_names: tuple[str, ...] = field(default=(), repr=False)  # fabrication machines, then assembly
    _: KW_ONLY
    factory_names: tuple[str, ...] = field(default=(), repr=False)
    unequal: Unequal | None = field(default=None, repr=False)  # None where all factories are alike
    due: Ticks | None = field(default=None, repr=False)  # [job], NO_DUE for none; None where no job has one
    weight: Ticks | None = field(default=None, repr=False)  # [job], `weight_scale` to 1; None where all are 1
    weight_scale: int = field(default=1, repr=False)
    release: Ticks | None = field(default=None, repr=False)  # [job]; None where all are 0
    changeovers: Changeovers | None = field(default=None, repr=False)  # None where all are 0
    started: tuple[tuple[int, ...], ...] = field(default=(), repr=False)  # each factory's first jobs; () for none
    context: Context = field(default=Context(), repr=False)

    def __post_init__(self) -> None:
        shapes = np.shape(self.setup), np.shape(self.time)
        if shapes[0] != shapes[1] or len(shapes[1]) != 3 or shapes[1][2] != 3:
            raise InputError(f"found times of shape {shapes[0]} and {shapes[1]}; expected (jobs, machines + 1, 3)")
        check_size(self.jobs, self.machines, self.factories, unequal=self.unequal is not None)
        self._name("job_names", _numbers(self.jobs))
        self._name("machine_names", (*(f"M{number}" for number in _numbers(self.machines)), ASSEMBLY))
        if not self.named_factories:
            self._set(factory_names=())  # so that `dataclasses.replace` can change their number
        self._name("factory_names", _numbers(self.factories))
        if self.unequal is not None:
            self._settle_factories(self.unequal)
        for name in ("setup", "time"):
            self._set(**{name: frozen_ticks(name, getattr(self, name))})
            check_triples(name, getattr(self, name))
        self._settle_jobs()
        self._settle_started()
        if self.changeovers is not None:
            self._set(changeovers=settled_changeovers(self.changeovers, self.factories, self.jobs, self.machines))
        if self._total_ticks() > MAX_TOTAL_TICKS:
            raise InputError(
                f"the times add up to more than {MAX_TOTAL_TICKS // self.scale:,}, the most that can be kept exact; "
                "use a larger unit or fewer decimals"
            )

    def _total_ticks(self) -> float:
        total = sum(ticks[..., 2].max(axis=0).sum(dtype=float) for ticks in self.distinct_times)
        return total + self.longest_changeovers[..., 2].sum(dtype=float) + float(self.releases.max())

    def _set(self, **values: object) -> None:
        vars(self).update(values)

    def _name(self, attribute: str, default: tuple[str, ...]) -> None:
        names = tuple(getattr(self, attribute) or default)
        if not len(set(names)) == len(names) == len(default):
            raise InputError(f"found {len(set(names))} distinct {attribute}; expected {len(default)}")
        self._set(**{attribute: names})

    def _settle_factories(self, given: Unequal) -> None:
        shape, allowed = (self.factories, *np.shape(self.time)), np.array(given.allowed, bool)
        if (found := tuple(map(np.shape, given))) != (shape, shape, shape[:2]):
            raise InputError(
                f"found factories' times and eligibility of shape {found}; expected {shape} and {shape[:2]}"
            )
        for job in np.flatnonzero(~allowed.any(axis=0))[:1]:
            raise InputError(f"no factory can make job {self.job_names[job]!r}; expected at least one that can")
        allowed.flags.writeable = False
        mask, own = allowed[..., None, None], {}
        for name in ("setup", "time"):
            own[name] = frozen_ticks(name, np.where(mask, getattr(given, name), 0))
            check_triples(name, own[name])
            self._set(**{name: own[name].min(axis=0, where=mask, initial=NO_DUE)})
        alike = allowed.all() and all((ticks == ticks[0]).all() for ticks in own.values())
        self._set(unequal=None if alike else Unequal(own["setup"], own["time"], allowed))

    def _settle_jobs(self) -> None:
        for name, default in (("due", NO_DUE), ("weight", self.weight_scale), ("release", 0)):
            if getattr(self, name) is not None:
                values = frozen_ticks(name, getattr(self, name))
                if values.shape != (self.jobs,):
                    raise InputError(f"found {name} of shape {values.shape}; expected one for each of {self.jobs} jobs")
                self._set(**{name: None if (values == default).all() else values})
        if self.weight is None:
            self._set(weight_scale=1)
        for name, values in (("weight", self.weights), ("release date", self.releases)):
            for job in np.flatnonzero(values < 0)[:1]:
                raise InputError(f"found a negative {name} for job {self.job_names[job]!r}; expected 0 or more")

    def _settle_started(self) -> None:
        started, seen = job_indices(self.started), set()
        if any(started[self.factories :]):
            raise InputError(f"found started jobs in {len(started)} factories; the instance has {self.factories}")
        for factory, jobs in enumerate(started):
            for job in jobs:
                if not 0 <= job < self.jobs:
                    raise InputError(f"found the started job index {job}; expected 0 to {self.jobs - 1}")
                found = f"found job {self.job_names[job]!r} started"
                if job in seen:
                    raise InputError(f"{found} twice; expected each job in one position")
                if not self.allowed[factory, job]:
                    raise InputError(f"{found} in factory {self.factory_names[factory]!r}, which cannot make it")
                seen.add(job)
        self._set(started=(started + ((),) * self.factories)[: self.factories] if seen else ())

    @classmethod
    def from_times(
        cls,
        name: str,
        factories: int,
        setup: ArrayLike,
        time: ArrayLike,
        job_names: Iterable[str] = (),
        machine_names: Iterable[str] = (),
        *,
        due: Iterable[float | None] | None = None,
        weight: ArrayLike | None = None,
        factory_names: Iterable[str] = (),
        barred: ArrayLike | None = None,
        release: ArrayLike | None = None,
        changeover: ArrayLike | None = None,
        family: ArrayLike | None = None,
        family_names: Iterable[str] = (),
        started: Iterable[Iterable[int]] = (),
    ) -> Self:
        """Builds an instance from times in the user's units, which are rounded to six decimals.

        Where factories differ, `setup` or `time` has a leading axis for the factory, and `barred[factory, job]` is
        true where a factory cannot make a job. A due date of None, NaN or infinity is none.

        `changeover` is a crisp matrix [from, to], or [from, to, machine, component], or that with a leading axis for
        the factory. One more `from`, at the end, is for a machine's first job. `family[job]` is an index into it, and
        by default the job's own. `started` lists each factory's first jobs.
        """
        values = [np.asarray(part, dtype=float) for part in (setup, time)]
        if unequal := barred is not None or any(part.ndim == 4 for part in values):
            values, allowed = _by_factory(factories, values, barred)
        if changeover is None and family is not None:
            raise InputError("found family without changeover; expected the times between the families")
        releases = np.array(0 if release is None else release, float)
        changes = np.zeros(0) if changeover is None else full_matrix(changeover)
        if not all(((part >= 0) & (part <= MAX_TIME)).all() for part in (*values, releases, changes)):
            raise InputError(f"found a negative, undefined or huge time; expected 0 to {MAX_TIME:,}")
        dates, weights = (
            np.array([] if due is None else list(due), float),
            np.array(1 if weight is None else weight, float),
        )
        undated = np.isnan(dates) | (dates == np.inf)
        if not ((undated | (abs(dates) <= MAX_TIME)).all() and (abs(weights) <= MAX_TIME).all()):
            raise InputError(f"found an undefined weight, or a huge weight or due date; expected at most {MAX_TIME:,}")
        ticks, scale = to_ticks(*values, np.where(undated, 0, dates), releases, changes)
        setups, times, dues, release_ticks, change_ticks = ticks
        families = np.arange(len(np.atleast_3d(times[0] if unequal else times))) if family is None else family
        (whole_weights,), weight_scale = to_ticks(weights)
        return cls(
            name,
            factories,
            setups[0] if unequal else setups,
            times[0] if unequal else times,
            scale,
            tuple(job_names),
            tuple(machine_names),
            factory_names=tuple(factory_names),
            unequal=Unequal(setups, times, allowed) if unequal else None,
            due=None if due is None else np.where(undated, NO_DUE, dues),
            weight=None if weight is None else whole_weights,
            weight_scale=weight_scale,
            release=None if release is None else release_ticks,
            changeovers=(
                None if changeover is None else Changeovers(np.asarray(families), change_ticks, tuple(family_names))
            ),
            started=job_indices(started),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_plainly(self)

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

    @property
    def named_factories(self) -> bool:
        return tuple(self.factory_names) != _numbers(len(self.factory_names))

    @property
    def distinct_times(self) -> tuple[Ticks, Ticks]:
        """Setups and times by [factory, job, machine, component], with one factory where all are alike."""
        return (self.setup[None], self.time[None]) if self.unequal is None else self.unequal[:2]

    @cached_property
    def factory_setup(self) -> Ticks:
        """[factory, job, machine, component]"""
        return np.broadcast_to(self.distinct_times[0], (self.factories, *self.setup.shape))

    @cached_property
    def factory_time(self) -> Ticks:
        """[factory, job, machine, component]"""
        return np.broadcast_to(self.distinct_times[1], (self.factories, *self.time.shape))

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """[factory, job]: whether the factory can make the job."""
        return np.broadcast_to(True, (self.factories, self.jobs)) if self.unequal is None else self.unequal.allowed

    def uses(self, factory: int, jobs: list[int]) -> NDArray[np.bool_]:
        """[job, machine]. A job skips a fabrication machine on which it has no setup and no time, but not assembly."""
        used = (self.factory_setup[factory][jobs, :, 2] > 0) | (self.factory_time[factory][jobs, :, 2] > 0)
        used[:, -1] = True
        return used

    @property
    def weights(self) -> Ticks:
        return np.ones(self.jobs, np.int64) if self.weight is None else self.weight

    @property
    def releases(self) -> Ticks:
        return np.broadcast_to(np.int64(0), self.jobs) if self.release is None else self.release

    @property
    def longest_changeovers(self) -> Ticks:
        """[job, machine, component]: the most that a change to the job takes, in any factory."""
        if self.changeovers is None:
            return np.broadcast_to(np.int64(0), self.time.shape)
        return np.broadcast_to(self.changeovers.time.max(axis=(0, 1))[self.changeovers.family], self.time.shape)

    @property
    def constrained(self) -> bool:
        """Whether it has changeovers, release dates or started jobs, which need the general recurrence."""
        return self.changeovers is not None or self.release is not None or bool(self.started)

    def due_dates(self, objective: Objective = Objective.TARDINESS) -> Ticks:
        """[job]: the time from which it costs, in a sum. Completion is tardiness with every job due at the start."""
        if objective is Objective.COMPLETION:
            return np.zeros(self.jobs, np.int64)
        return np.full(self.jobs, NO_DUE) if self.due is None else self.due

    def check_objective(self, objective: Objective) -> None:
        if objective is Objective.TARDINESS and self.due is None:
            cure = "Add a column named due, or in the text format a line that starts with due"
            raise InputError(f"found no due dates in {self.name}; tardiness expects some. {cure}")

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the makespan problem itself: names, spelling and file format don't change it."""
        eligibility = "" if self.unequal is None else f" {np.packbits(self.allowed).tobytes().hex()}"
        plain = _digest(self.size + eligibility, self.scale, *self.distinct_times)
        if not self.constrained:
            return plain
        heading, arrays = f"{plain} {self.started}", [self.releases]
        if self.changeovers is not None:
            heading += f" {self.changeovers.family.tolist()} {self.changeovers.time.shape}"
            arrays.append(self.changeovers.time)
        return _digest(heading, self.scale, *arrays)

    def fingerprint_for(self, objective: Objective) -> str:
        """A hash of all that an objective depends on."""
        if not objective.is_sum:
            return self.fingerprint
        due = self.due_dates(objective)
        dated = np.flatnonzero(due != NO_DUE)
        heading = _digest(f"{self.fingerprint} {objective} {dated.tolist()}", self.scale, due[dated])
        return _digest(heading, self.weight_scale, self.weights)

    def value_scale(self, objective: Objective) -> int:
        """The ticks in one unit of an objective."""
        return self.scale * self.weight_scale if objective.is_sum else self.scale

    def fuzzy(self, ticks: Iterable[int], objective: Objective = Objective.MAKESPAN) -> Fuzzy:
        """A triple of ticks in the user's units."""
        return Fuzzy.from_ticks(ticks, self.value_scale(objective))

    def expected(self, score: int, objective: Objective = Objective.MAKESPAN) -> float:
        """A score as an expected value in the user's units."""
        return plain_number(Decimal(int(score)) / (4 * self.value_scale(objective)))


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, count + 1)))


def _digest(heading: str, scale: int, *arrays: Ticks) -> str:
    common = np.gcd.reduce(np.concatenate([*(ticks.ravel() for ticks in arrays), [scale]]))
    digest = hashlib.sha256(f"{heading} {scale // common}".encode())
    for ticks in arrays:
        digest.update((ticks // common).astype("<i8").tobytes())
    return digest.hexdigest()[:16]


def _by_factory(
    factories: int, values: list[NDArray[np.float64]], barred: ArrayLike | None
) -> tuple[list[NDArray[np.float64]], NDArray[np.bool_]]:
    """Setups and times for each factory, with 0 where a job is not eligible; and what each factory can make."""
    shape = (factories, *values[1].shape[-3:])
    if len(shape) != 4 or any(part.shape not in (shape, shape[1:]) for part in values):
        found = f"{values[0].shape} and {values[1].shape}"
        raise InputError(f"found times of shape {found}; expected ({factories}, jobs, machines + 1, 3)")
    check_size(shape[1], shape[2] - 1, factories, unequal=True)
    allowed = np.ones(shape[:2], bool) if barred is None else ~np.asarray(barred, bool)
    if allowed.shape != shape[:2]:
        raise InputError(f"found barred of shape {allowed.shape}; expected (factories, jobs), which is {shape[:2]}")
    return [np.where(allowed[..., None, None], part, 0) for part in values], allowed
