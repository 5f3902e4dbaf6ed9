"""Simulated annealing over exchanges of jobs between two factories, each job going to its best place.

The makespan alone is flat: most moves don't change it. So each factory pays for its overshoot of a target just under
the best makespan, plus a share of its own makespan, and the search lowers the sum of these penalties.
"""

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.exchanges.loads import Loads, add_loads, copy_without, insert, measure
from fdafsp_cli.algorithms.auto.exchanges.screening import TRIES, Exchange, Move, row_penalty, screen
from fdafsp_cli.algorithms.auto.sequences import SPARE_PLACES, hand_over, write_string
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Longs, Search

LEAVING, RETURNING, CRITICAL, IDLE_QUARTERS = range(4)  # a row of the table of moves
WITHIN = -1  # as RETURNING: the jobs go back into their own factory

# Rough nanoseconds of work
_MOVE_WORK = 50
_SCREEN_WORK = 8  # for each exchange that is turned down
_INSERT_WORK, _PLACE_WORK = 40, 6  # for each insertion, and for each of its places, lanes and blocks
_COPY_WORK = 3  # for each job of a row
_SURVEY_WORK = 4  # for each factory


@kernel
def anneal(
    f: Loads, moves: Longs, tolerances: NDArray[np.float64], temperature: float, share: float, best: int, work: int
) -> tuple[int, bool]:
    """Makes moves for about `work` nanoseconds, or until the makespan's key is under `best`.

    Returns the work left, and whether it got under. `tolerances` holds quantiles of the exponential distribution. The
    tolerance is drawn before the move, so that most exchanges can be turned down from their loads alone.
    """
    cost, critical = survey(f)
    while work > 0 and f.counters[EVALUATIONS] < f.counters[ALLOWANCE]:
        f.counters[EVALUATIONS] += 1
        work -= _MOVE_WORK
        move = _draw_move(f, moves, critical)
        if not _is_possible(f, move):
            continue
        allowed = _allowance(f, move, temperature * tolerances[np.uint64(draw_below(f.counters, len(tolerances)))])
        exchange = screen(f, move, np.inf if move.own == move.other else allowed, share)
        work -= _SCREEN_WORK * exchange.failures
        if exchange.failures == TRIES:
            continue
        passed, spent = _evaluate(f, move, exchange, allowed, share)
        work -= spent
        if passed:
            accept(f, move)
            cost, critical = survey(f)
            work -= _SURVEY_WORK * (len(f.rows) - 2)
            if cost < best:
                return work, True
    return work, False


@inline
def _draw_move(f: Loads, moves: Longs, critical: int) -> Move:
    kind, factories = np.uint64(draw_below(f.counters, len(moves))), len(f.rows) - 2
    own, other = draw_below(f.counters, factories), draw_below(f.counters, factories - 1)
    own = critical if moves[kind, CRITICAL] else own
    other = own if moves[kind, RETURNING] == WITHIN else other + (other >= own)
    returning = min(moves[kind, RETURNING], f.sizes[np.uint64(f.rows[np.uint64(other)])])
    return Move(own, other, moves[kind, LEAVING], returning, moves[kind, IDLE_QUARTERS])


@inline
def _is_possible(f: Loads, move: Move) -> bool:
    """Whether there is a job to take, and room for those that arrive."""
    own, other = f.sizes[np.uint64(f.rows[np.uint64(move.own)])], f.sizes[np.uint64(f.rows[np.uint64(move.other)])]
    return own > 0 and max(own, other) + SPARE_PLACES <= f.jobs.shape[1]


@inline
def _allowance(f: Loads, move: Move, tolerance: float) -> float:
    """The most that the factories of a move may pay after it."""
    other = 0.0 if move.own == move.other else f.penalties[np.uint64(f.rows[np.uint64(move.other)])]
    return f.penalties[np.uint64(f.rows[np.uint64(move.own)])] + tolerance + other


@inline
def _evaluate(f: Loads, move: Move, exchange: Exchange, allowed: float, share: float) -> tuple[bool, int]:
    """Builds the exchange in the spare rows. Returns whether its penalties are allowed, and the work that it took.

    The other factory gains the most jobs, so it is built first, and often settles the matter alone.
    """
    spare, factory, arriving, spent = np.uint64(len(f.rows) - 2), move.other, exchange.leaving, 0
    departing = exchange.leaving if move.own == move.other else exchange.returning
    while True:
        row = np.uint64(f.rows[spare])
        spent += _rebuild(f, factory, row, departing, arriving)
        f.penalties[row] = row_penalty(f, row, share)
        allowed -= f.penalties[row]
        if factory == move.own:
            return allowed >= 0.0, spent
        if allowed < exchange.guess:
            return False, spent
        spare, factory, departing, arriving = spare + np.uint64(1), move.own, exchange.leaving, exchange.returning


@inline
def _rebuild(f: Loads, factory: int, row: np.uint64, departing: tuple[int, int], arriving: tuple[int, int]) -> int:
    """Fills a spare row with a factory's jobs after an exchange. Returns the work that it took."""
    nobody, spent = f.profiles.shape[1] - 1, 0
    copy_without(f, np.uint64(f.rows[np.uint64(factory)]), row, departing)
    if arriving[0] == nobody:
        measure(f, factory, row)
    for job in arriving:
        if job != nobody:
            insert(f, factory, row, job)
            spent += _INSERT_WORK + _PLACE_WORK * len(f.weights) * f.lead.shape[1] * f.sizes[row]
    return spent + _COPY_WORK * f.sizes[row]


@inline
def accept(f: Loads, move: Move) -> None:
    """Trades the factories' rows for the spare ones."""
    for turn in range(1 + (move.own != move.other)):
        factory = move.own if turn else move.other
        at, spare = np.uint64(factory), np.uint64(len(f.rows) - 2 + turn)
        f.rows[at], f.rows[spare] = f.rows[spare], f.rows[at]
        add_loads(f, factory)


@inline
def survey(f: Loads) -> tuple[int, int]:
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
def record(s: Search, f: Loads, steps: Longs, share: float) -> None:
    """Hands the schedule to the run through slot 0, and sets the targets `steps` under its makespan."""
    write_string(segment(s.order, 0, 0, len(s.best)), f.rows, f.jobs, f.sizes, s.jobs)
    hand_over(s)
    for lane in range(len(steps)):
        longest = 0
        for factory in range(s.factories):
            span = f.spans[f.rows[factory], lane] = s.spans[0, factory * len(steps) + lane]
            longest = max(longest, span)
        f.targets[lane] = longest - steps[lane]
    for factory in range(s.factories):
        add_loads(f, factory)
        f.penalties[f.rows[factory]] = row_penalty(f, np.uint64(f.rows[factory]), share)
