"""Simulated annealing over exchanges of jobs between two factories, each job going to its best place.

The makespan alone is flat: most moves don't change it. So each factory pays for its overshoot of a target just under
the best makespan, plus a share of its own makespan, and the search lowers the sum of these penalties.
"""

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.floor import SPARE_PLACES, Floor, add_loads, copy_without, insert, measure
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import largest, load
from fdafsp_cli.search.evaluator import evaluate
from fdafsp_cli.search.rng import draw_below, random_bits
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Longs, Search

LEAVING, RETURNING, CRITICAL, IDLE_QUARTERS = range(4)  # a row of the table of moves
WITHIN = -1  # as RETURNING: the jobs go back into their own factory
_TRIES = 32  # exchanges that are screened for one move
_MULTIPLIER = 6364136223846793005  # of Knuth's linear congruential generator


@inline
def _penalty(overshoot: int, share: float) -> float:
    return max(0, overshoot) + share * overshoot


@inline
def _row_penalty(f: Floor, row: np.uint64, share: float) -> float:
    total = 0.0
    for lane in range(np.uint64(len(f.weights))):
        total += f.weights[lane] * _penalty(f.spans[row, lane] - f.targets[lane], share)
    return total


@inline
def _offset(f: Floor, row: np.uint64, quarters: int) -> int:
    """What to add to a row's highest load to guess its overshoot, if so many quarters of its idle time remain."""
    span = target = 0
    for lane in range(np.uint64(len(f.weights))):
        span += f.weights[lane] * f.spans[row, lane]
        target += f.weights[lane] * f.targets[lane]
    return ((span - largest(load(f.loads, (row,)))) >> 2) * quarters - target


@inline
def _drawn(f: Floor, row: np.uint64, bits: np.uint64, wanted: bool) -> int:
    """The job of a row that the lowest 16 bits point to; if it is not wanted, the number that stands for no job."""
    job = f.jobs[row, (bits & np.uint64(0xFFFF)) * np.uint64(f.sizes[row]) >> np.uint64(16)]
    return job if wanted else len(f.profiles) - 1


@inline
def _screen(
    f: Floor,
    first: np.uint64,
    second: np.uint64,
    leaving: int,
    returning: int,
    quarters: int,
    allowed: float,
    share: float,
) -> tuple[int, int, int, int, float, int]:
    """Draws exchanges until one's loads look good enough. Returns the two jobs that leave the first row, the two that
    return, the first row's guessed penalty, and the tries left; none if it failed."""
    own, other = load(f.loads, (first,)), load(f.loads, (second,))
    own_offset, other_offset = _offset(f, first, quarters), _offset(f, second, quarters)
    state, nobody = random_bits(f.counters), len(f.profiles) - 1
    for left in range(_TRIES, 0, -1):
        state = state * np.uint64(_MULTIPLIER) + np.uint64(1)
        bits = state ^ (state >> np.uint64(32))
        a, b = _drawn(f, first, bits, True), _drawn(f, first, bits >> np.uint64(16), leaving > 1)
        c = _drawn(f, second, bits >> np.uint64(32), returning > 0)
        d = _drawn(f, second, bits >> np.uint64(48), returning > 1)
        b, d = (nobody if a == b else b), (nobody if c == d else d)
        shift = load(f.profiles, (a,)) + load(f.profiles, (b,)) - load(f.profiles, (c,)) - load(f.profiles, (d,))
        guess = _penalty(largest(own - shift) + own_offset, share)
        if guess + _penalty(largest(other + shift) + other_offset, share) <= allowed:
            return a, b, c, d, guess, left
    return 0, 0, 0, 0, 0.0, 0


