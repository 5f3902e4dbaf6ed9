"""The time that a machine takes to change from one family of jobs to another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.ticks import Ticks, frozen_ticks

MAX_CHANGEOVERS = 5_000_000
START = -1  # the family before a machine's first job


class Changeovers(NamedTuple):
    """`time` is [factory, from, to, machine, component], and its last `from` is START.

    The axes of the factory and the machine have the length 1 where the times don't differ along them.
    """

    family: Ticks  # [job]
    time: Ticks
    names: tuple[str, ...] = ()  # of the families

    @property
    def families(self) -> int:
        return np.shape(self.time)[2]

    def of_factory(self, factory: int, machines: int) -> Ticks:
        """[from, to, machine, component], with assembly after that many fabrication machines."""
        own = self.time[factory if len(self.time) > 1 else 0]
        return np.broadcast_to(own, (*own.shape[:2], machines + 1, 3))


def check_matrix_size(families: int, factories: int = 1, machines: int = 1) -> None:
    """Refuses a matrix past the limit, before it is allocated. Count only factories and machines that differ."""
    if (cells := factories * (families + 1) * families * machines) > MAX_CHANGEOVERS:
        raise InputError(
            f"found {cells:,} changeovers ({families:,} families, with a matrix for each of {factories * machines:,} "
            f"machines); expected at most {MAX_CHANGEOVERS:,}. Group the jobs into fewer families"
        )


def full_matrix(changeover: ArrayLike) -> NDArray[np.float64]:
    """A matrix as `Instance.from_times` takes it, with all the axes of `Changeovers.time`."""
    time = np.asarray(changeover, float)
    if time.ndim not in (2, 4, 5):
        expected = "(from, to), (from, to, machines + 1, 3) or (factories, from, to, machines + 1, 3)"
        raise InputError(f"found changeover of shape {time.shape}; expected {expected}")
    if time.ndim == 2:
        check_matrix_size(time.shape[1])
        time = time[:, :, None, None].repeat(3, axis=-1)
    time = time if time.ndim == 5 else time[None]
    return np.pad(time, [(0, 0), (0, int(time.shape[1] == time.shape[2])), (0, 0), (0, 0), (0, 0)])


def settled_changeovers(given: Changeovers, factories: int, jobs: int, machines: int) -> Changeovers | None:
    """Checked, and in one form: only the jobs' families, in the order of their first jobs. None if all are free."""
    family, time = np.asarray(given.family), np.asarray(given.time)
    count = time.shape[2] if time.ndim == 5 else 0
    if time.shape not in [(f, count + 1, count, m, 3) for f in (1, factories) for m in (1, machines + 1)]:
        expected = f"({factories} or 1, families + 1, families, {machines + 1} or 1, 3)"
        raise InputError(f"found changeovers of shape {time.shape}; expected {expected}")
    if family.shape != (jobs,) or family.dtype.kind not in "iu" or not ((family >= 0) & (family < count)).all():
        expected = f"a family for each of {jobs} jobs, as an index from 0 to {count - 1}"
        raise InputError(f"found families that don't fit the changeovers; expected {expected}")
    names = given.names or tuple(map(str, range(1, count + 1)))
    if not len(set(names)) == len(names) == count:
        raise InputError(f"found {len(set(names))} distinct family names; expected {count}")
    low, likely, high = np.moveaxis(time, -1, 0)
    if (wrong := (low < 0) | (low > likely) | (likely > high)).any():
        _, before, after, _ = np.unravel_index(wrong.argmax(), wrong.shape)
        pair = f"from {(*names, 'start')[before]!r} to {names[after]!r}"
        raise InputError(f"found a wrong changeover {pair}; expected 0 <= low <= likely <= high")
    used = list(dict.fromkeys(family.tolist()))
    if used != list(range(count)):
        time = time[:, [*used, START]][:, :, used]
    if not time.any():
        return None
    for axis in (0, 3):
        if (time == (first := time.take([0], axis))).all():
            time = first
    check_matrix_size(len(used), time.shape[0], time.shape[3])
    renumbered = np.empty(count, np.int64)
    renumbered[used] = range(len(used))
    return Changeovers(
        frozen_ticks("family", renumbered[family]), frozen_ticks("changeover", time), tuple(names[at] for at in used)
    )
