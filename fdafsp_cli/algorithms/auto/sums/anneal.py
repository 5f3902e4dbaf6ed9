"""Simulated annealing for a sum. A move is made in place, priced as far as it reaches, and undone if it is refused.

A job belongs near a certain time, whichever factory makes it. So most moves are short: within a factory over a few
places, and between factories to about the same time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.floor import write_string
from fdafsp_cli.algorithms.auto.sums.board import END, Board, reprice
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import move_items
from fdafsp_cli.search.evaluator import evaluate
from fdafsp_cli.search.rng import draw_below, random_bits
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Ints, Longs, Search, barred

LEAVING, RETURNING, BETWEEN, DISTANCE = range(4)  # a row of the table of moves
TAIL = 2**30  # as LEAVING or RETURNING: all jobs to the end of the factory
_MOVE_WORK, _JOB_WORK = 50, 4  # rough nanoseconds; the second for each job, lane and block that is visited


class Move(NamedTuple):
    """Two runs of jobs trade places. The second may be empty. Within one factory, the first run comes first."""

    own: int
    first: int
    leaving: int
    other: int
    place: int
    returning: int


@kernel
def anneal(
    b: Board, moves: Longs, luck: NDArray[np.float64], temperature: float, cost: int, goal: int, quiet: int, work: int
) -> tuple[int, int]:
    """Makes moves for about `work` nanoseconds, or until the cost is under `goal`. Returns the cost and the work left.

    In the first `quiet` nanoseconds, only a cost of 0 ends it.
    """
    listening = work - quiet
    while work > 0 and b.counters[EVALUATIONS] < b.counters[ALLOWANCE]:
        b.counters[EVALUATIONS] += 1
        work -= _MOVE_WORK
        move = _draw_move(b, moves)
        if not _is_possible(b, move):
            continue
        tolerance = temperature * luck[np.uint64(draw_below(b.counters, len(luck)))]
        rise, visited = _attempt(b, move, tolerance)
        cost, work = cost + rise, work - _JOB_WORK * b.lead.shape[1] * visited
        if cost < goal and (work < listening or cost == 0):
            break
    return cost, work


@inline
def _draw_move(b: Board, moves: Longs) -> Move:
    bits = random_bits(b.counters)
    kind = (bits & np.uint64(0xFFFF)) * np.uint64(len(moves)) >> np.uint64(16)
    job = (bits >> np.uint64(32)) * np.uint64(len(b.homes)) >> np.uint64(32)
    own, index, distance = b.homes[job, 0] + 0, b.homes[job, 1] + 0, moves[kind, DISTANCE]
    leaving, returning = moves[kind, LEAVING], moves[kind, RETURNING]
    if moves[kind, BETWEEN]:
        other = np.int64((bits >> np.uint64(16) & np.uint64(0xFFFF)) * np.uint64(len(b.sizes) - 1) >> np.uint64(16))
        other += other >= own
        size = b.sizes[np.uint64(other)]
        place = max(0, min(_place_at(b, other, b.figures[0, job, END]) + distance, size - (0 < returning < TAIL)))
        leaving = min(leaving, b.sizes[np.uint64(own)] - index)
        return Move(own, index, leaving, other, place, min(returning, size - place))
    if distance < 0:
        return Move(own, index + distance + (returning > 0) - returning, returning, own, index, leaving)
    return Move(own, index, leaving, own, index + leaving + distance - (returning > 0), returning)


@inline
def _place_at(b: Board, factory: int, time: int) -> int:
    """How many of a factory's jobs end before a time."""
    first, count = np.uint64(0), np.uint64(b.sizes[np.uint64(factory)])
    while count > 0:
        half = count >> np.uint64(1)
        before = b.figures[0, np.uint64(b.jobs[np.uint64(factory), first + half]), END] < time
        first, count = (first + count - half if before else first), half
    return int(np.int64(first))


@inline
def _is_possible(b: Board, move: Move) -> bool:
    """Whether both runs are inside their factories, and each factory has room for its new jobs and can make them."""
    own, other = np.uint64(move.own), np.uint64(move.other)
    if own == other:
        return move.first >= 0 and move.place + move.returning <= b.sizes[own]
    gain = move.leaving - move.returning
    refused = max(b.sizes[own] - gain, b.sizes[other] + gain) > b.jobs.shape[1]
    for at in range(move.first, move.first + move.leaving):
        refused |= barred(b.allowed, move.other, b.jobs[own, np.uint64(at)])
    for at in range(move.place, move.place + move.returning):
        refused |= barred(b.allowed, move.own, b.jobs[other, np.uint64(at)])
    return not refused


@inline
def _attempt(b: Board, move: Move, tolerance: float) -> tuple[int, int]:
    """Makes a move if the cost rises by no more than the tolerance. Returns the rise, and the jobs that it visited."""
    undo = _trade(b, move)
    keep, visited = False, 0
    while True:  # once to price it, and once more to keep it
        rise, factory, first = 0, move.own, move.first
        while True:
            end = move.place + move.returning if move.own == move.other else TAIL
            change, count = reprice(b, factory, first, end, keep)
            rise, visited = rise + change, visited + count
            if factory == move.other:
                break
            factory, first = move.other, move.place
        if keep:
            return rise, visited
        if rise > tolerance:
            _trade(b, undo)
            return 0, visited
        keep = True


@inline
def _trade(b: Board, move: Move) -> Move:
    """Makes a move, and returns the one that undoes it."""
    own, index, leaving, other, place, returning = move
    spare, gain, jobs = len(b.sizes), leaving - returning, b.jobs
    _copy(jobs, own, index, spare, 0, leaving)
    _copy(jobs, other, place, spare + 1, 0, returning)
    if gain != 0:
        between = (place if own == other else b.sizes[np.uint64(own)]) - index - leaving
        move_items(jobs, (own, index + leaving), (own, index + returning), between)
        if own == other:
            place -= gain
        else:
            after = b.sizes[np.uint64(other)] - place - returning
            move_items(jobs, (other, place + returning), (other, place + leaving), after)
            b.sizes[np.uint64(own)] -= gain
            b.sizes[np.uint64(other)] += gain
    _copy(jobs, spare + 1, 0, own, index, returning)
    _copy(jobs, spare, 0, other, place, leaving)
    return Move(own, index, returning, other, place, leaving)


@inline
def _copy(jobs: Ints, source: int, first: int, target: int, place: int, count: int) -> None:
    for at in range(count):
        jobs[np.uint64(target), np.uint64(place + at)] = jobs[np.uint64(source), np.uint64(first + at)]


@kernel
def record(s: Search, b: Board, rows: Longs) -> None:
    """Hands the schedule to the run through slot 0. `rows` counts the factories."""
    write_string(s, rows, b.jobs, b.sizes)
    s.counters[EVALUATIONS] -= 1  # it was counted when it was priced
    evaluate(s, 0)
