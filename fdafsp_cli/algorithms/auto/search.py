"""The searching half of `auto`: a first schedule, then rounds of annealing, each longer than the last."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.anneal import WITHIN, anneal, record
from fdafsp_cli.algorithms.auto.floor import empty_floor
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.run import Run

P = dict(hot=0.06, cold=0.004, share=0.3, first=3000, growth=4, step=1, mix=(1, 5, 2, 8, 0, 0), crit=1, ends=1, power=0.0, doubt=(0,2,3))
STEP = 500_000
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


def _moves(factories: int) -> np.ndarray:
    kinds = [(1, 0), (1, 1), (2, 1), (2, 2), (1, WITHIN), (2, WITHIN)]
    if factories == 1:
        return np.array([(count, WITHIN, 0, 0) for count in (1, 2)])
    return np.array([(*kind, c < P["crit"], d) for d in P["doubt"] for kind, count in zip(kinds, P["mix"]) for _ in range(count) for c in range(4)])


def _johnson_order(shop: Shop) -> np.ndarray:
    making, assembling = shop.work[:, shop.work.sum(axis=0).argmax()], shop.setup + shop.time
    late = making > assembling
    return np.lexsort((np.where(late, -shop.time, shop.work.max(axis=1) - shop.setup), late))


def search(run: Run) -> Iterator[None]:
    s, shop = run.pool(1), Shop.of(run.instance)
    floor, moves, order = empty_floor(s, Shop.of(run.instance, run.packing.weights).loads()), _moves(s.factories), _johnson_order(shop)
    for factory in range(s.factories):
        jobs = order[factory :: s.factories]
        floor.jobs[factory, : len(jobs)], floor.sizes[factory] = jobs, len(jobs)
    unit = run.packing.unit
    steps = np.full(len(s.weights), shop.grid() * unit if run.rule is MaxRule.RANK else max(1, shop.grid() // 4)) * P["step"]
    share = P["share"]
    run.charge(1)
    record(s, floor, steps, share)
    scale = float(shop.loads().mean(axis=0).max()) * unit
    size = s.jobs / s.factories / 10
    hot, cold = P["hot"] * scale * size ** -P["power"], P["cold"] * scale * size ** -P["power"]
    length = P["first"] * s.jobs * 150
    while True:
        began, done, fraction = run.progress, 0, 0.0
        while fraction < 1:
            work = min(STEP, length // 20)
            done += work
            while work > 0:
                work, fell = anneal(floor, moves, _LUCK, hot * (cold / hot) ** fraction, share, int(s.cost[0]), work)
                if not fell:
                    break
                record(s, floor, steps, share)
                work -= 3000 + 5 * s.jobs
            yield
            fraction = max(done / length, (run.progress - began) / (1 - began))
        length *= P["growth"]
        if (run.progress - began) * P["growth"] * 2.5 > 1 - run.progress:
            length = 2**62
