"""The jobs on a grid of periods. Whatever does not fit the grid is rounded in a job's favour."""

import numpy as np

from fdafsp_cli.bounds.quick.sums import Dues
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.time_indexed.subproblem import ABSENT, EARLIEST, LATEST, LEAD, LENGTH, Jobs

_MACHINES = 12  # the busiest ones get prices


class Operations:
    """The jobs that have not started and can cost anything. Tables are [job, kind, stage], in steps of `dues.grid`.

    An operation holds its stage for its time, its setup and its least changeover from another job. For a factory's
    first job that may reach back before the stage is free, where it is in nobody's way.
    """

    def __init__(self, rest: Remainder, dues: Dues, horizon: int) -> None:
        costly, free = np.isin(rest.jobs, dues.jobs), np.isin(dues.jobs, rest.jobs)
        loads = rest.setup + rest.time + rest.later_changes
        busiest = np.argsort(-rest.least(loads)[:, :-1].sum(axis=0, dtype=float), kind="stable")[:_MACHINES]
        stages = [*(stage for stage in busiest if rest.uses[..., stage].any()), -1]
        uses, loads, times, ends = (
            table[:, costly][..., stages].swapaxes(0, 1)
            for table in (rest.uses & rest.allowed[..., None], loads, rest.time, rest.earliest)
        )
        horizon = horizon // dues.grid + 1  # an operation that passes it is cut short
        self.assembly = np.minimum(times[..., -1:] // dues.grid, horizon)
        ends = np.minimum(ends // dues.grid, horizon)
        ends[..., :-1] = np.minimum(ends[..., :-1], ends[..., -1:] - self.assembly)
        self.loads = np.minimum(loads // dues.grid, ends + horizon // 8)
        origin = int((ends - self.loads)[uses].min(initial=horizon - 1))
        self.uses, self.earliest, self.span = uses, ends - origin, horizon - origin
        self.due = dues.due[free] // dues.grid - origin
        self.weight, self.capacity = dues.weight[free], rest.counts

    def on_grid(self, period: int) -> Jobs:
        """With periods of so many steps. The point 1 is the origin, so that there is a period before every start."""
        length, rest = np.divmod(self.loads, period)
        table = np.zeros((*length.shape, 3), np.int64)
        table[..., LENGTH] = np.where(self.uses, length, ABSENT)
        table[..., EARLIEST] = self.earliest // period + 1
        table[..., LEAD] = (self.assembly + rest + 1) // period - 1
        table[..., -1, LEAD] = 0
        table[..., -1, LATEST] = self.periods(period) + 1 + (length + table[..., LEAD]).max(axis=-1).clip(0)
        due = -(-self.due // period)
        costs = np.column_stack([self.weight.astype(float) * period, -self.due % period / period])
        return Jobs(table, np.ascontiguousarray(rest / period), due + 1, costs)

    def periods(self, period: int) -> int:
        """How many have a price."""
        return self.span // period + 2
