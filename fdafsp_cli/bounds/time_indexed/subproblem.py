"""Each job's cheapest times at given prices, in the cheapest factory. No job waits for another.

Time is cut into periods, and a stage has one price in each. Take an operation of n periods and a fraction r. If it
ends between the point i and i + r, it pays for the n periods before i, and at least for r of the cheaper period beside
them. If it ends between i + r and i + 1, it pays at least a mix of what those two points pay. So only the points need
to be tried, and no work is lost to rounding.
"""

from typing import NamedTuple

import numpy as np

from fdafsp_cli.bounds.simplex import Floats
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.state import Longs

# Of an operation: its whole periods; the first point at which it can end; and by how many points it ends before the
# job is complete, or for assembly the last point that is worth trying
LENGTH, EARLIEST, LEAD = range(3)
LATEST = LEAD
ABSENT = -1  # as LENGTH: the job skips the machine; of assembly, the factory cannot make it
RATE, OFFSET = range(2)  # of a job: at a point i after its due date, it costs RATE x (i - due + OFFSET)


class Jobs(NamedTuple):
    operations: Longs  # [job, kind of factory, stage, field]
    fractions: Floats  # [job, kind, stage]: of a period, beyond LENGTH
    due: Longs  # [job]: the last point at which it costs nothing
    costs: Floats  # [job, RATE or OFFSET]


class Prices(NamedTuple):
    """Each row goes on past the horizon, at the price 0, for as long as any job could need."""

    each: Floats  # [kind, stage, period]
    before: Floats  # [kind, stage, point]: the sum of the periods before it
    use: Floats  # [kind, stage, point]: by how much the number of jobs on the stage changes there
    least: Floats  # [kind, stage, point]: scratch; the least that one job's operation pays if it has ended by then
    components: Floats  # [point]: scratch; the least that its components pay if it is complete then


@kernel
def place(jobs: Jobs, p: Prices, first: int, stop: int) -> tuple[float, int]:
    """Adds the use of these jobs. Returns what they cost and pay, and the number of points that were tried."""
    total, tried, assembly = 0.0, 0, jobs.operations.shape[2] - 1
    for job in range(first, stop):
        best, home, end = np.inf, 0, 0
        for kind in range(jobs.operations.shape[1]):
            if jobs.operations[job, kind, assembly, LENGTH] != ABSENT:
                cost, point, count = _cheapest(jobs, p, job, kind, best)
                tried += count
                if cost < best:
                    best, home, end = cost, kind, point
        total += best
        for stage in range(assembly + 1):
            length, point = jobs.operations[job, home, stage, LENGTH], end
            if length == ABSENT:
                continue
            if stage < assembly:
                point, earliest = (
                    end - jobs.operations[job, home, stage, LEAD],
                    jobs.operations[job, home, stage, EARLIEST],
                )
                while point > earliest and _paid(jobs, p, job, home, stage, point) > p.least[home, stage, point]:
                    point -= 1
            start, use = point - length, p.use[home, stage]
            beside = start - 1 if p.each[home, stage, start - 1] < p.each[home, stage, point] else point
            use[start] += 1
            use[point] -= 1
            use[beside] += jobs.fractions[job, home, stage]
            use[beside + 1] -= jobs.fractions[job, home, stage]
    return total, tried


@inline
def _pays(each: Floats, before: Floats, point: int, length: int, fraction: float) -> float:
    early, late = each[np.uint64(point - length - 1)], each[np.uint64(point)]
    return before[np.uint64(point)] - before[np.uint64(point - length)] + fraction * (early if early < late else late)


@inline
def _paid(jobs: Jobs, p: Prices, job: int, kind: int, stage: int, point: int) -> float:
    length, fraction = jobs.operations[job, kind, stage, LENGTH], jobs.fractions[job, kind, stage]
    return _pays(p.each[kind, stage], p.before[kind, stage], point, length, fraction)


@inline
def _cheapest(jobs: Jobs, p: Prices, job: int, kind: int, ceiling: float) -> tuple[float, int, int]:
    """The job's least cost in that kind of factory, unless it is above the ceiling; its end; and the points tried."""
    operations, assembly, components = jobs.operations[job, kind], jobs.operations.shape[2] - 1, p.components
    first, due, rate = operations[assembly, EARLIEST], jobs.due[job], jobs.costs[job, RATE]
    last = operations[assembly, LATEST]
    if first <= due < last:  # being late pays only while it costs less than being just in time
        punctual = _paid(jobs, p, job, kind, assembly, due)
        for stage in range(assembly):
            if operations[stage, LENGTH] != ABSENT:
                punctual += _paid(jobs, p, job, kind, stage, due - operations[stage, LEAD])
        ceiling = min(ceiling, punctual)
    if ceiling < rate * (last - due):
        last = max(first, due + int(ceiling / rate))
    for point in range(first, last + 1):
        components[np.uint64(point)] = rate * (point - due + jobs.costs[job, OFFSET]) if point > due else 0.0
    for stage in range(assembly):
        length, lead, fraction = operations[stage, LENGTH], operations[stage, LEAD], jobs.fractions[job, kind, stage]
        if length == ABSENT:
            continue
        each, before, least, lowest = p.each[kind, stage], p.before[kind, stage], p.least[kind, stage], np.inf
        for point in range(operations[stage, EARLIEST], last - lead + 1):
            paid = _pays(each, before, point, length, fraction)
            least[np.uint64(point)] = lowest = paid if paid < lowest else lowest
            components[np.uint64(point + lead)] += lowest
    each, before, length = p.each[kind, assembly], p.before[kind, assembly], operations[assembly, LENGTH]
    best, end, fraction = np.inf, first, jobs.fractions[job, kind, assembly]
    for point in range(first, last + 1):
        cost = components[np.uint64(point)] + _pays(each, before, point, length, fraction)
        if cost < best:
            best, end = cost, point
    return best, end, (last + 1 - first) * (assembly + 2)
