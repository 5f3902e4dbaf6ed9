"""A small revised simplex method for packing columns, which can stop after any pivot and take new columns and costs.

It only suggests prices. Whatever rounding does to them, the bound that is drawn from them is checked in integers.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_TOLERANCE = 1e-9
_NUDGE = 1e-6  # makes the rows' limits differ, so that pivots don't cycle


class Master:
    """Picks `factories` columns, in fractions, at the least cost, and uses each job at most once.

    Column j < jobs is the slack of job j, and column `jobs` is an empty factory. Costs are near 1 or below.
    """

    def __init__(self, jobs: int, factories: int) -> None:
        self.rows = np.eye(jobs + 1)  # [column, job or the count of factories]
        self.costs = np.append(np.zeros(jobs), 1.0)
        self._basis, self._inverse = np.arange(jobs + 1), np.eye(jobs + 1)
        self._amounts = np.append(1 + _NUDGE * (np.arange(jobs) * 0.618 % 1), factories)

    @property
    def value(self) -> float:
        return float(self.costs[self._basis] @ self._amounts)

    def duals(self) -> Floats:
        return self.costs[self._basis] @ self._inverse

    def add(self, members: NDArray[np.bool_], costs: Floats) -> None:
        self.rows = np.vstack([self.rows, np.column_stack([members, np.ones(len(members))])])
        self.costs = np.append(self.costs, costs)

    def trim(self, most: int) -> NDArray[np.intp]:
        """Keeps the first columns, the basis, and the most promising others. Returns those kept."""
        reduced = self.costs - self.rows @ self.duals()
        reduced[: len(self._basis)] = reduced[self._basis] = -np.inf
        kept = np.sort(np.argsort(reduced, kind="stable")[:most])
        self.rows, self.costs, self._basis = self.rows[kept], self.costs[kept], np.searchsorted(kept, self._basis)
        return kept

    def improve(self, pivots: int) -> int:
        """Makes up to so many pivots, and returns how many. Fewer means that the columns at hand can do no better."""
        duals, inverse, amounts = self.duals(), self._inverse, self._amounts
        for done in range(pivots):
            reduced = self.costs - self.rows @ duals
            entering = int(reduced.argmin())
            if not reduced[entering] < -_TOLERANCE:
                return done
            direction = inverse @ self.rows[entering]
            blocking = np.flatnonzero(direction > 1e-7)
            if not len(blocking):
                return done
            leaving = blocking[(amounts[blocking] / direction[blocking]).argmin()]
            row, amount = inverse[leaving] / direction[leaving], max(0.0, amounts[leaving] / direction[leaving])
            inverse -= direction[:, None] * row
            amounts -= amount * direction
            duals += reduced[entering] * row
            inverse[leaving], amounts[leaving], self._basis[leaving] = row, amount, entering
        return pivots
