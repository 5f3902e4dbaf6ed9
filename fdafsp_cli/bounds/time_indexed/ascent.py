"""The search for good prices: subgradient steps with momentum, on finer and finer grids.

Any prices give a true bound: what the jobs cost and pay, less the price of all capacity.
"""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from fdafsp_cli.bounds.quick.sums import Dues
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import STEP
from fdafsp_cli.bounds.simplex import Floats
from fdafsp_cli.bounds.time_indexed.grid import Operations
from fdafsp_cli.bounds.time_indexed.subproblem import LATEST, Prices, place

# The periods of the finest grid, and the rounds on each grid. The first pair that is affordable is used.
EFFORTS = ((4096, 600), (4096, 300), (2048, 300), (2048, 150), (1024, 150), (512, 150), (256, 150), (256, 60))
_GRIDS, _FEWEST_PERIODS = 4, 32
_FIRST_STEP, _LAST_STEP = 1.5, 0.004  # as parts of Polyak's step
_NEWS = 0.1  # the weight of the latest round in the running means of the direction and of its length
_POINT_WORK, _PRICE_WORK, _ROUND_WORK = 1.0, 12, 30_000  # nanoseconds
_TRIED = 0.7  # of all points, usually
_MARGIN = 1e-11  # ten times the relative error of a sum of 10,000 floats


def time_indexed_bounds(
    rest: Remainder, dues: Dues, horizon: int, known: Callable[[], int], affordable: float
) -> Iterator[tuple[int, int]]:
    """Bounds on a sum, each with the nanoseconds that it took: about `affordable` in all, or there are none.

    Time has a price up to the horizon, which is best the makespan of a good schedule. `known` gives the best score.
    """
    operations = Operations(rest, dues, horizon)
    efforts = [(periods, rounds) for periods, rounds in EFFORTS if rounds * _work(operations, periods) <= affordable]
    if not (efforts and len(operations.due)):
        return
    finest, rounds = -(-operations.span // efforts[0][0]), efforts[0][1]
    coarser = [finest << at for at in range(_GRIDS - 1, 0, -1) if operations.span >= _FEWEST_PERIODS * finest << at]
    steps = np.geomspace(_FIRST_STEP, _LAST_STEP, _GRIDS * rounds)
    best, bound, prices = 0.0, dues.certain, np.zeros((*operations.loads.shape[1:], operations.span // finest + 2))
    for period, own_steps in zip([*coarser, finest], np.array_split(steps, len(coarser) + 1), strict=True):
        relaxation, length = _Relaxation(operations, period), 0.0
        prices = prices[..., (np.arange(relaxation.periods) + 1) // 2] / 2
        mean = np.zeros_like(prices)
        for done, step in enumerate(own_steps):
            value, overload = yield from relaxation.solve(prices, bound)
            if value > best:
                best, bound = value, dues.total(math.ceil(value) * dues.grid)
            news = _NEWS if done else 1
            mean += news * (overload - mean)
            direction = np.where(prices > 0, mean, np.maximum(mean, 0))
            length += news * (np.square(direction).sum() - length)
            if length < 1e-9:
                break
            gap = (known() - dues.certain) / (dues.unit * dues.grid) - best
            prices = np.maximum(0, prices + step * gap / length * direction)
    yield bound, 0


def _work(operations: Operations, periods: int) -> float:
    """Of one round on each grid. All the coarser ones together have about as many periods as the finest."""
    jobs, kinds, stages = operations.loads.shape
    each = kinds * (jobs * (stages + 1) * _TRIED * _POINT_WORK + stages * _PRICE_WORK)
    return 2 * min(periods, operations.span) * each + _GRIDS * _ROUND_WORK


class _Relaxation:
    def __init__(self, operations: Operations, period: int) -> None:
        self._jobs, self.periods = operations.on_grid(period), operations.periods(period)
        self._capacity = operations.capacity[:, None, None].astype(float)
        rows, points = self._jobs.fractions.shape[1:], int(self._jobs.operations[..., -1, LATEST].max()) + 4
        each, before, use, least = np.zeros((4, *rows, points))
        self._prices = Prices(each, before, use, least, np.zeros(points))
        self._batch = max(1, STEP // (math.prod(rows) * self.periods))

    def solve(self, prices: Floats, bound: int) -> Generator[tuple[int, int], None, tuple[float, Floats]]:
        """A value that is safely below the true one, and the use beyond capacity. Meanwhile it yields the old bound."""
        p, jobs, total, work = self._prices, len(self._jobs.due), 0.0, _ROUND_WORK + _PRICE_WORK * prices.size
        p.each[..., : self.periods] = prices
        np.cumsum(p.each[..., :-1], axis=-1, out=p.before[..., 1:])
        p.use.fill(0)
        for first in range(0, jobs, self._batch):
            cost, tried = place(self._jobs, p, first, min(jobs, first + self._batch))
            yield bound, work + int(_POINT_WORK * tried)
            total, work = total + cost, 0
        worth = float((p.before[..., -1:] * self._capacity).sum())
        value = total - worth - _MARGIN * (total + (jobs + 1) * worth)
        return value, p.use[..., : self.periods].cumsum(axis=-1) - self._capacity
