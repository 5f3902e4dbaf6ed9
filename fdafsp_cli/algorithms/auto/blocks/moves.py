"""Moves of blocks of consecutive jobs: drawing one, and making it. Neither depends on how it is evaluated.

A job belongs near a certain time, whichever factory makes it. So most moves are short: within a factory over a few
places, or to about the same time in another. With changeovers, a block also goes next to a job that suits it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.sequences import SPARE_ROWS
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.vector import move_items
from fdafsp_cli.search.rng import random_bits
from fdafsp_cli.search.state import Ints, Longs

WHERE, LEAVING, RETURNING, DISTANCE, REVERSED = range(5)  # a row of the table of moves
WITHIN, BETWEEN, FASTER, ANYWHERE, AFTER, BEFORE, TURN = range(7)  # as WHERE; see `draw_move`
TAIL, FAMILY, LINKED = 2**30, -1, -2  # as the length of a block; see `_length`
CHOICES = 16  # columns in the tables of factories and families that suit a job

Piece = tuple[int, int, int, int]  # a factory, the position to begin at, the number of jobs, and the step: 1 or -1


class Move(NamedTuple):
    """Two blocks trade places, and either may be empty. Within one factory, the first block is the earlier."""

    own: int
    first: int
    leaving: int
    other: int
    place: int
    returning: int
    reverse: int  # 1 or 2 for the block that is turned round, or 0


class Sequences(NamedTuple):
    """The factories' sequences, and what guides a move."""

    jobs: Ints  # [factory, position], with the spare rows
    sizes: Longs  # [factory]
    homes: Ints  # [job]: its factory, and its position there
    started: Longs  # [factory]: how many of its first jobs must stay
    movable: Ints  # the other jobs
    allowed: NDArray[np.bool_]  # [factory, job]; empty if all factories can make all jobs
    faster: Ints  # [job, choice]: a factory, the more often the less time it needs for the job
    family: Ints  # [job]
    members: Ints  # the jobs, by family
    bounds: Ints  # [family]: where its members begin
    neighbours: Ints  # [matrix, before or after, family, choice]: a family, the more often the shorter the changeover


@inline
def _part(bits: np.uint64, shift: int, count: int) -> int:
    """A number below `count`, from 16 of the bits."""
    return int(np.int64((bits >> np.uint64(shift) & np.uint64(0xFFFF)) * np.uint64(count) >> np.uint64(16)))


@inline
def _job_at(q: Sequences, factory: int, position: int) -> np.uint64:
    return np.uint64(q.jobs[np.uint64(factory), np.uint64(position)])


@inline
def _neighbour(q: Sequences, factory: int, job: np.uint64, side: int, bits: np.uint64) -> tuple[int, int]:
    """The factory and position of a job with a short changeover to this one (side 0), or from it (side 1)."""
    table = np.uint64(min(factory, len(q.neighbours) - 1))
    family = np.uint64(q.neighbours[table, np.uint64(side), np.uint64(q.family[job]), bits & np.uint64(CHOICES - 1)])
    member = q.bounds[family] + _part(bits, 4, q.bounds[family + np.uint64(1)] - q.bounds[family])
    other = np.uint64(q.members[np.uint64(member)])
    return q.homes[other, 0] + 0, q.homes[other, 1] + 0


@inline
def _length(q: Sequences, length: int, factory: int, position: int, step: int) -> int:
    """How many jobs a block has, from a position on in one direction. FAMILY is as far as that job's family goes."""
    room = q.sizes[np.uint64(factory)] - position if step > 0 else position + 1 - q.started[np.uint64(factory)]
    if length != FAMILY or room <= 0:
        return max(0, min(length, room))
    length, family = 1, q.family[_job_at(q, factory, position)]
    while length < room and q.family[_job_at(q, factory, position + step * length)] == family:
        length += 1
    return length


