"""The moves, temperatures and rounds of the annealer for sums. They were chosen on generated instances with seed 2."""

from collections.abc import Callable

import numpy as np

from fdafsp_cli.algorithms.auto.sums.anneal import TAIL
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs, Search

FIRST_ROUND = 150_000  # of work, for each job
GROWTH = 1.4  # slow, as which jobs are late is settled early in a round, and only a new one can change that
_RECORD_WORK, _RECORD_WORK_EACH = 3000, 5  # the second for each job, lane and block

_HOT, _COOL = 0.8, 0.04  # temperatures, as parts of a job's mean weight times its mean time on the busiest stage
_KNEE = 0.9  # of a round, after which it freezes
_FROZEN = 0.001  # the last temperature, in the same way but for the lightest job

# Jobs leaving and returning: how often
_WITHIN = {(1, 0): 6, (1, 1): 6, (2, 0): 1, (2, 1): 1}
_BETWEEN = {(1, 0): 3, (1, 1): 8, (2, 1): 2, (2, 2): 1, (TAIL, TAIL): 1}
_DISTANCES = 32  # for each of those, in each direction
_REACH = 0.7  # the longest distance, as a part of a factory's jobs


def recording_work(s: Search) -> int:
    return _RECORD_WORK + _RECORD_WORK_EACH * len(s.weights) * s.lead.shape[1] * s.jobs


def move_table(s: Search) -> Longs:
    """The table that moves are drawn from. Within a factory, each doubling of the distance is as likely."""
    reach, levels = max(2, _REACH * s.jobs / s.factories), (np.arange(_DISTANCES) + 0.5) / _DISTANCES
    distances = {0: (reach**levels).astype(int).tolist(), 1: (reach ** (levels**3)).astype(int).tolist()}
    return np.array(
        [
            (*jobs, between, sign * distance - (between and sign > 0))
            for between, counts in enumerate((_WITHIN, _BETWEEN)[: s.factories])
            for jobs, count in counts.items()
            for distance in distances[between] * count
            for sign in (1, -1)
        ]
    )


def cooling(run: Run, weights: Longs) -> Callable[[float], float]:
    """The temperature, as a key, at each fraction of a round."""
    time = max(float(Shop.of(run.instance).loads().mean(axis=0).max()), 1) * run.packing.unit
    weights = weights[weights > 0] if weights.any() else np.ones(1, np.int64)
    logs = np.log(time * np.array([_HOT * weights.mean(), _COOL * weights.mean(), _FROZEN * weights.min()]))
    return lambda fraction: float(np.exp(np.interp(fraction, (0, _KNEE, 1), logs)))
