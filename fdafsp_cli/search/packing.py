"""A fuzzy time as one integer *key*, so that fuzzy addition is `+` and ranking is `<`.

The key is score x unit + likely x (a smaller unit) + spread, with units taken from the instance's totals so that no
field carries into the next. It is linear in (low, likely, high), so three weights describe it.
A sum of keys is the key of the sum. A tardiness can have a negative likely value, which an offset makes up for.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE, Ticks

KEY_LIMIT = 2**62  # above every key
_FIELDS = np.array([[1, 0, -1], [2, 1, 0], [1, 0, 1]])  # a triple times this is (score, likely, spread)


@dataclass(frozen=True)
class Packing:
    weights: tuple[int, int, int]  # of low, likely and high
    unit: int  # key // unit is the score
    dropped: tuple[str, ...]  # the tie-breaks that didn't fit
    offset: int = 0  # added once to the objective's key, so that no field of it is negative

    def key(self, ticks: Sequence[int]) -> int:
        """The key of an objective's value."""
        return self.offset + sum(weight * int(tick) for weight, tick in zip(self.weights, ticks, strict=True))


def _longest_path(instance: Instance, fields: Ticks) -> list[int]:
    """The most that a path through a schedule can gather of each of three linear functions of a triple."""
    own = np.add(*instance.distinct_times) @ fields
    if instance.changeovers is not None:
        longest = [(instance.changeovers.time @ field).max(axis=(0, 1)) for field in fields.T]
        own += np.stack(longest, axis=-1)[instance.changeovers.family]
    most = (own[:, :, :-1].max(axis=2) + own[:, :, -1]).max(axis=0).sum(axis=0)
    return (most + instance.releases.max() * fields.sum(axis=0)).tolist()


def _horizon(instance: Instance, rule: MaxRule) -> list[int]:
    """The most that the score, the likely value and the spread of any job's end can be."""
    score, likely, spread = _longest_path(instance, _FIELDS)
    if rule is not MaxRule.RANK:  # each component may come from another path
        low, _, high = _longest_path(instance, np.eye(3, dtype=np.int64))
        score = low + 2 * likely + high
    return [score, likely, spread]


def choose_packing(
    instance: Instance, objective: Objective = Objective.MAKESPAN, rule: MaxRule = MaxRule.RANK
) -> Packing:
    """Keeps as many tie-breaks as fit beside the score. A makespan's score always fits."""
    (score, likely, spread), copies, bias = _horizon(instance, rule), 1, 0
    if objective.is_sum:
        due = instance.due_dates(objective)
        overdue, copies = max(0, -int(due.min())), sum(instance.weights[due != NO_DUE].tolist())
        copies = max(copies, instance.jobs)  # so that `auto` can also give each job the weight 1
        bias = (
            -(-spread // 4) if objective is Objective.TARDINESS else 0
        )  # how far a late job's likely end can be early
        score, likely = max(score + 4 * overdue, 4), likely + overdue + bias
    scores, likelies, spreads = (copies * most + 1 for most in (score, likely, spread))
    if scores * likelies * spreads < KEY_LIMIT:
        unit = likelies * spreads
        return Packing((unit - 1, 2 * unit + spreads, unit + 1), unit, (), copies * bias * spreads)
    if scores * likelies < KEY_LIMIT:
        return Packing((likelies, 2 * likelies + 1, likelies), likelies, ("spread",), copies * bias)
    if scores < KEY_LIMIT:
        return Packing((1, 2, 1), 1, ("likely value", "spread") if spread else ())  # crisp times have no ties to break
    most = f"{KEY_LIMIT // (4 * instance.value_scale(objective)):,}, the most that can be kept exact"
    raise InputError(
        f"{instance.name}: the {objective.noun} could pass {most}; use smaller weights, a larger unit or fewer decimals"
    )


def crisp_tables(setup: Ticks, time: Ticks) -> tuple[Ticks, Ticks]:
    """The evaluator's `lead` and `assembly` tables (see Search), from times of shape (tables, jobs, machines + 1)."""
    tables, jobs, stages = time.shape
    blocks = -(-(stages - 1) // WIDTH)
    work = setup + time
    padded = np.zeros((tables, jobs, blocks * WIDTH), np.int64)
    padded[..., : stages - 1] = work[..., :-1]
    lead = aligned_zeros((tables, blocks, jobs, WIDTH))
    lead[:] = (padded - work[..., -1:]).reshape(tables, jobs, blocks, WIDTH).transpose(0, 2, 1, 3)
    return lead, np.ascontiguousarray(np.stack([work[..., -1], time[..., -1]], axis=2))


def lane_tables(instance: Instance, rule: MaxRule, packing: Packing) -> tuple[Ticks, Ticks, Ticks]:
    """`lead`, `assembly` and the lanes' weights: one lane of keys under rank, else a lane for each component."""
    weights = np.array(packing.weights, np.int64)
    if rule is MaxRule.RANK:
        return *crisp_tables(*(ticks @ weights for ticks in instance.distinct_times)), np.ones(1, np.int64)
    shape = (-1, instance.jobs, instance.machines + 1)
    return *crisp_tables(*(np.moveaxis(ticks, 3, 1).reshape(shape) for ticks in instance.distinct_times)), weights


def sum_terms(instance: Instance, rule: MaxRule, packing: Packing, objective: Objective) -> Ticks | None:
    """The evaluator's `terms` (see Search). A job that cannot be late is due at KEY_LIMIT."""
    if not objective.is_sum:
        return None
    due = instance.due_dates(objective)
    weight = np.where(due == NO_DUE, 0, instance.weights)
    if rule is not MaxRule.RANK:
        return np.array([np.column_stack([np.minimum(due, KEY_LIMIT), weight * each]) for each in packing.weights])
    never = due > _horizon(instance, rule)[0] // 4
    return np.column_stack([np.where(never, KEY_LIMIT, np.where(never, 0, due) * sum(packing.weights)), weight])[None]
