"""Fixed Monte Carlo samples of every time, and a schedule's objective in each of them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.sequences import SPARE_ROWS
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.floats import LANES, filled, higher, read, write
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import aligned_zeros
from fdafsp_cli.model.changeovers import Changeovers
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import triangular
from fdafsp_cli.model.ticks import Ticks, frozen_ticks
from fdafsp_cli.search.state import Ints, Longs

Floats = NDArray[np.float32]

_CHUNK_VALUES = 50_000


class Constraints(NamedTuple):
    """Which changeover a job needs depends on the schedule, so each job has two uniform numbers for each stage.

    The changeover is then low + (likely - low) x the larger + (high - likely) x the smaller, which is triangular.
    """

    release: Floats  # [job]
    uses: NDArray[np.bool_]  # [factory or 0, job, machine]
    family: Ticks  # [job]
    changeovers: Ticks  # as Changeovers.time
    tick: float  # in the unit of the sample's times
    uniform: Floats  # [block, job, stage, larger or smaller, lane]; with no stage if changeovers are crisp
    last: Ticks  # [stage]: working space, for the family of its last job


class Sample(NamedTuple):
    """Samples come in blocks of LANES. Times and weights are scaled to about 1, so that float32 holds any.

    The columns of `times` are each machine's setup with its work; assembly's setup; its work; and only where there
    are release dates, each machine's work alone.
    """

    times: Floats  # [block, factory or 0 if all are alike, job, column, lane]
    due: Floats  # [job]
    weight: Floats  # [job]
    is_sum: bool
    constraints: Any  # Constraints; None without changeovers and release dates
    parts: Floats  # [block, factory, lane]: its end, or its part of the sum; two spare rows are for a move
    values: Floats  # [block, lane]: the objective
    made: Floats  # [machine, lane]: working space


def _columns(instance: Instance) -> int:
    return instance.machines + 2 + (0 if instance.release is None else instance.machines)


def _uncertain_stages(instance: Instance) -> int:
    """How many changeovers of a job are sampled."""
    time = instance.longest_changeovers if instance.changeovers is None else instance.changeovers.time
    return instance.machines + 1 if np.any(time[..., 0] != time[..., 2]) else 0


def block_values(instance: Instance) -> int:
    """How many numbers one block of a sample holds."""
    each = len(instance.distinct_times[0]) * _columns(instance) + 2 * _uncertain_stages(instance)
    return LANES * (instance.jobs * each + instance.factories)


def time_unit(instance: Instance) -> float:
    """The ticks that are 1 in a sample."""
    return float(max(np.add(*instance.distinct_times).max(), instance.longest_changeovers.max()))


def draw_sample(instance: Instance, objective: Objective, blocks: int, rng: np.random.Generator) -> Sample:
    machines, count, unit = instance.machines, blocks * LANES, time_unit(instance)
    setups, works = (ticks.reshape(-1, machines + 1, 3) for ticks in instance.distinct_times)
    times = aligned_zeros((blocks, len(works), _columns(instance), LANES), np.float32)
    size = 1 + _CHUNK_VALUES // (count * (machines + 1))
    for first in range(0, len(works), size):
        jobs = slice(first, first + size)
        setup, work = (
            triangular(ticks[jobs].reshape(-1, 3), count, rng).reshape(-1, machines + 1, blocks, LANES)
            for ticks in (setups, works)
        )
        setup[:, :-1] += work[:, :-1]
        columns = [setup, work[:, -1:], *([] if instance.release is None else [work[:, :-1]])]
        times[:, jobs] = np.moveaxis(np.concatenate(columns, axis=1) / unit, 2, 0)
    is_plain = instance.changeovers is None and instance.release is None
    return Sample(
        times.reshape(blocks, -1, instance.jobs, _columns(instance), LANES),
        (instance.due_dates(objective) / unit).astype(np.float32),
        (instance.weights / max(1, instance.weights.max())).astype(np.float32),
        objective.is_sum,
        None if is_plain else _draw_constraints(instance, unit, blocks, rng),
        aligned_zeros((blocks, instance.factories + SPARE_ROWS, LANES), np.float32),
        aligned_zeros((blocks, LANES), np.float32),
        aligned_zeros((machines, LANES), np.float32),
    )


def _draw_constraints(instance: Instance, unit: float, blocks: int, rng: np.random.Generator) -> Constraints:
    free = Changeovers(frozen_ticks("", np.zeros(instance.jobs, int)), frozen_ticks("", np.zeros((1, 2, 1, 1, 3), int)))
    family, changeovers, _ = instance.changeovers or free
    uniform = aligned_zeros((blocks, instance.jobs, _uncertain_stages(instance), 2, LANES), np.float32)
    for block in uniform:
        first, second = rng.random((2, *block[:, :, 0].shape), np.float32)
        block[:, :, 0], block[:, :, 1] = np.maximum(first, second), np.minimum(first, second)
    setup, time = instance.distinct_times
    return Constraints(
        (instance.releases / unit).astype(np.float32),
        np.ascontiguousarray(setup[..., 2] + time[..., 2] > 0),
        family,
        changeovers,
        1 / unit,
        uniform,
        np.zeros(instance.machines + 1, np.int64),
    )


def for_one_worker(sample: Sample) -> Sample:
    """The same samples, with working space of its own."""
    parts, values, made = (aligned_zeros(each.shape, np.float32) for each in (sample.parts, sample.values, sample.made))
    constraints = sample.constraints and sample.constraints._replace(last=sample.constraints.last.copy())
    return sample._replace(constraints=constraints, parts=parts, values=values, made=made)


@inline
def _plain_job(sample: Sample, block: int, factory: int, job: Any, is_first: bool, end: Any) -> Any:
    """When a job's assembly can start, if the one before it ended at `end`."""
    times, made, machines = sample.times, sample.made, len(sample.made)
    kind = min(factory, times.shape[1] - 1)
    end = end + read(times, (block, kind, job, machines))
    for machine in range(machines):
        component = read(made, (machine,)) + read(times, (block, kind, job, machine))
        write(made, (machine,), component)
        end = higher(end, component)
    return end


