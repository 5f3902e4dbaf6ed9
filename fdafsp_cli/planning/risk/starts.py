"""Further starts: `auto` on times with a margin for their uncertainty.

`auto` tries far more schedules in a second than a search on Monte Carlo samples can, and so finds the broad shape
of a safe plan, such as which jobs open each factory. No one margin suits all shops.
"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from fdafsp_cli.algorithms.auto.main import auto
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance, Unequal
from fdafsp_cli.model.schedule import Schedule
from fdafsp_cli.model.ticks import MAX_TIME, NO_DUE, Ticks
from fdafsp_cli.planning.risk.sample import block_values
from fdafsp_cli.planning.workers import Worker
from fdafsp_cli.search.run import Run

_SHARE = 0.06  # of the budget, for each start
_MARGINS = 0.55, 0.35, 0.75, 0.15  # in standard deviations, for each of 1 + z, where z is the normal quantile
_MANY_OPERATIONS, _LONE_SHARE = 20_000, 0.6  # with more, a short run hardly gets past setting up: one start is made
_HUGE_BLOCK = 2**23  # numbers; a sample would then be too small to search on, and that start gets all the budget
_LONGEST, _LATEST = 10_000, 10**8  # ticks of a padded time, and of a release date


def padded_starts(run: Worker, confidence: float) -> Iterator[Schedule]:
    reach = 1 + NormalDist().inv_cdf(confidence)
    is_large = run.instance.time[..., 0].size > _MANY_OPERATIONS
    budget = run.budget.part(_LONE_SHARE if is_large else _SHARE)
    if block_values(run.instance) > _HUGE_BLOCK:
        budget = run.budget.left(run.instance.jobs, run.seconds, run.evaluations) or budget
    for margin in _MARGINS[:1] if is_large else (*_MARGINS, None):
        if not run.running():
            return
        # The componentwise rule has a margin of its own, since it follows the high times too.
        instance = run.instance if margin is None else _padded(run.instance, margin * reach)
        rule = MaxRule.COMPONENTWISE if margin is None else MaxRule.RANK
        inner = Run(instance, rule, budget, run.seed, 0, lambda _: not run.running(), run.objective)
        auto(inner, proving=run.proves)
        run.charge(inner.evaluations)
        yield inner.best_schedule()


def _padded(instance: Instance, deviations: float) -> Instance:
    """Every time is crisp, at so many standard deviations above its mean."""
    factor = _LONGEST / max(ticks.max() for ticks in (*instance.distinct_times, instance.longest_changeovers))
    factor = min(factor, max(1, _LATEST / max(1, instance.releases.max())))

    def pad(ticks: Ticks) -> Ticks:
        low, high = ticks[..., 0], ticks[..., 2]
        deviation = ticks.std(axis=-1) / 2  # of the triangular distribution with these three corners
        padded = np.clip(ticks.mean(axis=-1) + deviations * deviation, low, high)
        return np.broadcast_to(np.rint(factor * padded).astype(np.int64)[..., None], ticks.shape)

    setup, time = map(pad, instance.distinct_times)
    due, changeovers = instance.due_dates(), instance.changeovers
    return replace(
        instance,
        setup=setup[0],
        time=time[0],
        unequal=instance.unequal and Unequal(setup, time, instance.allowed),
        release=np.rint(factor * instance.releases).astype(np.int64),
        changeovers=changeovers and changeovers._replace(time=pad(changeovers.time)),
        due=np.where(due == NO_DUE, NO_DUE, np.clip(factor * due, -MAX_TIME, MAX_TIME).astype(np.int64)),
    )
