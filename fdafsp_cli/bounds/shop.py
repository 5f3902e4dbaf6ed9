"""A crisp instance, which is what every bound works on, and its two ends, where idle time is forced."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.ticks import Ticks

SCORE = (1, 2, 1)
STEP = 500_000  # nanoseconds of work, roughly, that a search does between two looks at the budget


class Shop(NamedTuple):
    factories: int  # G: no more than jobs. Some optimal schedule uses them all.
    work: Ticks  # [job, machine]: setup and time of fabrication
    setup: Ticks  # [job]: of assembly
    time: Ticks  # [job]: of assembly

    @classmethod
    def of(cls, instance: Instance, weights: Sequence[int] = SCORE) -> Self:
        """The instance whose times are a weighted sum of low, likely and high. Unequal factories get the least.

        It has no changeovers, release dates or started jobs. Those can only delay a job, so its bounds hold with them.
        """
        setup, time = instance.setup @ np.array(weights), instance.time @ np.array(weights)
        return cls(min(instance.factories, instance.jobs), (setup + time)[:, :-1], setup[:, -1], time[:, -1])

    def with_changeovers(self, rest: Remainder) -> Self:
        """Each job's least changeovers count as setups."""
        changes = np.zeros_like(self.loads())
        changes[rest.jobs] = rest.least(rest.least_changes)
        return self._replace(work=self.work + changes[:, :-1], setup=self.setup + changes[:, -1])

    def part(self, factories: int, jobs: Ticks) -> Self:
        """Some of the jobs, in the order given, for so many factories."""
        return type(self)(min(factories, len(jobs)), self.work[jobs], self.setup[jobs], self.time[jobs])

    def grid(self) -> int:
        """Every makespan is a multiple of this."""
        return int(np.gcd.reduce(np.concatenate([self.work.ravel(), self.setup, self.time]))) or 1

    def loads(self) -> Ticks:
        """[job, stage]: the work on each machine, then on assembly."""
        return np.column_stack([self.work, self.setup + self.time])

    def waits(self) -> Ticks:
        """[job]: how long assembly stands idle if the job comes first."""
        return np.maximum(0, self.work.max(axis=1) - self.setup)

    def least_idle(self) -> list[int]:
        """For each stage, a time for which it stands idle in any factory that has a job."""
        return [int(self.time.min())] * self.work.shape[1] + [int(self.waits().min())]


def grid_of(instance: Instance, lane: Sequence[int] = SCORE) -> int:
    """Every completion time is a multiple of this, in every kind of shop."""
    setup, time = (ticks @ np.array(lane) for ticks in instance.distinct_times)
    parts = [setup + time, time[..., -1]]
    if instance.release is not None:
        parts += [time, instance.release * sum(lane)]
    if instance.changeovers is not None:
        parts.append(instance.changeovers.time @ np.array(lane))
    return math.gcd(*(int(np.gcd.reduce(part.ravel())) for part in parts)) or 1


def rounded_up(value: int, grid: int) -> int:
    return -(-value // grid) * grid


def equal_rows(table: Ticks) -> list[list[int]]:
    """The numbers of the rows, with those of equal rows together."""
    groups: dict[bytes, list[int]] = {}
    for number, row in enumerate(table):
        groups.setdefault(row.tobytes(), []).append(number)
    return list(groups.values())


class End(NamedTuple):
    """The first jobs of a factory, or its last jobs in reverse. All tables are [job, machine].

    Each machine has a *lead*, at first 0. A job that needs more than the lead forces the difference as idle time,
    which adds to the lead; then the job's gain adds to it too.
    """

    need: Ticks
    gain: Ticks
    load: Ticks  # the job's work on the stage that stands idle
    shared: bool  # whether that stage is the same for all machines, so that the longest wait counts for them all


def opening(shop: Shop, machines: list[int]) -> End:
    """Assembly waits for these machines to make the first jobs' components."""
    work, assembly = shop.work[:, machines], (shop.setup + shop.time)[:, None]
    return End(work - shop.setup[:, None], assembly - work, np.broadcast_to(assembly, work.shape), True)


def closing(shop: Shop, machines: list[int]) -> End:
    """These machines have nothing left to do while the last jobs are assembled."""
    work, assembly = shop.work[:, machines], (shop.setup + shop.time)[:, None]
    return End(np.broadcast_to(shop.time[:, None], work.shape), work - assembly, work, False)


def busiest(shop: Shop, count: int) -> list[int]:
    """The fabrication machines with the most work."""
    return np.argsort(-shop.work.sum(axis=0), kind="stable")[:count].tolist()
