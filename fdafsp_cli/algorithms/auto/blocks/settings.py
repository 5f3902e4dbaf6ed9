"""The moves and temperatures of the annealer of blocks. They were chosen on generated instances, not on the suites."""

from collections.abc import Callable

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
from fdafsp_cli.algorithms.auto.rounds import cooling
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

P = {}
FIRST_ROUND = 150_000  # of work, for each job
GROWTH = 1.4  # slow, as which jobs are late is settled early in a round, and only a new one can change that

_HOT, _COOL = 0.8, 0.04  # temperatures, as parts of a job's mean weight times its mean time on the busiest stage
_KNEE = 0.9  # of a round, after which it freezes
_FROZEN = 0.001  # the last temperature, in the same way but for the lightest job

_LONG = -3  # as a block's length: any, with each doubling as likely
# The lengths of the blocks that leave and return, and whether the first is reversed: how often
_WITHIN = {(1, 0, 0): 6, (1, 1, 0): 6, (2, 0, 0): 1, (2, 1, 0): 1}
_BETWEEN = {(1, 0, 0): 3, (1, 1, 0): 8, (2, 1, 0): 2, (2, 2, 0): 1, (TAIL, TAIL, 0): 1}
_BESIDE = {(1, 0, 0): 2, (1, 1, 0): 1, (2, 0, 0): 1, (_LONG, 0, 0): 2, (_LONG, 0, 1): 1, (LINKED, 0, 0): 3}
_FAMILIES = {(FAMILY, 0, 0): 1, (FAMILY, FAMILY, 0): 1}
_DISTANCES = 32  # for each of those, in each direction
_REACH = 0.7  # the longest distance, as a part of a factory's jobs


def move_table(instance: Instance, factories: int, is_sum: bool) -> Longs:
    """Within a factory, each doubling of the distance is as likely."""
    reach, levels = (
        max(2, P.get("reach", _REACH) * instance.jobs / factories),
        (np.arange(_DISTANCES) + 0.5) / _DISTANCES,
    )
    far, near = (reach**levels).astype(int), (reach ** (levels ** P.get("near", 3))).astype(int)
    kinds = {WITHIN: P.get("within", _WITHIN)}
    if factories > 1:
        kinds[BETWEEN] = P.get("between", _BETWEEN)
        if instance.unequal:
            kinds[FASTER] = P.get("faster", _BETWEEN)
        kinds[ANYWHERE] = P.get("anywhere", {} if is_sum else _BETWEEN)
    if instance.changeovers is not None:
        tails = {(TAIL, TAIL, 0): 1} if factories > 1 else {}
        kinds |= {
            AFTER: P.get("beside", _BESIDE) | tails,
            BEFORE: P.get("beside", _BESIDE),
            TURN: {(0, 0, 1): P.get("turn", 3)},
        }
        if instance.changeovers.families < instance.jobs:
            kinds = {
                where: counts | P.get("families", _FAMILIES) if where != TURN else counts
                for where, counts in kinds.items()
            }
    parts = []
    for where, counts in kinds.items():
        distances = np.concatenate([far, -far] if where == WITHIN else [near - 1, -near])
        for (leaving, returning, reverse), count in counts.items():
            lengths = np.tile(1 + far, 2) if leaving == _LONG else leaving
            columns = np.broadcast_arrays(where, lengths, returning, distances, reverse)
            parts.append(np.column_stack(columns).repeat(count * P.get("repeat", 1), axis=0))
    return np.concatenate(parts)


def cooling_by_times(run: Run, weights: Longs) -> Callable[[float], float]:
    """The temperature, as a key, at each fraction of a round."""
    time = max(float(Shop.of(run.instance).loads().mean(axis=0).max()), 1) * run.packing.unit
    weights = weights[weights > 0] if weights.any() else np.ones(1, np.int64)
    return cooling(
        P.get("phot", _HOT) * time * weights.mean(),
        P.get("pcool", _COOL) * time * weights.mean(),
        _FROZEN * time * weights.min(),
        _KNEE,
    )


def cooling_by_rises(rises: NDArray[np.float64], unit: float, is_sum: bool) -> Callable[[float], float]:
    """From what moves cost at a local optimum. Low quantiles ignore a huge changeover that only forbids a pair."""
    rises = rises[rises > unit / 100]
    scale = np.quantile(rises, P.get("q", 0.1)) if len(rises) else unit
    P["scale"] = scale / unit / 4
    return cooling(P.get("hot", 2 if is_sum else 0.6) * scale, P.get("cool", 0.08 if is_sum else 0.04) * scale, 0.003 * scale, _KNEE)
