"""Shortens the best schedule by solving a few of its factories exactly, one that is too long among them."""

import random
from collections.abc import Generator, Iterator

import numpy as np

from fdafsp_cli.algorithms.exact.solver import charge
from fdafsp_cli.bounds.partition.search import MOST_JOBS, Partition
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.search.run import Run

_PATIENCE = 150_000_000  # nanoseconds of work for one group of factories
_SPAN_WORK = 30_000
_FIRST_GROUP = 3
_FAILURES, _GROWTH = 12, 4  # groups that may fail in a row, and how that grows for the bound
_EXTRA_JOBS = 1  # that a factory may have, above the mean of its group


def mend(run: Run, shop: Shop) -> Iterator[None]:
    """Aims at the bound, and after a failure at the least improvement, by turns."""
    grid, failures, source = shop.grid(), _FAILURES, random.Random(str(run.best_schedule()))
    while run.bound < run.best_score:
        yield from _reach(run, shop, run.bound, failures, source)
        failures, improved = failures * _GROWTH, True
        while improved:
            improved = yield from _reach(run, shop, run.best_score - grid, _FAILURES, source)


def _reach(run: Run, shop: Shop, target: int, most_failures: int, source: random.Random) -> Generator[None, None, bool]:
    """Groups grow while they are refuted, and shrink when they take too long."""
    rows = [list(row) for row in run.best_schedule()[: shop.factories]]
    spans, size, failures = [_span(shop, row) for row in rows], _FIRST_GROUP, 0
    while max(spans) > target and run.bound <= target < run.best_score and failures < most_failures:
        group = _draw_group(rows, spans, target, size, source)
        jobs = np.array([job for factory in group for job in rows[factory]])
        if len(jobs) > MOST_JOBS:
            break
        search, largest = Partition(shop.part(len(group), jobs)), -(-len(jobs) // len(group)) + _EXTRA_JOBS
        refuted = yield from _within_patience(run, search.refutes(target, largest))
        if search.schedule:
            for factory, order in zip(group, search.schedule + [[]] * len(group), strict=False):
                rows[factory] = jobs[order].tolist()
                spans[factory], failures = _span(shop, rows[factory]), 0
        else:
            size, failures = len(group) + 1 if refuted else max(2, len(group) - 1), failures + 1
    run.submit(rows + [[]] * (run.instance.factories - len(rows)))
    charge(run, _SPAN_WORK * len(rows))
    yield
    return run.best_score <= target


def _span(shop: Shop, order: list[int]) -> int:
    assembly = (shop.setup + shop.time)[order]
    waits = shop.work[order].cumsum(axis=0).max(axis=1) + shop.time[order] - assembly.cumsum()
    return int(assembly.sum() + waits.max(initial=0))


def _draw_group(rows: list[list[int]], spans: list[int], target: int, size: int, source: random.Random) -> list[int]:
    """A factory that is too long, and others: first those with time to spare, and rather those with many jobs."""
    group = [max(range(len(rows)), key=lambda factory: (spans[factory] > target, source.random()))]
    priority = [(span < target, source.random() * len(row) ** 3) for span, row in zip(spans, rows, strict=True)]
    for factory in sorted(set(range(len(rows))) - {group[0]}, key=priority.__getitem__, reverse=True):
        larger = [*group, factory]
        affordable = spans[factory] <= target or sum(spans[each] - target for each in larger) <= 0
        if len(larger) <= size and sum(len(rows[each]) for each in larger) <= MOST_JOBS and affordable:
            group = larger
    return group


def _within_patience(run: Run, steps: Generator[int, None, bool]) -> Generator[None, None, bool]:
    done = 0
    try:
        while done < _PATIENCE:
            work = next(steps)
            done += work
            charge(run, work)
            yield
    except StopIteration as verdict:
        return verdict.value
    return False
