"""Annealing with `auto`'s moves of blocks, each evaluated on Monte Carlo samples until it is clear that it won't do.

A quantile falls exactly when fewer samples exceed it. So a sample's loss is its value clipped to a window around the
quantile, which is a smooth count of them. The search lowers the mean loss, and a move that looks clearly worse after
a few blocks of samples needs no more.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fdafsp_cli.algorithms.auto.blocks.moves import (
    Move,
    Piece,
    Sequences,
    changed_part,
    draw_move,
    is_possible,
    make_move,
    new_piece,
)
from fdafsp_cli.algorithms.auto.rounds import TOLERANCES
from fdafsp_cli.compiler.arrays import segment
from fdafsp_cli.compiler.floats import LANES, filled, higher, lower, read, total, write
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.planning.risk.sample import Sample, add_up, run_factory
from fdafsp_cli.search.rng import draw_below, draw_uniform
from fdafsp_cli.search.state import Ints, Longs

_DOUBT = 1.5  # standard errors, by which a move is clearly worse
# Most moves in a long factory change nothing, and keeping one costs a run through all samples. So few are kept.
_IDLE_KEPT, _IDLE_BLOCKS, _IDLE_CHANGE = 0.1, 2, 1e-5  # the change is in widths of the window


class Loss(NamedTuple):
    low: float  # the window
    high: float
    gain: float  # of a clipped value, so that the mean loss moves as the quantile does
    pull: float  # of the plain value, which decides where the window sees no difference
    blocks: int  # of samples that are used


class Moves(NamedTuple):
    table: Longs
    counters: Longs  # the state of the random numbers
    ends: Longs  # [job, 1]: zeros, since no times are kept; a block goes to about the same position in another factory
    trial: Ints  # [side, position]: the sequences that a move would give its one or two factories
    sizes: Longs  # [side]


@inline
def _append(q: Sequences, moves: Moves, side: int, size: int, piece: Piece) -> int:
    factory, first, count, step = piece
    for at in range(count):
        moves.trial[np.uint64(side), np.uint64(size + at)] = q.jobs[np.uint64(factory), np.uint64(first + step * at)]
    return size + count


@inline
def _write_trial(q: Sequences, moves: Moves, move: Move, side: int) -> None:
    factory, first, end, pieces = changed_part(move, side)
    size = _append(q, moves, side, 0, (factory, 0, first, 1))
    for number in range(pieces):
        size = _append(q, moves, side, size, new_piece(move, side, number))
    moves.sizes[side] = _append(q, moves, side, size, (factory, end, q.sizes[factory] - end, 1))


@inline
def _loss(loss: Loss, values: Any) -> Any:
    clipped = lower(higher(values, filled(loss.low)), filled(loss.high)) - filled(loss.low)
    return filled(loss.gain) * clipped + filled(loss.pull) * values


@inline
def _race(sample: Sample, moves: Moves, move: Move, loss: Loss, first: int, tolerance: float) -> tuple[float, int]:
    """What a move adds to the mean loss, and the blocks that were run to find out."""
    spare, sides = sample.parts.shape[1] - len(moves.sizes), 1 + (move.own != move.other)
    added = squares = mean = 0.0
    idle, keep_idle = _IDLE_CHANGE * (loss.high - loss.low), draw_uniform(moves.counters) < _IDLE_KEPT
    for done in range(1, loss.blocks + 1):
        block = (first + done) % loss.blocks
        for side in range(sides):
            jobs = segment(moves.trial, side, 0, moves.sizes[side])
            run_factory(sample, jobs, block, move.other if side else move.own, spare + side)
        values = add_up(sample, block, move.own, move.other, spare + sides)
        change = _loss(loss, values) - _loss(loss, read(sample.values, (block,)))
        added, squares, count = added + total(change), squares + total(change * change), done * LANES
        mean = added / count
        if mean > tolerance and (mean - tolerance) ** 2 * count > _DOUBT**2 * (squares / count - mean * mean):
            return mean, done
        if done == _IDLE_BLOCKS and not keep_idle and squares <= count * idle**2:
            return math.inf, done
    return mean, loss.blocks


@inline
def _keep(sample: Sample, moves: Moves, move: Move, blocks: int) -> None:
    spare = sample.parts.shape[1] - len(moves.sizes)
    for block in range(blocks):
        write(sample.parts, (block, move.other), read(sample.parts, (block, spare + 1)))
        write(sample.parts, (block, move.own), read(sample.parts, (block, spare)))
        write(sample.values, (block,), add_up(sample, block, -1, -1, spare))


@kernel
def anneal(
    sample: Sample, q: Sequences, moves: Moves, loss: Loss, temperature: float, most_moves: int, most_blocks: int
) -> int:
    """Tries moves up to either limit, or until the quantile has left the middle of the window. Returns how many."""
    tried, drift, first = 0, 0.0, draw_below(moves.counters, loss.blocks)
    while tried < most_moves and most_blocks > 0 and abs(drift) <= (loss.high - loss.low) / 4:
        tried, most_blocks = tried + 1, most_blocks - 1
        kind = segment(moves.table, draw_below(moves.counters, len(moves.table)), 0, moves.table.shape[1])
        move = draw_move(q, kind, moves.counters, moves.ends, 0.0)
        if not is_possible(q, move):
            continue
        for side in range(1 + (move.own != move.other)):
            _write_trial(q, moves, move, side)
        tolerance = temperature * TOLERANCES[draw_below(moves.counters, len(TOLERANCES))]
        added, blocks = _race(sample, moves, move, loss, first, tolerance)
        most_blocks -= blocks
        if added <= tolerance:
            make_move(q, move)
            _keep(sample, moves, move, loss.blocks)
            drift += added
    return tried
