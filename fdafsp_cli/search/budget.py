"""How long a run may search. All algorithms share this one budget."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from fdafsp_cli.errors import InputError

PAPER_TIME_FACTOR = 0.2
MOST_EVALUATIONS = 2**62
TRACE_FRACTIONS = (0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1.0)  # of the budget, at which a run notes its best value


@dataclass(frozen=True, kw_only=True)
class Budget:
    """CPU seconds per job, CPU seconds, or evaluations: one of them. With none, the paper's 0.2 s per job."""

    time_factor: float | None = None
    time_limit: float | None = None
    max_evaluations: int | None = None

    def __post_init__(self) -> None:
        given = {name: f"--{name.replace('_', '-')}" for name, value in vars(self).items() if value is not None}
        if len(given) > 1:
            raise InputError(f"found {' and '.join(given.values())}; expected one budget")
        for name, option in given.items():
            value, whole = vars(self)[name], name == "max_evaluations"
            if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
                raise InputError(f"found {option} {value!r}; expected a {'whole ' * whole}number")
            vars(self)[name] = number = int(value) if isinstance(value, Integral) else float(value)  # not NumPy's
            if not 0 < number <= MOST_EVALUATIONS:
                raise InputError(f"found {option} {number}; expected a number above 0 and at most 2^62")
        if not given:
            object.__setattr__(self, "time_factor", PAPER_TIME_FACTOR)

    def seconds(self, jobs: int) -> float:
        """The CPU limit of one run; infinite when evaluations are the limit."""
        if self.time_factor is not None:
            return self.time_factor * jobs
        return math.inf if self.time_limit is None else self.time_limit

    def part(self, share: float) -> "Budget":
        if self.max_evaluations is not None:
            return Budget(
                max_evaluations=self.max_evaluations if share == 1 else math.ceil(share * self.max_evaluations)
            )
        return Budget(**{name: share * value for name, value in vars(self).items() if value is not None})

    def left(self, jobs: int, seconds: float, evaluations: int) -> "Budget | None":
        """What remains after that much was spent, if anything."""
        if self.max_evaluations is not None:
            return Budget(max_evaluations=rest) if (rest := self.max_evaluations - evaluations) > 0 else None
        return Budget(time_limit=self.seconds(jobs) - seconds) if seconds < self.seconds(jobs) else None

    def __str__(self) -> str:
        if self.max_evaluations is not None:
            return f"{self.max_evaluations:,} evaluations"
        return f"{self.time_limit:g} CPU s" if self.time_factor is None else f"{self.time_factor:g} x n CPU s"
