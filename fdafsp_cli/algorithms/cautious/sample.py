"""Fixed draws of every time, and a schedule's objective in each of them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.floats import LANES, filled, higher, read, write
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import aligned_zeros
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import draw
from fdafsp_cli.model.schedule import Schedule

Floats = NDArray[np.float32]

SPARE_ROWS = 2  # of Sample.parts, for the factories that a move changes
_CHUNK_VALUES = 50_000


class Sample(NamedTuple):
    """Draws come in blocks of LANES. Times and weights are scaled to about 1, so that float32 holds any."""

    times: Floats  # [block, factory or 0 if all are alike, job, column, lane]: each machine; assembly's setup, work
    due: Floats  # [job]
    weight: Floats  # [job]
    is_sum: bool
    parts: Floats  # [block, factory, lane]: each factory's end, or its part of the sum
    values: Floats  # [block, lane]: the objective
    made: Floats  # [machine, lane]: working space


class Layout(NamedTuple):
    """A schedule: factory f has `order[starts[f] : starts[f + 1]]`."""

    order: NDArray[np.int64]
    starts: NDArray[np.int64]

    @classmethod
    def of(cls, schedule: Schedule) -> "Layout":
        order = np.array([job for sequence in schedule for job in sequence], np.int64)
        return cls(order, np.cumsum([0, *map(len, schedule)], dtype=np.int64))

    def schedule(self) -> Schedule:
        return tuple(tuple(self.order[first:end].tolist()) for first, end in pairwise(self.starts))


def block_values(instance: Instance) -> int:
    """How many numbers one block of a sample holds."""
    return LANES * (len(instance.distinct_times[0]) * instance.jobs * (instance.machines + 2) + instance.factories)


def draw_sample(instance: Instance, objective: Objective, blocks: int, rng: np.random.Generator) -> Sample:
    machines, draws = instance.machines, blocks * LANES
    setups, works = (ticks.reshape(-1, machines + 1, 3) for ticks in instance.distinct_times)
    unit = float((setups + works).max())
    times = aligned_zeros((blocks, len(works), machines + 2, LANES), np.float32)
    size = 1 + _CHUNK_VALUES // (draws * (machines + 1))
    for first in range(0, len(works), size):
        jobs = slice(first, first + size)
        setup, work = (
            draw(ticks[jobs].reshape(-1, 3), draws, rng).reshape(-1, machines + 1, blocks, LANES)
            for ticks in (setups, works)
        )
        setup[:, :-1] += work[:, :-1]
        times[:, jobs] = np.moveaxis(np.concatenate([setup, work[:, -1:]], axis=1) / unit, 2, 0)
    return Sample(
        times.reshape(blocks, -1, instance.jobs, machines + 2, LANES),
        (instance.due_dates(objective) / unit).astype(np.float32),
        (instance.weights / max(1, instance.weights.max())).astype(np.float32),
        objective.is_sum,
        aligned_zeros((blocks, instance.factories + SPARE_ROWS, LANES), np.float32),
        aligned_zeros((blocks, LANES), np.float32),
        aligned_zeros((machines, LANES), np.float32),
    )


@inline
def run_factory(sample: Sample, layout: Layout, block: int, factory: int, row: int) -> None:
    """Runs one factory through a block of draws, and writes its part of the objective to a row of `parts`."""
    times, made, machines = sample.times, sample.made, len(sample.made)
    kind = min(factory, times.shape[1] - 1)
    zero = end = cost = filled(0)
    for machine in range(machines):
        write(made, (machine,), zero)
    for position in range(layout.starts[factory], layout.starts[factory + 1]):
        job = np.uint64(layout.order[np.uint64(position)])
        end = end + read(times, (block, kind, job, machines))
        for machine in range(machines):
            component = read(made, (machine,)) + read(times, (block, kind, job, machine))
            write(made, (machine,), component)
            end = higher(end, component)
        end = end + read(times, (block, kind, job, machines + 1))
        if sample.is_sum:
            cost = cost + filled(sample.weight[job]) * higher(end - filled(sample.due[job]), zero)
    write(sample.parts, (block, row), cost if sample.is_sum else end)


@inline
def add_up(sample: Sample, block: int, skipped: int, also_skipped: int, rows: int) -> Any:
    """The objective in a block of draws, from the first rows of `parts` but two."""
    value = filled(0)
    for row in range(rows):
        if row != skipped and row != also_skipped:
            part = read(sample.parts, (block, row))
            value = value + part if sample.is_sum else higher(value, part)
    return value


@kernel
def measure(sample: Sample, layout: Layout, blocks: int) -> None:
    """Fills the first blocks of `parts` and `values`."""
    factories = len(layout.starts) - 1
    for block in range(blocks):
        for factory in range(factories):
            run_factory(sample, layout, block, factory, factory)
        write(sample.values, (block,), add_up(sample, block, -1, -1, factories))