@inline
def _survey(f: Floor) -> tuple[int, int]:
    """The key of the makespan, and the factory with the highest penalty."""
    cost, critical, factories = 0, 0, np.uint64(len(f.rows) - 2)
    for lane in range(np.uint64(len(f.weights))):
        longest = 0
        for factory in range(factories):
            longest = max(longest, f.spans[np.uint64(f.rows[factory]), lane])
        cost += f.weights[lane] * longest
    highest = -np.inf
    for factory in range(factories):
        penalty = f.penalties[np.uint64(f.rows[factory])]
        critical, highest = (np.int64(factory) if penalty > highest else critical), max(penalty, highest)
    return cost, critical


@kernel
def record(s: Search, f: Floor, steps: Longs, share: float) -> None:
    """Hands the schedule to the run through slot 0, and sets the targets `steps` under its makespan."""
    at = 0
    for factory in range(s.factories):
        row = np.uint64(f.rows[factory])
        measure(f, row)
        add_loads(f, row)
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
            f.targets[lane] = max(f.targets[lane], f.spans[f.rows[factory], lane])
        f.targets[lane] -= steps[lane]
    for factory in range(s.factories):
        f.penalties[f.rows[factory]] = _row_penalty(f, np.uint64(f.rows[factory]), share)


@kernel
def anneal(
    f: Floor, moves: Longs, luck: NDArray[np.float64], temperature: float, share: float, best: int, work: int
) -> tuple[int, bool]:
    """Makes moves for about `work` nanoseconds, or until the makespan's key is under `best`.

    Returns the work left, and whether it got under. `luck` holds quantiles of the exponential distribution. The
    tolerance is drawn before the move, so that most exchanges can be turned down from their loads alone.
    """
    factories, nobody, each = len(f.rows) - 2, len(f.profiles) - 1, len(f.weights) * f.lead.shape[1]
    cost, critical = _survey(f)
    while work > 0 and f.counters[EVALUATIONS] < f.counters[ALLOWANCE]:
        f.counters[EVALUATIONS] += 1
        work -= 50
        move = np.uint64(draw_below(f.counters, len(moves)))
        own, other = draw_below(f.counters, factories), draw_below(f.counters, factories - 1)
        own, within = (critical if moves[move, CRITICAL] else own), moves[move, RETURNING] == WITHIN
        other = own if within else other + (other >= own)
        first, second = np.uint64(f.rows[np.uint64(own)]), np.uint64(f.rows[np.uint64(other)])
        if f.sizes[first] == 0 or max(f.sizes[first], f.sizes[second]) + SPARE_PLACES > f.jobs.shape[1]:
            continue
        allowed = f.penalties[first] + temperature * luck[np.uint64(draw_below(f.counters, len(luck)))]
        allowed += 0.0 if within else f.penalties[second]
        leaving, returning = moves[move, LEAVING], min(moves[move, RETURNING], f.sizes[second])
        a, b, c, d, guess, left = _screen(
            f, first, second, leaving, returning, moves[move, IDLE_QUARTERS], np.inf if within else allowed, share
        )
        work -= 8 * (_TRIES - left)
        if left == 0:
            continue
        for turn in range(2 - within):  # the second factory gains the most jobs, so it is priced first
            spare = np.uint64(f.rows[np.uint64(factories + turn)])
            out = (a, b) if turn or within else (c, d)
            copy_without(f, first if turn else second, spare, out[0], out[1])
            arriving = (c, d) if turn else (a, b)
            if arriving[0] == nobody:
                measure(f, spare)
            for job in arriving:
                if job != nobody:
                    insert(f, spare, np.uint64(job))
                    work -= 40 + 6 * each * f.sizes[spare]
            work -= 3 * f.sizes[spare]
            f.penalties[spare] = _row_penalty(f, spare, share)
            allowed -= f.penalties[spare]
            if allowed < (0.0 if turn or within else guess):
                break
        else:
            for turn in range(2 - within):
                factory, spare = np.uint64(own if turn else other), np.uint64(factories + turn)
                f.rows[factory], f.rows[spare] = f.rows[spare], f.rows[factory]
                add_loads(f, np.uint64(f.rows[factory]))
            cost, critical = _survey(f)
            work -= 4 * factories
            if cost < best:
                return work, True
    return work, False
