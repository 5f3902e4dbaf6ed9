"""What the annealers share: rounds that each cool anew, their temperatures, and what a factory pays for its makespan.

Work is counted in rough nanoseconds, never read from a clock, so that a seed gives one result.
"""

from collections.abc import Callable, Iterator

import numpy as np

from fdafsp_cli.bounds.shop import grid_of
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

Cooling = Callable[[float], float]

STEP = 400_000
TOLERANCES = -np.log((np.arange(1024) + 0.5) / 1024)  # in temperatures: quantiles of the exponential distribution


def rounds(run: Run, length: int, growth: float) -> Iterator[float]:
    """Before each STEP of work, how much of its round is over. The first round is `length` of work.

    Each is longer than the last, so that any budget ends with a cold one.
    """
    while True:
        began, done, fraction = run.progress, 0, 0.0
        while fraction < 1:
            yield fraction
            done += STEP
            fraction = max(done / length, (run.progress - began) / max(1 - began, 1e-9))
        is_last = 2.5 * growth * (run.progress - began) > 1 - run.progress
        length = 2**62 if is_last else int(length * growth)  # the last round cools as the budget runs out


def cooling(hot: float, cool: float, cold: float, knee: float) -> Cooling:
    """The temperature at each fraction of a round. It falls geometrically to `cool` at the knee, and then to `cold`."""

    def temperature(fraction: float) -> float:
        if fraction < knee:
            return hot * (cool / hot) ** (fraction / knee)
        return cool * (cold / cool) ** ((fraction - knee) / (1 - knee))

    return temperature


@inline
def penalty(overshoot: int, share: float) -> float:
    """What a factory pays, if it ends so long after a target just under the best makespan."""
    return max(0, overshoot) + share * overshoot


def target_steps(run: Run) -> Longs:
    """[lane]: how far that target is under the best makespan."""
    grid = grid_of(run.instance)
    return np.array([grid * run.packing.unit] if run.rule is MaxRule.RANK else [-(-grid // 4)] * 3)
