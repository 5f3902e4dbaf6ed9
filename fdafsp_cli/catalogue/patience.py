"""How long a run may take before it counts as overrun, or by the wall clock as hung. Compiling is never part of it."""

from typing import NamedTuple

from fdafsp_cli.search.budget import Budget

_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.05, 0.05
_GRACE_SECONDS = 5.0
_SLOWDOWN = 5.0  # a busy machine gives a run only part of a core
_STALL_SECONDS = 20.0
_TRUST = 30.0  # built-in algorithms are waited for this many times as long


class Patience(NamedTuple):
    seconds: float
    renewed: bool  # whether each report of more evaluations starts the count again
    cause: str


def allowed_seconds(limit: float) -> float:
    """The most CPU time that a user's algorithm may have used when it returns."""
    return limit * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS


def patience(budget: Budget, jobs: int, *, trusted: bool) -> Patience:
    factor = _TRUST if trusted else 1
    if budget.max_evaluations is not None:
        seconds = factor * _STALL_SECONDS
        return Patience(seconds, True, f"hung: run.running() saw no new evaluation for {seconds:.0f} s")
    limit = budget.seconds(jobs)
    seconds = factor * _GRACE_SECONDS + _SLOWDOWN * limit
    return Patience(seconds, False, f"hung: it had not returned after {seconds:.0f} s, on a budget of {limit:g} CPU s")
