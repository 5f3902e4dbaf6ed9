"""A constructive start in the style of Nawaz, Enscore and Ham (1983), for VNS and DIWO."""

import numpy as np

from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.insertion import clear, insert_best
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search

_SHARE = 0.25  # of the budget, after which no more of it goes on constructing


def longest_first(instance: Instance) -> list[int]:
    """The jobs, by the falling expected work of their longest component and their assembly."""
    _, work, setup, time = Shop.of(instance)
    return np.argsort(-(work.max(axis=1) + setup + time), kind="stable").tolist()


def construct(run: Run, s: Search, slot: int, jobs: list[int]) -> None:
    """Inserts each job in turn at its best place. Those that a small budget has no room for go to factories in turn."""
    clear(s, slot)
    for placed, job in enumerate(jobs):
        if not run.running() or run.progress > _SHARE:
            built = run.schedule(s, slot)[: s.factories]
            run.submit([(*own, *jobs[placed + at :: s.factories]) for at, own in enumerate(built)], s, slot)
            return
        insert_best(s, slot, job)
