"""What is left to plan after the started jobs, in crisp times, with release dates and the least changeovers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.changeovers import START
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.ticks import Ticks

NEVER = 2**62  # later than any time
_MOST_CELLS = 2_000_000  # kinds x jobs x machines


class Remainder:
    """Times weigh low, likely and high by `lane`. Factories that are alike in every way are one *kind*.

    Tables are [kind, job, stage] unless noted, and hold only the jobs that have not started. The last stage is
    assembly. Where there would be too many kinds it is `simplified`: started jobs count as free, and each changeover
    is the least of any factory, which can only lower a bound.
    """

    def __init__(self, instance: Instance, lane: Sequence[int]) -> None:
        weights, stages = np.array(lane), instance.machines + 1
        if instance.changeovers is None:
            family, change = np.zeros(instance.jobs, np.int64), np.zeros((1, 2, 1, 1), np.int64)
        else:
            family, change = instance.changeovers.family, instance.changeovers.time @ weights
        started = instance.started or ((),) * instance.factories
        differ = instance.unequal is not None or len(change) > 1
        kinds = np.array([at if differ or jobs else -1 for at, jobs in enumerate(started)])
        cells = len(set(kinds.tolist())) * instance.jobs * instance.machines
        self.simplified = instance.unequal is None and cells > _MOST_CELLS  # unequal factories have their own limit
        if self.simplified:
            kinds, started, change = np.zeros_like(kinds), ((),) * instance.factories, change.min(axis=0, keepdims=True)
        _, examples, self.kinds, self.counts = np.unique(kinds, True, True, True)  # kinds by factory, counts by kind
        self.jobs = np.setdiff1d(np.arange(instance.jobs), [job for jobs in started for job in jobs]).astype(np.int64)

        # Where changeovers or factories differ, every factory is a kind, in its own place.
        shape = (len(examples), instance.jobs, stages)
        setup, time = (np.broadcast_to(ticks @ weights, shape) for ticks in instance.distinct_times)
        uses = np.broadcast_to(sum(ticks[..., 2] for ticks in instance.distinct_times) > 0, shape).copy()
        uses[..., -1], release = True, instance.releases * sum(lane)
        self._change = change
        self.change = np.broadcast_to(change, (shape[0], *change.shape[1:3], stages))  # [kind, from, to, stage]
        self.ready = np.zeros((shape[0], stages), np.int64)  # [kind, stage]: when the started jobs leave it
        self.last = np.full((shape[0], stages), START)  # [kind, stage]: the family that it is then set up for
        self._started_ends = np.zeros(instance.jobs, np.int64)
        for kind, jobs in enumerate(started[factory] for factory in examples):
            ready, last = self.ready[kind], self.last[kind]
            for job in jobs:
                prepared = ready + setup[kind, job] + self.change[kind, last, family[job], np.arange(stages)]
                ends = _ends(prepared, time[kind, job], uses[kind, job], release[job, None])
                ready[uses[kind, job]], last[uses[kind, job]] = ends[uses[kind, job]], family[job]
                self._started_ends[job] = ends[-1]
        self.setup, self.time, self.uses = setup[:, self.jobs], time[:, self.jobs], uses[:, self.jobs]
        self.family, self.release = family[self.jobs], release[self.jobs]  # [job]
        self.allowed: NDArray[np.bool_] = instance.allowed[np.ix_(examples, self.jobs)]  # [kind, job]

    @cached_property
    def first_changes(self) -> Ticks:
        """The changeover if the job is the stage's next."""
        kinds, stages = np.ogrid[: len(self.last), : self.last.shape[1]]
        return self.change[kinds, self.last, :, stages].swapaxes(1, 2)[:, self.family] * self.uses

    @cached_property
    def later_changes(self) -> Ticks:
        """The least changeover after any other job that has not started."""
        members = np.bincount(self.family, minlength=self.change.shape[2])
        can_precede = (members[:, None] > np.eye(len(members), dtype=bool))[..., None]
        least = self._change[:, :-1].min(axis=1, where=can_precede, initial=self._change.max())
        return least[:, self.family] * self.uses

    @cached_property
    def least_changes(self) -> Ticks:
        """The least changeover in any position. Being next need not be quickest, without the triangle inequality."""
        return np.minimum(self.first_changes, self.later_changes)

    def ends_after(self, changes: Ticks) -> Ticks:
        """When each operation ends if the job is next and has these changeovers; 0 on a machine that it skips."""
        return _ends(self.ready[:, None] + self.setup + changes, self.time, self.uses, self.release[:, None])

    @cached_property
    def earliest(self) -> Ticks:
        """No operation ends sooner."""
        return self.ends_after(self.least_changes)

    def least(self, table: Ticks) -> Ticks:
        """[kind, job, ...] as [job, ...]: the least in any factory that can make the job."""
        return table.min(axis=0, where=self.allowed.reshape(table.shape[:2] + (1,) * (table.ndim - 2)), initial=NEVER)

    def completions(self) -> Ticks:
        """For every job of the instance, its earliest completion; for a started job, its true one."""
        ends = self._started_ends.copy()
        ends[self.jobs] = self.least(self.earliest[..., -1])
        return ends


def _ends(prepared: Ticks, time: Ticks, uses: NDArray[np.bool_], release: Ticks) -> Ticks:
    """One step of the recurrence, along the last axis, from the times at which the stages are set up."""
    ends = (np.maximum(prepared, release) + time) * uses
    ends[..., -1] = np.maximum(ends[..., -1], ends[..., :-1].max(axis=-1) + time[..., -1])
    return ends
