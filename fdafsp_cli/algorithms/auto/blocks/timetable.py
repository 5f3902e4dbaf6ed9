"""The state after each job of a schedule, and the slopes by which a move is judged without visiting the jobs after it.

A job's end is a maximum of sums, so the cost of the jobs after a place is convex in the times at which the machines
are free there. Its *slope* for a machine is the weight of the late jobs whose critical paths pass through it. Slopes
times delays are thus a lower bound on what those jobs will cost more, and exact until a critical path changes.
"""

from typing import Any, NamedTuple

import numpy as np

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.selection import dot, first_equal, where_negative
from fdafsp_cli.compiler.vector import WIDTH, differ, load, spread, store
from fdafsp_cli.search.recurrence import BLOCK, RELEASE, State, Times, advance, table_of
from fdafsp_cli.search.state import DUE, FINISH, WEIGHT, Ints, Longs
from fdafsp_cli.search.sums import job_cost

END, LAST, COST, SLOPE = range(4)  # in a row of `states`, for assembly
FREE, SLOPES, LASTS = WIDTH, 2 * WIDTH, 3 * WIDTH  # then, for each block of machines
STRIDE = 3 * WIDTH
_ONE_PLACE = -np.eye(WIDTH + 1, WIDTH, dtype=np.int64)


class Timetable(NamedTuple):
    times: Times
    terms: Any  # as in Search, but its own copy
    weights: Longs
    states: Longs  # [lane x rows + job]. A lane's last row is the start of a factory
    lanes: int
    rows: int  # for each lane: one more than there are jobs
    ends: Longs  # [factory, lane]: its makespan
    rigid: bool  # whether a delay is passed on unchanged: with assembly alone, and no release dates


@inline
def with_one_lane(b: Timetable, blocks: int) -> Timetable:
    """The same, for one lane, no skips and so many blocks. Given as constants, these save a quarter of the time."""
    t = b.times
    times = Times(t.records, t.tables, t.changes, t.start, t.stride, blocks, False, t.positions, t.memory)
    return Timetable(times, b.terms, b.weights, b.states, 1, b.rows, b.ends, b.rigid and not blocks)


@inline
def _job_cost(b: Timetable, lane: int, job: int, end: int) -> int:
    return job_cost(b.terms, np.uint64(lane), np.uint64(job), end)


@inline
def _job_slope(b: Timetable, lane: int, job: int, end: int) -> int:
    at, row = np.uint64(lane), np.uint64(job)
    return b.terms[at, row, WEIGHT] * (end > b.terms[at, row, DUE])


@inline
def _nothing(b: Timetable, lane: int, job: int, end: int) -> int:
    return 0


@inline
def _yes(b: Timetable) -> bool:
    return True


@inline
def _no(b: Timetable) -> bool:
    return False


cost_of = by_field("terms", _job_cost, _nothing)
_slope_of = by_field("terms", _job_slope, _nothing)
is_sum = by_field("terms", _yes, _no)


@inline
def state_before(b: Timetable, lane: int, jobs: Ints, position: int) -> State:
    t, row = b.times, np.uint64(lane * b.rows + (jobs[np.uint64(position - 1)] if position else b.rows - 1))
    for block in range(1, t.blocks):
        store(t.memory, (block,), load(b.states, (row, FREE + STRIDE * block)))
    for block in range(t.blocks if t.skips else 0):
        store(t.memory, (block, WIDTH), load(b.states, (row, LASTS + STRIDE * block)))
    return State(load(b.states, (row, FREE)), b.states[row, END], b.states[row, LAST])


@inline
def _free(t: Times, state: State, block: int) -> Any:
    return load(t.memory, (block,)) if block else state.free


@inline
def same_families(b: Timetable, row: np.uint64) -> bool:
    """Whether each machine's last family is as it was after this job. Only then do its slopes hold."""
    t, different = b.times, False
    for block in range(t.blocks if t.skips else 0):
        different |= differ(load(t.memory, (block, WIDTH)), load(b.states, (row, LASTS + STRIDE * block)))
    return not different