@inline
def _changeover(c: Constraints, block: int, factory: int, job: Any, stage: int) -> Any:
    """The changeover to a job on a stage, whose last job it becomes."""
    table, column = np.uint64(min(factory, len(c.changeovers) - 1)), np.uint64(min(stage, c.changeovers.shape[3] - 1))
    before, after = np.uint64(c.last[np.uint64(stage)]), np.uint64(c.family[job])
    c.last[np.uint64(stage)] = after
    low, high = c.changeovers[table, before, after, column, 0], c.changeovers[table, before, after, column, 2]
    time = filled(low * c.tick)
    if low != high:
        likely = c.changeovers[table, before, after, column, 1]
        time = time + filled((likely - low) * c.tick) * read(c.uniform, (block, job, stage, 0))
        time = time + filled((high - likely) * c.tick) * read(c.uniform, (block, job, stage, 1))
    return time


@inline
def _constrained_job(sample: Sample, block: int, factory: int, job: Any, is_first: bool, end: Any) -> Any:
    times, made, machines, c = sample.times, sample.made, len(sample.made), sample.constraints
    kind, release = np.uint64(min(factory, times.shape[1] - 1)), filled(c.release[job])
    for stage in range(machines + 1 if is_first else 0):
        c.last[stage] = c.changeovers.shape[1] - 1
    end = end + read(times, (block, kind, job, machines)) + _changeover(c, block, factory, job, machines)
    for machine in range(machines):
        if c.uses[kind, job, np.uint64(machine)]:
            component = read(made, (machine,)) + read(times, (block, kind, job, machine))
            component = component + _changeover(c, block, factory, job, machine)
            if c.release[job]:
                component = higher(component, release + read(times, (block, kind, job, machines + 2 + machine)))
            write(made, (machine,), component)
            end = higher(end, component)
    return higher(end, release)


_assembly_start = by_field("constraints", _constrained_job, _plain_job)


@inline
def run_factory(sample: Sample, jobs: Ints, block: int, factory: int, row: int) -> None:
    """Runs one factory through a block of samples, and writes its part of the objective to a row of `parts`."""
    kind, machines = min(factory, sample.times.shape[1] - 1), len(sample.made)
    zero = end = cost = filled(0)
    for machine in range(machines):
        write(sample.made, (machine,), zero)
    for position in range(len(jobs)):
        job = np.uint64(jobs[np.uint64(position)])
        end = _assembly_start(sample, block, factory, job, position == 0, end)
        end = end + read(sample.times, (block, kind, job, machines + 1))
        if sample.is_sum:
            cost = cost + filled(sample.weight[job]) * higher(end - filled(sample.due[job]), zero)
    write(sample.parts, (block, row), cost if sample.is_sum else end)


@inline
def add_up(sample: Sample, block: int, skipped: int, also_skipped: int, rows: int) -> Any:
    """The objective in a block of samples, from the first rows of `parts` but two."""
    value = filled(0)
    for row in range(rows):
        if row != skipped and row != also_skipped:
            part = read(sample.parts, (block, row))
            value = value + part if sample.is_sum else higher(value, part)
    return value


@kernel
def measure(sample: Sample, jobs: Ints, sizes: Longs, blocks: int) -> None:
    """Fills the first blocks of `parts` and `values`, for a schedule in the rows of `new_rows`."""
    factories = len(sizes) - SPARE_ROWS
    for block in range(blocks):
        for factory in range(factories):
            run_factory(sample, segment(jobs, factory, 0, sizes[factory]), block, factory, factory)
        write(sample.values, (block,), add_up(sample, block, -1, -1, factories))
