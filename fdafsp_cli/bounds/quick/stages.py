"""Bounds on a makespan with changeovers, release dates or started jobs. Each looks at one stage of all factories."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.bounds.remainder import NEVER, Remainder
from fdafsp_cli.model.ticks import Ticks

_MACHINES = 10  # the busiest ones are examined
_MOST_PAIRS = 250_000  # of a family and what can precede it, in an assignment problem
_FLOAT_BITS = 50  # whole numbers this long add up exactly as floats


def stage_bounds(rest: Remainder) -> Iterator[int]:
    """Lower bounds on a crisp makespan."""
    yield int(rest.completions().max())
    loads = rest.least(rest.setup + rest.time + rest.least_changes)  # [job, stage]
    first_ends = rest.ends_after(rest.first_changes)
    for stage in (-1, *np.argsort(-loads[:, :-1].sum(axis=0), kind="stable")[:_MACHINES]):
        needed = (rest.uses[..., stage] | ~rest.allowed).all(axis=0)  # the jobs that skip it in no factory
        if needed.any():
            tails = rest.least(rest.time[..., -1]) * (stage >= 0)
            yield _after_heads(rest, stage, needed, loads[:, stage], tails)
            total = int(loads[:, stage].sum()) + _entries(rest, stage, needed, loads[:, stage])
            yield _shared_out(rest, stage, total, first_ends[..., stage], tails)


def _after_heads(rest: Remainder, stage: int, needed: np.ndarray, loads: Ticks, tails: Ticks) -> int:
    """The jobs that cannot start before some time are all done after it, but for each factory's first setup."""
    heads = rest.least(rest.earliest[..., stage] - rest.time[..., stage])
    order = np.flatnonzero(needed)[np.argsort(-heads[needed], kind="stable")]
    times, loads = rest.least(rest.time[..., stage])[order], loads[order]
    factories = np.minimum(np.arange(1, len(order) + 1), rest.counts.sum())
    with_setups = -(-loads.cumsum() // factories) - np.maximum.accumulate(loads - times)
    spans = np.maximum(-(-times.cumsum() // factories), with_setups)
    return int((heads[order] + spans + np.minimum.accumulate(tails[order])).max())


def _shared_out(rest: Remainder, stage: int, total: int, first_ends: Ticks, tails: Ticks) -> int:
    """Each factory in use waits for its first job, does its part of the total, and then assembles its last job.

    Without the triangle inequality it may pay to leave a factory empty, so this is the least over their number.
    """
    users = rest.uses[..., stage] & rest.allowed
    waits = np.where(users, first_ends - (rest.setup + rest.time + rest.first_changes)[..., stage], NEVER)
    by_factory, by_job = np.repeat(waits.min(axis=1), rest.counts), waits.min(axis=0)
    sums = [np.sort(each[each < NEVER]).astype(object).cumsum() for each in (by_factory, by_job, tails[by_job < NEVER])]
    used = enumerate(zip(*sums, strict=False), 1)
    return min(-(-(total + max(one, other) + tail) // count) for count, (one, other, tail) in used)


def _entries(rest: Remainder, stage: int, needed: np.ndarray, loads: Ticks) -> int:
    """What the stage spends beyond `loads`: some job of each family follows another family's, or is a factory's next.

    No job is followed twice, so this is an assignment problem.
    """
    change, users = rest.change[..., stage], rest.uses[..., stage] & rest.allowed
    if change.shape[2] == 1:
        return 0
    beyond = np.full((len(change), change.shape[2]), NEVER)  # [kind, family]: but for the changeover itself
    np.minimum.at(beyond.T, rest.family, np.where(users, (rest.setup + rest.time)[..., stage] - loads, NEVER).T)
    families = np.unique(rest.family[needed])
    following = np.full((change.shape[2], len(families)), NEVER)  # [from, to]
    for own, more in zip(change, beyond, strict=True):
        np.minimum(following, own[:-1, families] + more[families], out=following)
    following[families, np.arange(len(families))] = NEVER
    opening = (change[np.arange(len(change)), rest.last[:, stage]] + beyond)[:, families]
    members = np.bincount(rest.family[users.any(axis=0)], minlength=len(following))
    copies = np.minimum(np.append(members, rest.counts), len(families))
    if copies.sum() * len(families) <= _MOST_PAIRS:
        return _assignment(np.vstack([following, opening]).repeat(copies, axis=0))
    cheapest = following[members > 0].min(axis=0).astype(object)
    savings = np.sort(np.maximum(0, cheapest - opening.min(axis=0)))
    return int(cheapest.sum() - savings[::-1][: rest.counts.sum()].sum())


def _assignment(costs: Ticks) -> int:
    """At most the least cost of a row of its own for each column. Costs are rounded down until floats hold them."""
    from scipy.optimize import linear_sum_assignment  # slow to load, and only changeovers need it

    possible = costs < NEVER
    shift = max(0, (int(costs[possible].max()) * costs.shape[1]).bit_length() - _FLOAT_BITS)
    chosen = linear_sum_assignment(np.where(possible, costs >> shift, np.inf))
    return sum((costs[chosen] >> shift).tolist()) << shift
