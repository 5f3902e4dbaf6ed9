"""Simulated annealing over moves of blocks. The tolerance is drawn first, so most moves fail on a lower bound.

The makespan alone is flat: most moves don't change it. So each factory pays a penalty for its own makespan.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.blocks.moves import (
    Move,
    Sequences,
    changed_part,
    draw_move,
    is_possible,
    make_move,
    new_piece,
)
from fdafsp_cli.algorithms.auto.blocks.timetable import (
    COST,
    END,
    LAST,
    SLOPE,
    Timetable,
    cost_of,
    is_sum,
    least_rise,
    same_families,
    same_times,
    state_before,
    update,
    with_one_lane,
)
from fdafsp_cli.algorithms.auto.rounds import TOLERANCES, penalty
from fdafsp_cli.algorithms.auto.sequences import write_string
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.recurrence import State, advance, table_of
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Ints, Longs

_MOVE_WORK, _JOB_WORK, _BLOCK_WORK = 40, 3, 3  # rough nanoseconds; the last two for each job that is visited
_ROUNDING = 1e-12  # of a cost: more than floats can be off by
_CHECKS = 3  # jobs from one look at the bound to the next

Outcome = tuple[int, int, int]


class Annealing(NamedTuple):
    moves: Longs  # the table of moves. It is taken in order, with like moves together, which a CPU predicts far better
    counters: Longs
    pace: float  # a factory's jobs in a unit of time
    rows: Longs  # counts the rows
    best: Ints  # the string that a better schedule is written to
    targets: Longs  # [lane]: the makespan to get under
    steps: Longs  # [lane]: how far that is under the best one
    share: float  # of its makespan that a factory pays
    rises: NDArray[np.float64]  # working space [side, lane]
    seen: NDArray[np.float64]  # the last few moves' rises, or lower bounds on them


@inline
def _rise(b: Timetable, a: Annealing, factory: int, lane: int, change: int) -> float:
    """What a change of a factory's value on one lane costs."""
    if is_sum(b):
        return float(change)
    over = b.ends[np.uint64(factory), np.uint64(lane)] - a.targets[np.uint64(lane)]
    return b.weights[np.uint64(lane)] * (penalty(over + change, a.share) - penalty(over, a.share))


@inline
def _follow(
    b: Timetable, q: Sequences, a: Annealing, move: Move, side: int, lane: int, quick: bool, limit: float
) -> tuple[float, bool, int]:
    """What one side of a move costs on one lane, whether that is exact, and the jobs that were visited.

    It gives a lower bound instead if that is above the limit, or if it is to be `quick`.
    """
    factory, first, end, pieces = changed_part(move, side)
    t, jobs, base = b.times, segment(q.jobs, factory, 0, q.sizes[np.uint64(factory)]), lane * b.rows
    table, state, change, visited = table_of(t, factory, lane), state_before(b, lane, jobs, first), 0, 0
    for number in range(pieces):
        source, position, count, step = new_piece(move, side, number)
        shifted = b.rigid and (quick or not is_sum(b)) and count > 2 and source == factory and step == 1
        for at in range(1 if shifted else count):
            job = np.int64(q.jobs[np.uint64(source), np.uint64(position + step * at)])
            state, visited = advance(t, table, job, state), visited + 1
            change += cost_of(b, lane, job, state.end) - b.states[np.uint64(base + job), COST]
        if shifted:  # the rest of the piece is as late as its first job
            head = np.uint64(base + jobs[np.uint64(position)])
            last = np.uint64(base + jobs[np.uint64(position + count - 1)])
            delay = state.end - b.states[head, END]
            change += delay * (b.states[head, SLOPE] - b.states[last, SLOPE])
            state = State(state.free, b.states[last, END] + delay, b.states[last, LAST])
    check, exact = end, not (b.rigid and is_sum(b) and quick)
    for position in range(end, len(jobs)):
        job = np.int64(jobs[np.uint64(position)])
        state, row, visited = advance(t, table, job, state), np.uint64(base + job), visited + 1
        change += cost_of(b, lane, job, state.end) - b.states[row, COST]
        if position >= check and same_families(b, row):
            rise, check = _rise(b, a, factory, lane, change + least_rise(b, row, state)), position + _CHECKS
            known = (position + 1 == len(jobs)) | (b.rigid and not is_sum(b)) | (same_times(b, row, state))
            if quick or known or rise > limit:
                return rise, exact & known, visited
    change = change if is_sum(b) else state.end - b.ends[np.uint64(factory), np.uint64(lane)]
    return _rise(b, a, factory, lane, change), exact, visited


