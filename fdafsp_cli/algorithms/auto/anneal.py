"""Simulated annealing over exchanges of jobs between two factories, each job going to its best place.

The makespan alone is flat: most moves don't change it. So each factory pays for its overshoot of a target just under
the best makespan, plus a share of its own makespan, and the search lowers the sum of these penalties.
"""

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.floor import MOST_MOVED, SPAN, Floor, copy_without, insert, least_span, measure
from fdafsp_cli.search.evaluator import evaluate
from fdafsp_cli.search.jit import inline, kernel
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Longs, Search

LEAVING, RETURNING, CRITICAL, ENDS = range(4)  # a row of the table of moves
WITHIN = -1  # as RETURNING: the jobs go back into their own factory


@inline
def _penalty(f: Floor, lane: np.uint64, span: int, share: float) -> float:
    return f.weights[lane] * (max(0, span - f.targets[lane]) + share * (span - f.targets[lane]))


@inline
def _row_penalty(f: Floor, row: np.uint64, share: float) -> float:
    total = 0.0
    for lane in range(np.uint64(len(f.weights))):
        total += _penalty(f, lane, f.totals[row, lane, SPAN], share)
    return total


@inline
def _pick(f: Floor, row: np.uint64, side: int, count: int, ends: int) -> bool:
    """Draws the jobs that leave a row. False if it has too few, or one came up twice."""
    own, size = np.uint64(side), f.sizes[row]
    f.moved[own, 0], f.moved[own, 1], f.moved[own, 2] = -1, -2, -3
    for at in range(np.uint64(count)):
        position = draw_below(f.counters, min(size, 2 * ends) if ends else size)
        position += size - 2 * ends if 0 < ends <= position and size > 2 * ends else 0
        f.moved[own, at] = f.jobs[row, np.uint64(position)]
    a, b, c = f.moved[own, 0], f.moved[own, 1], f.moved[own, 2]
    return (count <= size) & (size + MOST_MOVED < f.jobs.shape[1]) & (a != b) & (a != c) & (b != c)


@inline
def _survey(f: Floor) -> tuple[int, int]:
    """The key of the makespan, and the factory with the highest penalty."""
    cost, critical, factories = 0, 0, np.uint64(len(f.rows) - 2)
    for lane in range(np.uint64(len(f.weights))):
        longest = 0
        for factory in range(factories):
            longest = max(longest, f.totals[np.uint64(f.rows[factory]), lane, SPAN])
        cost += f.weights[lane] * longest
    highest = -np.inf
    for factory in range(factories):
        penalty = f.penalties[np.uint64(f.rows[factory])]
        critical, highest = (np.int64(factory) if penalty > highest else critical), max(penalty, highest)
    return cost, critical


@kernel
def record(s: Search, f: Floor, steps: Longs, share: float) -> None:
    """Hands the schedule to the run, and sets the targets `steps` under its makespan."""
    at = 0
    for factory in range(s.factories):
        row = np.uint64(f.rows[factory])
        measure(f, row)
        for position in range(f.sizes[row]):
            s.order[0, at + position] = f.jobs[row, position]
        at += f.sizes[row] + 1
        if factory + 1 < s.factories:
            s.order[0, at - 1] = s.jobs + factory
    s.counters[EVALUATIONS] -= 1  # it was counted when it was priced
    evaluate(s, 0)
    for lane in range(len(steps)):
        f.targets[lane] = 0
        for factory in range(s.factories):
            f.targets[lane] = max(f.targets[lane], f.totals[f.rows[factory], lane, SPAN])
        f.targets[lane] -= steps[lane]
    for factory in range(s.factories):
        f.penalties[f.rows[factory]] = _row_penalty(f, np.uint64(f.rows[factory]), share)


@kernel
def anneal(
    f: Floor, moves: Longs, luck: NDArray[np.float64], temperature: float, share: float, record: int, work: int
) -> tuple[int, bool]:
    """Makes moves for about `work` nanoseconds, or until the makespan's key is under `record`.

    Returns the work left, and whether the record fell. `luck` holds quantiles of the exponential distribution. The
    tolerance is drawn before the move is priced, so that most moves can be turned down from the loads alone.
    """
    factories, lanes, each = len(f.rows) - 2, np.uint64(len(f.weights)), len(f.weights) * f.lead.shape[1]
    cost, critical = _survey(f)
    while work > 0 and f.counters[EVALUATIONS] < f.counters[ALLOWANCE]:
        f.counters[EVALUATIONS] += 1
        work -= 20 + 10 * each
        move = np.uint64(draw_below(f.counters, len(moves)))
        leaving, returning = moves[move, LEAVING], moves[move, RETURNING]
        a = draw_below(f.counters, factories)
        a = critical if moves[move, CRITICAL] else a
        b = draw_below(f.counters, factories - 1)
        within = returning == WITHIN
        b, returning = (a if within else b + (b >= a)), max(returning, 0)
        first, second = np.uint64(f.rows[np.uint64(a)]), np.uint64(f.rows[np.uint64(b)])
        if not (_pick(f, first, 0, leaving, moves[move, ENDS]) & _pick(f, second, 1, returning, 0)):
            continue
        allowed = f.penalties[first] + temperature * luck[np.uint64(draw_below(f.counters, len(luck)))]
        least = later = 0.0
        if not within:
            allowed += f.penalties[second]
            for lane in range(lanes):
                least += _penalty(f, lane, least_span(f, first, lane, 0, leaving, returning), share)
                later += _penalty(f, lane, least_span(f, second, lane, 1, returning, leaving), share)
            if least + later > allowed:
                continue
        for turn in range(2 - within):  # the second factory gains no fewer jobs than it loses, so it is priced first
            source, spare = (first if turn else second), np.uint64(f.rows[np.uint64(factories + turn)])
            copy_without(f, source, spare, 0 if within else 1 - turn)
            arriving = returning if turn else leaving
            for at in range(np.uint64(arriving)):
                insert(f, spare, np.uint64(f.moved[np.uint64(turn), at]))
            if arriving == 0:
                measure(f, spare)
            work -= (f.sizes[spare] + 4) * (1 + 3 * each * max(1, arriving))
            f.penalties[spare] = _row_penalty(f, spare, share)
            allowed -= f.penalties[spare]
            if allowed < (0.0 if turn else least):
                break
        else:
            for turn in range(2 - within):
                factory, spare = np.uint64(a if turn else b), np.uint64(factories + turn)
                f.rows[factory], f.rows[spare] = f.rows[spare], f.rows[factory]
                measure(f, np.uint64(f.rows[factory]))
            cost, critical = _survey(f)
            work -= 2 * factories
            if cost < record:
                return work, True
    return work, False
