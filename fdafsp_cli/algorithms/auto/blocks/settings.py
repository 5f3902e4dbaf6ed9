"""The moves and temperatures of the annealer of blocks. They were chosen on generated instances, not on the suites."""

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.blocks.moves import (
    AFTER,
    ANYWHERE,
    BEFORE,
    BETWEEN,
    FAMILY,
    FASTER,
    LINKED,
    TAIL,
    TURN,
    WITHIN,
)
from fdafsp_cli.algorithms.auto.rounds import Cooling, cooling
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

FIRST_ROUND = 150_000  # of work, for each job
GROWTH = 1.4  # slow, as which jobs are late is settled early in a round, and only a new one can change that
MAKESPAN_GROWTH = 2.5
SHARE = 0.1  # of its makespan that a factory pays

# The temperatures at the start of a round, at its knee, and at its end
_BY_TIMES = 0.5, 0.05, 0.001  # as parts of a job's weight times its mean time on the busiest stage
_BY_SUM_RISES, _BY_MAKESPAN_RISES = (2, 0.08, 0.003), (0.6, 0.04, 0.003)  # as parts of a small rise
_SMALL = 0.1  # the quantile of the rises that counts as small
_KNEE = 0.9

Counts = dict[tuple[int, int, int], int]
_LONG = -3  # as a block's length: any, with each doubling as likely
# The lengths of the blocks that leave and return, and whether the first is reversed: how often
_WITHIN = {(1, 0, 0): 6, (1, 1, 0): 6, (2, 0, 0): 1, (2, 1, 0): 1}
_BETWEEN = {(1, 0, 0): 3, (1, 1, 0): 8, (2, 1, 0): 2, (2, 2, 0): 1, (TAIL, TAIL, 0): 1}
_BESIDE = {(1, 0, 0): 2, (1, 1, 0): 1, (2, 0, 0): 1, (_LONG, 0, 0): 2, (_LONG, 0, 1): 1, (LINKED, 0, 0): 3}
_FAMILIES = {(FAMILY, 0, 0): 1, (FAMILY, FAMILY, 0): 1}
_TURNS = {(0, 0, 1): 3}
_DISTANCES = 32  # for each of those, in each direction
_REACH = 0.7  # the longest distance, as a part of a factory's jobs


def _kinds(instance: Instance, factories: int, is_sum: bool) -> dict[int, Counts]:
    kinds = {WITHIN: _WITHIN}
    if factories > 1:
        kinds |= {BETWEEN: _BETWEEN} | ({FASTER: _BETWEEN} if instance.unequal else {})
        kinds |= {} if is_sum else {ANYWHERE: _BETWEEN}
    if instance.changeovers is None:
        return kinds
    kinds |= {AFTER: _BESIDE | ({(TAIL, TAIL, 0): 1} if factories > 1 else {}), BEFORE: _BESIDE}
    batches = _FAMILIES if instance.changeovers.families < instance.jobs else {}
    return {where: counts | batches for where, counts in kinds.items()} | {TURN: _TURNS}


def move_table(instance: Instance, factories: int, is_sum: bool) -> Longs:
    """Within a factory, each doubling of the distance is as likely."""
    reach, levels = max(2, _REACH * instance.jobs / factories), (np.arange(_DISTANCES) + 0.5) / _DISTANCES
    far, near, parts = (reach**levels).astype(int), (reach ** (levels**3)).astype(int), []
    for where, counts in _kinds(instance, factories, is_sum).items():
        distances = np.concatenate([far, -far] if where == WITHIN else [near - 1, -near])
        for (leaving, returning, reverse), count in counts.items():
            lengths = np.tile(1 + far, 2) if leaving == _LONG else leaving
            columns = np.broadcast_arrays(where, lengths, returning, distances, reverse)
            parts.append(np.column_stack(columns).repeat(count, axis=0))
    return np.concatenate(parts)


def cooling_by_times(run: Run, weights: Longs) -> Cooling:
    """For a sum with those weights. The last temperature goes by the lightest job."""
    time = max(float(Shop.of(run.instance).loads().mean(axis=0).max()), 1) * run.packing.unit
    weights = weights[weights > 0] if weights.any() else np.ones(1, np.int64)
    hot, cool, cold = (time * part for part in _BY_TIMES)
    return cooling(hot * weights.mean(), cool * weights.mean(), cold * weights.min(), _KNEE)


def cooling_by_rises(run: Run, rises: NDArray[np.float64]) -> Cooling:
    """From what moves cost at a local optimum. A low quantile ignores huge changeovers that only forbid a pair."""
    rises = rises[rises > run.packing.unit / 100]  # less is only a tie-break
    small = float(np.quantile(rises, _SMALL)) if len(rises) else run.packing.unit
    hot, cool, cold = (small * part for part in (_BY_SUM_RISES if run.objective.is_sum else _BY_MAKESPAN_RISES))
    return cooling(hot, cool, cold, _KNEE)