@inline
def same_times(b: Timetable, row: np.uint64, state: State) -> bool:
    different = state.end != b.states[row, END]
    for block in range(b.times.blocks):
        different |= differ(_free(b.times, state, block), load(b.states, (row, FREE + STRIDE * block)))
    return not different


@inline
def least_rise(b: Timetable, row: np.uint64, state: State) -> int:
    """What the jobs after this one cost more, at least, or how much later their factory ends."""
    rise = b.states[row, SLOPE] * (state.end - b.states[row, END])
    for block in range(b.times.blocks):
        delays = _free(b.times, state, block) - load(b.states, (row, FREE + STRIDE * block))
        rise += dot(delays, load(b.states, (row, SLOPES + STRIDE * block)))
    return rise


@inline
def update(b: Timetable, factory: int, jobs: Ints, first: int, end: int) -> tuple[int, int]:
    """Follows a change of the jobs from `first` up to `end`. Returns what a sum rose by, and the jobs visited."""
    t, rise, visited = b.times, 0, 0
    for lane in range(b.lanes):
        table, state, position = table_of(t, factory, lane), state_before(b, lane, jobs, first), first
        while position < len(jobs):
            job = np.int64(jobs[np.uint64(position)])
            state, row = advance(t, table, job, state), np.uint64(lane * b.rows + job)
            if position >= end and same_times(b, row, state) and same_families(b, row):
                break
            cost = cost_of(b, lane, job, state.end)
            rise, position = rise + cost - b.states[row, COST], position + 1
            b.states[row, END], b.states[row, LAST], b.states[row, COST] = state.end, state.last, cost
            for block in range(t.blocks):
                store(b.states, (row, FREE + STRIDE * block), _free(t, state, block))
                if t.skips:
                    store(b.states, (row, LASTS + STRIDE * block), load(t.memory, (block, WIDTH)))
        if position == len(jobs):
            b.ends[np.uint64(factory), np.uint64(lane)] = state.end
        visited += 2 * position - first - _update_slopes(b, lane, table[0], jobs, first, position)
    return rise, visited


@inline
def _update_slopes(b: Timetable, lane: int, table: int, jobs: Ints, first: int, position: int) -> int:
    """Back from a position whose slopes hold, or from the end. Returns where they turned out to be as they were."""
    t = b.times
    if position == len(jobs) and position:
        position -= 1
        row = np.uint64(lane * b.rows + jobs[np.uint64(position)])
        b.states[row, SLOPE] = not is_sum(b)
        for block in range(t.blocks):
            store(b.states, (row, SLOPES + STRIDE * block), spread(0))
    while position > 0:
        job, earlier = np.int64(jobs[np.uint64(position)]), np.uint64(lane * b.rows + jobs[np.uint64(position - 1)])
        row, record = np.uint64(lane * b.rows + job), np.uint64(table + job)
        slope = b.states[row, SLOPE] + _slope_of(b, lane, job, b.states[row, END])
        began, changed = b.states[row, END] - t.records[record, FINISH], position >= first
        for block in range(t.blocks):
            free = load(b.states, (row, FREE + STRIDE * block))
            awaited = first_equal(free, spread(began))
            slopes = load(b.states, (row, SLOPES + STRIDE * block))
            slopes = slopes + where_negative(load(_ONE_PLACE, (awaited,)), spread(slope), spread(0))
            slopes = where_negative(load(t.records, (record, BLOCK * block + BLOCK)) - free, slopes, spread(0))
            changed |= differ(slopes, load(b.states, (earlier, SLOPES + STRIDE * block)))
            store(b.states, (earlier, SLOPES + STRIDE * block), slopes)
            slope *= awaited == WIDTH
        slope *= b.rigid | (began != t.records[record, RELEASE])
        if not changed and slope == b.states[earlier, SLOPE]:
            break
        b.states[earlier, SLOPE], position = slope, position - 1
    return position
