"""The searching half of `auto`: a first schedule, then rounds of annealing, each longer than the last."""

from collections.abc import Callable, Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.anneal import WITHIN, anneal, record
from fdafsp_cli.algorithms.auto.floor import empty_floor
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

# Work is counted in rough nanoseconds, never read from a clock, so that a seed gives one result.
_STEP = 400_000
_FIRST_ROUND = 400_000  # for each job
_GROWTH = 4

_SHARE = 0.3  # of its makespan that a factory pays
_HOT, _COOL, _COLDEST = 0.06, 0.004, 1e-6  # temperatures, as parts of a job's mean time on the busiest stage
_COLD = 0.12  # the last temperature, as a part of the least difference between two makespans
_EXCHANGES = {(1, 0): 2, (1, 1): 10, (2, 1): 4, (2, 2): 16, (1, WITHIN): 1}  # jobs leaving and returning: how often
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


def search(run: Run) -> Iterator[None]:
    """Each step takes about a millisecond. It never ends."""
    s, shop, unit = run.pool(1), Shop.of(run.instance), run.packing.unit
    floor, order = empty_floor(s, Shop.of(run.instance, run.packing.weights).loads()), _johnson_order(shop)
    for factory in range(s.factories):
        jobs = order[factory :: s.factories]
        floor.jobs[factory, : len(jobs)], floor.sizes[factory] = jobs, len(jobs)
    moves, temperature = _moves(s.factories), _cooling(shop)
    steps = np.full(len(s.weights), shop.grid() * unit if run.rule is MaxRule.RANK else -(-shop.grid() // 4))
    run.charge(1)
    record(s, floor, steps, _SHARE)

    length = _FIRST_ROUND * s.jobs
    while True:
        began, done, fraction = run.progress, 0, 0.0
        while fraction < 1:
            work, better = _STEP, True
            while work > 0 and better:
                work, better = anneal(floor, moves, _LUCK, temperature(fraction) * unit, _SHARE, int(s.cost[0]), work)
                if better:
                    record(s, floor, steps, _SHARE)
                    work -= 3000 + 5 * floor.lead.size // 8
            yield
            done += _STEP
            fraction = max(done / length, (run.progress - began) / max(1 - began, 1e-9))
        is_last = 2.5 * _GROWTH * (run.progress - began) > 1 - run.progress
        length = 2**62 if is_last else length * _GROWTH  # the last round cools as the budget runs out


def _johnson_order(shop: Shop) -> Longs:
    """Johnson's rule on the busiest machine: jobs that start assembly early come first, short assemblies last."""
    late = shop.work[:, shop.work.sum(axis=0).argmax()] > shop.setup + shop.time
    return np.lexsort((np.where(late, -shop.time, shop.work.max(axis=1) - shop.setup), late))


def _moves(factories: int) -> Longs:
    """The table that moves are drawn from. One in four starts from the critical factory."""
    exchanges = _EXCHANGES if factories > 1 else {(1, WITHIN): 1, (2, WITHIN): 1}
    return np.array(
        [
            (*jobs, turn == 0, quarters)
            for jobs, count in exchanges.items()
            for turn in [0, 1, 2, 3] * count
            for quarters in (0, 2, 3)
        ]
    )


def _cooling(shop: Shop) -> Callable[[float], float]:
    """The temperature, as a score, at each fraction of a round.

    From hot to cool the ends of the factories settle, and below that their loads even out. The longer the factories,
    the more of a round goes to the second part. Few jobs offer few fine exchanges, so they need more heat.
    """
    jobs = len(shop.time)
    scale = max(float(shop.loads().mean(axis=0).max()), shop.grid()) * float(np.clip(50 / jobs, 1, 2.5))
    cold = min(_COOL * scale, max(_COLDEST * scale, _COLD * shop.grid()))
    knee = float(np.clip(10 * shop.factories / jobs, 0.3, 0.85))
    logs = np.log([_HOT * scale, _COOL * scale, cold])
    return lambda fraction: float(np.exp(np.interp(fraction, (0, knee, 1), logs)))
