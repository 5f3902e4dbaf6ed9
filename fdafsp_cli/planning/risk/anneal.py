"""Annealing with moves and swaps, each priced on a sample until it is clear that it won't do.

A quantile falls exactly when fewer draws exceed it. So a draw costs its value clipped to a window around the quantile,
which is a smooth count of them. The price is then a mean over draws, and a move that looks clearly worse after a few
blocks needs no more.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.compiler.floats import LANES, filled, higher, lower, read, total, write
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.planning.risk.sample import SPARE_ROWS, Layout, Sample, add_up, run_factory
from fdafsp_cli.search.rng import draw_below, draw_uniform
from fdafsp_cli.search.state import Longs

_SWAPS, _NEAR = 0.6, 0.5  # the shares of the moves that swap, and that stay about as far through a factory
_NEARBY = 2  # places either way
_DOUBT = 1.5  # standard errors, by which a move is clearly worse
# Most moves in a long factory change nothing, and keeping one costs a run through all draws. So few are kept.
_IDLE_KEPT, _IDLE_BLOCKS, _IDLE_CHANGE = 0.1, 2, 1e-5  # the change is in widths of the window


class Pricing(NamedTuple):
    low: float  # the window
    high: float
    gain: float  # of a clipped value, so that the price moves as the quantile does
    pull: float  # of the plain value, which decides where the window sees no difference
    blocks: int  # that are used


@inline
def _factory_at(layout: Layout, position: int) -> int:
    factory = 0
    for other in range(1, len(layout.starts) - 1):
        factory += layout.starts[np.uint64(other)] <= position
    return factory


@inline
def _change(layout: Layout, swap: bool, source: int, own: int, target: int, other: int) -> None:
    """Swaps two jobs, or moves one so that it ends up at `target`. With the two ends exchanged, it undoes itself."""
    order, job = layout.order, layout.order[source]
    if swap:
        order[source] = order[target]
    else:
        step = 1 if source < target else -1
        for position in range(source, target, step):
            order[np.uint64(position)] = order[np.uint64(position + step)]
        for factory in range(min(own, other), max(own, other)):
            layout.starts[np.uint64(factory + 1)] += 1 if other < own else -1
    order[target] = job


@inline
def _target(layout: Layout, counters: Longs, swap: bool, source: int, own: int, other: int) -> int:
    """A position in the other factory: anywhere, or about as far through it. -1 if it has no job to swap."""
    first, own_first = layout.starts[other], layout.starts[own]
    places = layout.starts[other + 1] - first + (not swap and other != own)
    place = draw_below(counters, places)
    if draw_uniform(counters) < _NEAR:
        place = int((source - own_first + 0.5) * places / (layout.starts[own + 1] - own_first))
        place = max(0, min(places - 1, place + draw_below(counters, 2 * _NEARBY + 1) - _NEARBY))
    return first + place - (not swap and other > own) if places else -1


@inline
def _price(pricing: Pricing, values: Any) -> Any:
    clipped = lower(higher(values, filled(pricing.low)), filled(pricing.high)) - filled(pricing.low)
    return filled(pricing.gain) * clipped + filled(pricing.pull) * values


@inline
def _race(
    sample: Sample, layout: Layout, pricing: Pricing, own: int, other: int, first: int, allowed: float, keep_idle: bool
) -> tuple[float, int]:
    """What a change of two factories adds to the price, and the blocks that were run to find out."""
    factories, changed = len(layout.starts) - 1, 1 + (own != other)
    added = squares = mean = 0.0
    idle = _IDLE_CHANGE * (pricing.high - pricing.low)
    for done in range(1, pricing.blocks + 1):
        block = (first + done) % pricing.blocks
        for turn in range(changed):
            run_factory(sample, layout, block, other if turn else own, factories + turn)
        values = add_up(sample, block, own, other, factories + changed)
        change = _price(pricing, values) - _price(pricing, read(sample.values, (block,)))
        added, squares, draws = added + total(change), squares + total(change * change), done * LANES
        mean = added / draws
        if mean > allowed and (mean - allowed) ** 2 * draws > _DOUBT**2 * (squares / draws - mean * mean):
            return mean, done
        if done == _IDLE_BLOCKS and not keep_idle and squares <= draws * idle**2:
            return math.inf, done
    return mean, pricing.blocks


@inline
def _keep(sample: Sample, blocks: int, own: int, other: int) -> None:
    factories = sample.parts.shape[1] - SPARE_ROWS
    for block in range(blocks):
        write(sample.parts, (block, other), read(sample.parts, (block, factories + 1)))
        write(sample.parts, (block, own), read(sample.parts, (block, factories)))
        write(sample.values, (block,), add_up(sample, block, -1, -1, factories))


@kernel
def anneal(
    sample: Sample,
    layout: Layout,
    able: NDArray[np.bool_],
    started: Longs,
    counters: Longs,
    pricing: Pricing,
    temperature: float,
    most_moves: int,
    most_blocks: int,
) -> int:
    """Tries moves up to either limit, or until the quantile has left the middle of the window. Returns how many."""
    moves, drift, first = 0, 0.0, draw_below(counters, pricing.blocks)
    while moves < most_moves and most_blocks > 0 and abs(drift) <= (pricing.high - pricing.low) / 4:
        moves, most_blocks = moves + 1, most_blocks - 1
        source, other = draw_below(counters, len(layout.order)), draw_below(counters, len(able))
        own, swap = _factory_at(layout, source), draw_uniform(counters) < _SWAPS
        other = other if able[other, layout.order[source]] else own
        target = _target(layout, counters, swap, source, own, other)
        if target < 0 or (target == source and own == other) or (swap and not able[own, layout.order[target]]):
            continue
        place = target + (not swap and other > own) - layout.starts[other]
        if source - layout.starts[own] < started[own] or place < started[other]:
            continue
        allowed = -temperature * math.log(1 - draw_uniform(counters))
        _change(layout, swap, source, own, target, other)
        added, blocks = _race(sample, layout, pricing, own, other, first, allowed, draw_uniform(counters) < _IDLE_KEPT)
        most_blocks -= blocks
        if added <= allowed:
            _keep(sample, pricing.blocks, own, other)
            drift += added
        else:
            _change(layout, swap, target, other, source, own)
    return moves
