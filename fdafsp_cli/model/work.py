"""A schedule's operations as arrays, for charts and work lists of any size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.model.decoder import changeovers_along, completions
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.ticks import Ticks

Times = NDArray[np.float64]
_EXPECTED = np.array([0.25, 0.5, 0.25])


class Work(NamedTuple):
    """A row for each job, by factory and then in order of work, and a column for each machine, assembly last.

    Times are the likely ones, in the user's units. A machine changes over, sets up, may wait, and then works.
    """

    jobs: NDArray[np.intp]  # [row]
    factories: NDArray[np.intp]  # [row]
    started: NDArray[np.bool_]  # [row]
    completions: Ticks  # [row, component]: the exact end of the assembly
    used: NDArray[np.bool_]  # false where the job skips the machine
    waits: NDArray[np.bool_]  # whether the machine is ready and stands idle until the job's release
    changeover: Times  # its length
    setup_start: Times  # of the changeover, if there is one
    setup_end: Times
    start: Times
    ends: Times  # [row, machine, component]
    busy: Times  # [row, machine, 3]: the expected lengths of the changeover, the setup and the work

    @property
    def end(self) -> Times:
        return self.ends[..., 1]

    def span(self, first: int, last: int) -> slice:
        """The rows of the factories from the first to the last."""
        return slice(*np.searchsorted(self.factories, [first, last + 1]).tolist())

    def rows(self, rows: slice) -> "Work":
        return Work._make(part[rows] for part in self)

    def of(self, factory: int) -> "Work":
        return self.rows(self.span(factory, factory))


def work_of(instance: Instance, schedule: Schedule, rule: MaxRule) -> Work:
    parts = (_factory_work(instance, factory, list(jobs), rule) for factory, jobs in enumerate(schedule) if jobs)
    return Work._make(map(np.concatenate, zip(*parts, strict=True)))


def _factory_work(instance: Instance, factory: int, jobs: list[int], rule: MaxRule) -> Work:
    ends = np.array(list(completions(instance, jobs, rule, factory)), np.int64)
    lengths = np.stack(
        [
            changeovers_along(instance, jobs, factory),
            instance.factory_setup[factory, jobs],
            instance.factory_time[factory, jobs],
        ],
        axis=2,
    )
    changeover, setup, time = np.moveaxis(lengths[..., 1], 2, 0)
    free = np.concatenate([np.zeros_like(ends[:1, :, 1]), ends[:-1, :, 1]])
    ready, start, used = free + changeover + setup, ends[..., 1] - time, instance.uses(factory, jobs)
    waits = used & (ready < start) & (start == instance.releases[jobs, None])
    started = np.arange(len(jobs)) < (len(instance.started[factory]) if instance.started else 0)
    times = (ticks / instance.scale for ticks in (changeover, free, ready, start, ends, lengths @ _EXPECTED))
    return Work(np.array(jobs), np.full(len(jobs), factory), started, ends[:, -1], used, waits, *times)
