"""Rounds of annealing, each longer than the last, so that any budget ends with a cold one.

Work is counted in rough nanoseconds, never read from a clock, so that a seed gives one result.
"""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.search.run import Run

STEP = 400_000
LUCK = -np.log((np.arange(1024) + 0.5) / 1024)  # quantiles of the exponential distribution


def rounds(run: Run, length: int, growth: float) -> Iterator[float]:
    """Before each STEP of work, how much of its round is over. The first round is `length` of work."""
    while True:
        began, done, fraction = run.progress, 0, 0.0
        while fraction < 1:
            yield fraction
            done += STEP
            fraction = max(done / length, (run.progress - began) / max(1 - began, 1e-9))
        is_last = 2.5 * growth * (run.progress - began) > 1 - run.progress
        length = 2**62 if is_last else int(length * growth)  # the last round cools as the budget runs out