@inline
def evaluate_move(b: Timetable, q: Sequences, a: Annealing, move: Move, tolerance: float) -> tuple[float, int]:
    """What a move costs, or a lower bound that is above the tolerance; and the jobs that were visited."""
    total, visited, settled, sides = 0.0, 0, 0, 1 + (move.own != move.other)
    for side in range(sides):
        for lane in range(b.lanes):
            rise, exact, count = _follow(b, q, a, move, side, lane, True, 0.0)
            settled |= exact << (2 * lane + side)
            a.rises[np.uint64(side), np.uint64(lane)], total, visited = rise, total + rise, visited + count
    for side in range(sides):
        for lane in range(b.lanes):
            if total > tolerance:
                return total, visited
            if not settled >> (2 * lane + side) & 1:
                total -= a.rises[np.uint64(side), np.uint64(lane)]
                rise, _, count = _follow(b, q, a, move, side, lane, False, tolerance - total)
                total, visited = total + rise, visited + count
    return total, visited


@inline
def _makespan(b: Timetable, a: Annealing, best: int) -> int:
    """Its key. If that is under `best`, the targets follow it."""
    cost = 0
    for lane in range(b.lanes):
        cost += b.weights[lane] * _longest(b, lane)
    for lane in range(b.lanes if cost < best else 0):
        a.targets[lane] = _longest(b, lane) - a.steps[lane]
    return cost


@inline
def _longest(b: Timetable, lane: int) -> int:
    longest = 0
    for factory in range(np.uint64(len(b.ends))):
        longest = max(longest, b.ends[factory, np.uint64(lane)])
    return longest


@inline
def _update(b: Timetable, q: Sequences, factory: int, first: int, end: int) -> tuple[int, int]:
    return update(b, factory, segment(q.jobs, factory, 0, q.sizes[np.uint64(factory)]), first, end)


@kernel
def update_all(b: Timetable, q: Sequences) -> None:
    for factory in range(len(b.ends)):
        for position in range(q.sizes[factory]):
            q.homes[q.jobs[factory, position], 0], q.homes[q.jobs[factory, position], 1] = factory, position
        _update(b, q, factory, 0, q.sizes[factory])


@inline
def _anneal(b: Timetable, q: Sequences, a: Annealing, temperature: float, cost: int, best: int, work: int) -> Outcome:
    """Makes moves for about `work` nanoseconds, or until the cost is 0. Returns it, the best, and the work left.

    The schedule of the lowest cost under `best`, if there is one, is left in `a.best`.
    """
    turn, each = draw_below(a.counters, len(a.moves)), _JOB_WORK + _BLOCK_WORK * b.times.blocks
    unsaved, best = cost < best, min(cost, best)
    while work > 0 and cost > 0 and a.counters[EVALUATIONS] < a.counters[ALLOWANCE]:
        a.counters[EVALUATIONS] += 1
        turn, work = turn + 1 if turn + 1 < len(a.moves) else 0, work - _MOVE_WORK
        move = draw_move(q, segment(a.moves, turn, 0, a.moves.shape[1]), a.counters, b.states, a.pace)
        if not is_possible(q, move):
            continue
        tolerance = temperature * TOLERANCES[np.uint64(draw_below(a.counters, len(TOLERANCES)))]
        rise, visited = evaluate_move(b, q, a, move, tolerance)
        a.seen[np.uint64(turn)], work = rise, work - each * visited
        if rise > tolerance:
            continue
        if unsaved and (rise > -_ROUNDING * cost or not is_sum(b)):  # unless this move is sure to beat it
            write_string(a.best, a.rows, q.jobs, q.sizes, len(q.homes))
            unsaved, work = False, work - len(q.homes) // 4
        make_move(q, move)
        for side in range(1 + (move.own != move.other)):
            factory, first, _, _ = changed_part(move, side)
            change, visited = _update(b, q, factory, first, first + q.sizes[np.uint64(len(b.ends) + side)])
            cost, work = cost + change, work - each * visited - _MOVE_WORK
        if not is_sum(b):
            cost, work = _makespan(b, a, best), work - len(b.ends) // 2
        if cost < best:
            best, unsaved = cost, True
    if unsaved:
        write_string(a.best, a.rows, q.jobs, q.sizes, len(q.homes))
    return cost, best, work


@kernel
def _anneal_assembly(b: Timetable, q: Sequences, a: Annealing, heat: float, cost: int, best: int, work: int) -> Outcome:
    return _anneal(with_one_lane(b, 0), q, a, heat, cost, best, work)


@kernel
def _anneal_block(b: Timetable, q: Sequences, a: Annealing, heat: float, cost: int, best: int, work: int) -> Outcome:
    return _anneal(with_one_lane(b, 1), q, a, heat, cost, best, work)


def annealing_kernel(b: Timetable) -> Callable[..., Outcome]:
    """`_anneal`, in a build of its own for the two commonest shapes."""
    usual = b.lanes == 1 and b.times.blocks <= 1 and not b.times.skips
    return (_anneal_assembly, _anneal_block)[b.times.blocks] if usual else _anneal