@inline
def _whole_block(q: Sequences, length: int, factory: int, position: int) -> tuple[int, int]:
    """The start and the length of a block at a job: from it on, or for FAMILY the whole batch that it is in."""
    if length == FAMILY:
        position -= max(0, _length(q, FAMILY, factory, position, -1) - 1)
    return position, _length(q, length, factory, position, 1)


@inline
def _trade(own: int, first: int, leaving: int, other: int, place: int, returning: int, reverse: int) -> Move:
    if own == other and place < first:
        return Move(own, place, returning, own, first, leaving, 2 * reverse)
    return Move(own, first, leaving, other, place, returning, reverse)


@inline
def _same_time(q: Sequences, ends: Longs, job: np.uint64, factory: int, position: int, pace: float) -> int:
    """About how many of a factory's jobs end before a job of another, which is at that position."""
    position = min(position, q.sizes[np.uint64(factory)] - 1)
    if position < 0:
        return 0
    ahead = min(max((ends[job, 0] - ends[_job_at(q, factory, position), 0]) * pace, -position - 1.0), float(TAIL))
    return int(position + ahead + 1.0)


@inline
def draw_move(q: Sequences, kind: Longs, counters: Longs, ends: Longs, pace: float) -> Move:
    """A move of a block at a random job, which `is_possible` must check. `kind` is a row of the table of moves.

    The block goes DISTANCE places WITHIN its factory; or that far from the same time, BETWEEN it and a random factory
    or a FASTER one; or ANYWHERE in a faster one; or AFTER or BEFORE a job with a short changeover. A TURN reverses
    the jobs up to such a job. `ends[job, 0]` is when a job ends, and `pace` a factory's jobs in a unit of that time.
    """
    bits, where = random_bits(counters), kind[WHERE]
    job = np.uint64(q.movable[(bits >> np.uint64(32)) * np.uint64(len(q.movable)) >> np.uint64(32)])
    own, index = q.homes[job, 0] + 0, q.homes[job, 1] + 0
    if where >= AFTER:
        return _draw_beside(q, kind, job, own, index, random_bits(counters))
    first, leaving = _whole_block(q, kind[LEAVING], own, index)
    other, distance, returning = own, kind[DISTANCE], kind[RETURNING]
    if where == WITHIN:
        place = first + distance + (returning != 0) - max(returning, int(returning != 0))
        place = place if distance < 0 else first + leaving + distance - (returning != 0)
    else:
        if where == BETWEEN:
            other = _part(bits, 0, len(q.started) - 1)
            other += other >= own
        else:
            other = q.faster[job, bits & np.uint64(CHOICES - 1)] + 0
        least, most = q.started[np.uint64(other)], q.sizes[np.uint64(other)] - (returning != 0 and returning != TAIL)
        if where == ANYWHERE:
            place = least + _part(bits, 16, most - least + 1)
        else:
            place = max(least, min(_same_time(q, ends, job, other, first, pace) + distance, most))
    if 0 <= place < q.sizes[np.uint64(other)]:
        place, returning = _whole_block(q, returning, other, place)
    else:
        returning = 0
    return _trade(own, first, leaving, other, place, returning, kind[REVERSED])


@inline
def _draw_beside(q: Sequences, kind: Longs, job: np.uint64, other: int, position: int, bits: np.uint64) -> Move:
    """Here the random job stays, and a block comes to it, so that its own factory's changeovers can guide the choice.

    A LINKED block also ends at a job that suits its new neighbour there, so that both of its new links are short.
    """
    before = kind[WHERE] == BEFORE
    own, index = _neighbour(q, other, job, not before, bits)
    if kind[WHERE] == TURN:
        first, count = min(index, position) + np.int64(bits >> np.uint64(63)), abs(index - position)
        return Move(own, first, count if own == other else 0, own, first + count, 0, 1)
    step = -1 if before else 1
    outward = -step if kind[REVERSED] else step
    leaving, returning = _length(q, kind[LEAVING], own, index, outward), 0
    if q.started[np.uint64(other)] <= position + step < q.sizes[np.uint64(other)]:
        returning = _length(q, kind[RETURNING], other, position + step, step)
        if kind[LEAVING] == LINKED:
            factory, last = _neighbour(q, other, _job_at(q, other, position + step), before, bits >> np.uint64(32))
            leaving = max(0, outward * (last - index) + 1) if factory == own else 0
    first, place = index if outward > 0 else index + 1 - leaving, position - returning if before else position + 1
    return _trade(own, first, leaving, other, place, returning, kind[REVERSED])


