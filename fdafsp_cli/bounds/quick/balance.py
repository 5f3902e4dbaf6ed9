"""Unequal factories as one resource: each stage of each factory has a price, and a job goes where it costs least.

Any prices give a true bound. Good ones are sought in floating point, and are then applied as integers.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fdafsp_cli.bounds.quick.resources import Resource, widened
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.instance import Instance

_TOTAL = 2**20  # of all prices
_SOFTEST, _HARDEST = 0.3, 0.002  # how much dearer than its cheapest a factory may be, and still get part of a job
_STAGE_STEP = 6.0


def balanced(instance: Instance, lane: Sequence[int], shop: Shop, rounds: int) -> Iterator[Resource | None]:
    """Raises the prices of overloaded stages, which approaches the linear relaxation. The result comes last."""
    loads = (instance.factory_setup + instance.factory_time) @ np.array(lane)  # [factory, job, stage]
    rough, ineligible = loads.astype(float), np.where(instance.allowed, 0.0, np.inf)
    usual = rough.sum(axis=1) / np.maximum(1, instance.allowed.sum(axis=1, keepdims=True)) + 1e-9
    prices = (usual / usual.max(axis=1, keepdims=True)) ** 8
    prices /= (prices * usual).sum(axis=1, keepdims=True) + usual.max() * 1e-3
    best, most = prices / prices.sum(), 0.0
    for softness in np.geomspace(_SOFTEST, _HARDEST, rounds):
        prices /= prices.sum()
        costs = (rough @ prices[:, :, None])[:, :, 0] + ineligible
        least = costs.min(axis=0)
        if least.sum() > most:
            best, most = prices, least.sum()
        shares = np.exp(np.maximum(-50, (least - costs) / (softness * least + 1e-100)))
        used = ((shares / shares.sum(axis=0))[:, None] @ rough)[:, 0] + 1e-9
        factory = (used * prices).sum(axis=1, keepdims=True) / prices.sum(axis=1, keepdims=True)
        step = softness * np.log(factory / (used * prices).sum()) + _STAGE_STEP * softness**0.5 * np.log(used / factory)
        prices = prices * np.exp(step.clip(-1, 1)) + 1e-12
        yield None
    whole = np.rint(best * _TOTAL).astype(np.int64)
    exact = (widened(loads, 2 * _TOTAL * int(loads.max())) @ whole[:, :, None])[:, :, 0]
    load = np.where(instance.allowed, exact, exact.max()).min(axis=0)
    lag = np.minimum(shop.setup + shop.time, shop.work.min(axis=1) + 2 * shop.time)
    yield Resource(load, max(1, int(whole.sum())), 0, lag)
