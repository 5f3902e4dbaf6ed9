"""A factory's value on a constrained instance: its makespan on one lane, or what its jobs cost there."""

from typing import Any

import numpy as np

from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import WIDTH, load, store
from fdafsp_cli.search.recurrence import State, advance, empty_state, table_of
from fdafsp_cli.search.spans import VALUE
from fdafsp_cli.search.state import Ints, Longs, Search, factory_size, factory_start
from fdafsp_cli.search.sums import job_cost


@inline
def _plus_cost(s: Any, lane: int, job: int, end: int, value: int) -> int:
    return value + job_cost(s.terms, np.uint64(lane), np.uint64(job), end)


@inline
def _last_end(s: Any, lane: int, job: int, end: int, value: int) -> int:
    return end


value_after = by_field("terms", _plus_cost, _last_end)  # a factory's value, after one more job that ends then


@inline
def _follow(s: Search, table: tuple[int, int], lane: int, jobs: Ints, state: State, value: int) -> int:
    for position in range(np.uint64(len(jobs))):
        job = np.int64(jobs[position])
        state = advance(s.constraints, table, job, state)
        value = value_after(s, lane, job, state.end, value)
    return value


@inline
def _add_lane(s: Search, slot: int, factory: int, lane: int, value: int) -> None:
    row, at = np.uint64(slot), np.uint64(factory)
    s.spans[row, at] = value + (s.spans[row, at] if lane else 0)


@inline
def _set_lane(s: Search, slot: int, factory: int, lane: int, value: int) -> None:
    s.spans[np.uint64(slot), np.uint64(factory * len(s.weights) + lane)] = value


_store_lane = by_field("terms", _add_lane, _set_lane)


@inline
def update_constrained(s: Search, slot: int, factory: int, unchanged: int) -> None:
    t, jobs = s.constraints, segment(s.order, slot, factory_start(s, slot, factory), factory_size(s, slot, factory))
    for lane in range(len(s.weights)):
        _store_lane(s, slot, factory, lane, _follow(s, table_of(t, factory, lane), lane, jobs, empty_state(t), 0))


@inline
def _sum_value(s: Search, slot: int, factory: int, lane: int, value: int) -> int:
    return value - (0 if lane else s.spans[np.uint64(slot), np.uint64(factory)])


@inline
def _span_value(s: Search, slot: int, factory: int, lane: int, value: int) -> int:
    return s.weights[np.uint64(lane)] * value


_lane_value = by_field("terms", _sum_value, _span_value)


@inline
def _copy_blocks(source: Longs, first: int, target: Longs, place: int, count: int) -> None:
    for block in range(count):
        store(target, (place + block,), load(source, (first + block,)))
        store(target, (place + block, WIDTH), load(source, (first + block, WIDTH)))


@kernel
def evaluate_constrained_places(s: Search, slot: int, factory: int, job: int, first: int, end: int) -> None:
    """Writes to `tails[place, VALUE]` what `insert_best` ranks the places from `first` up to `end` by.

    The places share the work for the jobs before them. `tails` has rows after the last place, to keep that state in.
    """
    t, start, size = s.constraints, factory_start(s, slot, factory), factory_size(s, slot, factory)
    for lane in range(len(s.weights)):
        table, state, value = table_of(t, factory, lane), empty_state(t), 0
        for place in range(end):
            if place >= first:
                _copy_blocks(t.memory, 0, s.tails, s.jobs + 1, t.blocks)
                added, rest = advance(t, table, job, state), segment(s.order, slot, start + place, size - place)
                total = _follow(s, table, lane, rest, added, value_after(s, lane, job, added.end, value))
                s.tails[place, VALUE] = _lane_value(s, slot, factory, lane, total) + (lane > 0) * s.tails[place, VALUE]
                _copy_blocks(s.tails, s.jobs + 1, t.memory, 0, t.blocks)
            if place < size:
                other = np.int64(s.order[slot, start + place])
                state = advance(t, table, other, state)
                value = value_after(s, lane, other, state.end, value)