@inline
def is_possible(q: Sequences, move: Move) -> bool:
    """Whether a move changes something, leaves started jobs alone, and puts jobs where they fit and are eligible."""
    own, other = np.uint64(move.own), np.uint64(move.other)
    if (move.first < q.started[own]) | (move.place < q.started[other]) | (move.leaving + move.returning <= 0):
        return False
    if own == other:
        gap = move.place - move.first - move.leaving
        changes = (
            (gap > 0)
            | (min(move.leaving, move.returning) > 0)
            | ((move.reverse > 0) & (move.leaving + move.returning > 1))
        )
        return (gap >= 0) & changes & (move.place + move.returning <= q.sizes[own])
    gain = move.leaving - move.returning
    possible = max(q.sizes[own] - gain, q.sizes[other] + gain) <= q.jobs.shape[1]
    if len(q.allowed):
        for at in range(move.first, move.first + move.leaving):
            possible &= q.allowed[other, _job_at(q, move.own, at)]
        for at in range(move.place, move.place + move.returning):
            possible &= q.allowed[own, _job_at(q, move.other, at)]
    return possible


@inline
def _piece(factory: int, first: int, count: int, reverse: bool) -> Piece:
    return factory, first + count - 1 if reverse else first, count, -1 if reverse else 1


@inline
def changed_part(move: Move, side: int) -> tuple[int, int, int, int]:
    """For side 0 or 1 of a move: the factory, the first and the end of the places replaced, and its number of pieces.

    A move within a factory has only side 0.
    """
    if move.own == move.other:
        return move.own, move.first, move.place + move.returning, 3
    if side:
        return move.other, move.place, move.place + move.returning, 1
    return move.own, move.first, move.first + move.leaving, 1


@inline
def new_piece(move: Move, side: int, number: int) -> Piece:
    """One of the pieces that replace those places, in their order."""
    if side or number == 2:
        return _piece(move.own, move.first, move.leaving, move.reverse == 1)
    if number == 0:
        return _piece(move.other, move.place, move.returning, move.reverse == 2)
    return move.own, move.first + move.leaving, move.place - move.first - move.leaving, 1


@inline
def make_move(q: Sequences, move: Move) -> None:
    spare, sides = len(q.sizes) - SPARE_ROWS, 1 + (move.own != move.other)
    for side in range(sides):
        row, size = np.uint64(spare + side), np.uint64(0)
        for number in range(changed_part(move, side)[3]):
            source, position, count, step = new_piece(move, side, number)
            for at in range(count):
                q.jobs[row, size], size = _job_at(q, source, position + step * at), size + np.uint64(1)
        q.sizes[row] = size
    for side in range(sides):
        factory, first, end, _ = changed_part(move, side)
        row, count = np.uint64(factory), q.sizes[np.uint64(spare + side)]
        if first + count != end:
            move_items(q.jobs, (row, end), (row, first + count), q.sizes[row] - end)
            q.sizes[row] += first + count - end
        for at in range(count):
            q.jobs[row, np.uint64(first + at)] = _job_at(q, spare + side, at)
        for at in range(first, end if first + count == end else q.sizes[row]):
            job = _job_at(q, factory, at)
            q.homes[job, 0], q.homes[job, 1] = factory, at
