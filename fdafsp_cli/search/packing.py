"""A fuzzy time as one integer *key*, so that fuzzy addition is `+` and ranking is `<`.

The key is score x unit + likely x (a smaller unit) + spread, with units taken from the instance's totals so that no
field carries into the next. It is linear in (low, likely, high), so three weights describe it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance, Ticks

KEY_LIMIT = 2**62  # above every key
_FIELDS = np.array([[1, 0, -1], [2, 1, 0], [1, 0, 1]])  # a triple times this is (score, likely, spread)


@dataclass(frozen=True)
class Packing:
    weights: tuple[int, int, int]  # of low, likely and high
    unit: int  # key // unit is the score
    dropped: tuple[str, ...]  # the tie-breaks that didn't fit

    def key(self, ticks: Sequence[int]) -> int:
        return sum(weight * int(tick) for weight, tick in zip(self.weights, ticks, strict=True))


def choose_packing(instance: Instance) -> Packing:
    """Keeps as many tie-breaks as fit beside the score, which always fits."""
    fields = (instance.setup + instance.time) @ _FIELDS
    longest = fields[:, :-1].max(axis=1) + fields[:, -1]  # no path through a schedule gathers more from a job
    scores, likelies, spreads = (int(total) + 1 for total in longest.sum(axis=0))
    if scores * likelies * spreads < KEY_LIMIT:
        unit = likelies * spreads
        return Packing((unit - 1, 2 * unit + spreads, unit + 1), unit, ())
    if scores * likelies < KEY_LIMIT:
        return Packing((likelies, 2 * likelies + 1, likelies), likelies, ("spread",))
    return Packing((1, 2, 1), 1, ("likely value", "spread"))


def crisp_tables(setup: Ticks, time: Ticks) -> tuple[Ticks, Ticks]:
    """The evaluator's `lead` and `assembly` tables (see Search), from times of shape (lanes, jobs, machines + 1)."""
    lanes, jobs, stages = time.shape
    blocks = -(-(stages - 1) // WIDTH)
    work = setup + time
    padded = np.zeros((lanes, jobs, blocks * WIDTH), np.int64)
    padded[..., : stages - 1] = work[..., :-1]
    lead = aligned_zeros((lanes, blocks, jobs, WIDTH))
    lead[:] = (padded - work[..., -1:]).reshape(lanes, jobs, blocks, WIDTH).transpose(0, 2, 1, 3)
    return lead, np.ascontiguousarray(np.stack([work[..., -1], time[..., -1]], axis=2))


def lane_tables(instance: Instance, rule: MaxRule, packing: Packing) -> tuple[Ticks, Ticks, Ticks]:
    """`lead`, `assembly` and the lanes' weights: one lane of keys under rank, else a lane for each component."""
    weights = np.array(packing.weights, np.int64)
    if rule is MaxRule.RANK:
        return *crisp_tables((instance.setup @ weights)[None], (instance.time @ weights)[None]), np.ones(1, np.int64)
    return *crisp_tables(np.moveaxis(instance.setup, 2, 0), np.moveaxis(instance.time, 2, 0)), weights
