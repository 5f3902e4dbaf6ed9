"""Resources: what all factories share when they are thought of as one, such as a stage."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.bounds.shop import Shop

Whole = NDArray[Any]  # integers: of 64 bits, or Python's own where those could overflow


class Resource(NamedTuple):
    """The jobs that are complete at a time t have used at most `speed` x (t - `idle`) of it."""

    load: Whole  # [job]
    speed: int
    idle: int
    lag: Whole  # [job]: twice the least time from the middle of its use to its completion, leaving `idle` aside


def widened(values: Whole, most: int) -> Whole:
    """The same numbers, in a type that holds results up to `most`."""
    return values.astype(np.int64 if most < 2**62 else object)


def stage(shop: Shop, column: int) -> Resource:
    """One fabrication machine of every factory, or with -1 assembly."""
    if column < 0:
        return Resource(shop.setup + shop.time, shop.factories, int(shop.waits().min()), shop.setup + shop.time)
    load, idle = shop.work[:, column], int(shop.time.min())
    return Resource(load, shop.factories, idle, load + 2 * (shop.time - idle))
