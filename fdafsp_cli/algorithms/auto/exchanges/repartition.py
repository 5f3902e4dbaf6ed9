"""A move for short factories: repartition the jobs of two of them, in any way that keeps their loads nearly even.

Such ways are too rare to be drawn at random. They are found by meeting in the middle: the subsets of each half of the
jobs are listed by their load on the tightest stage, and matching ones are paired. Each factory gets its best order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.algorithms.auto.exchanges.anneal import accept, survey
from fdafsp_cli.algorithms.auto.exchanges.loads import Loads
from fdafsp_cli.algorithms.auto.exchanges.screening import Move, row_penalty
from fdafsp_cli.bounds.orders import MOST_MEMBERS, NO_ORDER, WORK, Orders, in_blocks, shortest
from fdafsp_cli.bounds.quick.makespan import tightest_stage
from fdafsp_cli.bounds.shop import Shop
from fdafsp_cli.compiler.bits import trailing_zeros
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import aligned_zeros, exceeds, load, spread, store
from fdafsp_cli.search.rng import draw_below
from fdafsp_cli.search.state import ALLOWANCE, EVALUATIONS, Longs

_HALF = 8  # jobs that may move, in each half
_TRIES, _NODES = 30, 100  # splits that are put in order for one move, and the effort for each
_HOPE = 3  # times its tolerance: the idle time that one move in three hopes to save

# Rough nanoseconds of work
_MOVE_WORK, _SUBSET_WORK, _MATCH_WORK = 300, 16, 6
_EVALUATION = 300


class Splits(NamedTuple):
    """A *split* is a set of places in `jobs`: those that go to the first of the two factories."""

    tight: Longs  # [job]: its load on the tightest stage
    others: Longs  # [job, block, stage]: on the other stages
    idle: Longs  # [block, stage]: the least time for which those stand idle
    opens: bool  # whether the tightest stage stands idle before the first job, rather than after the last
    unit: int  # the least difference between makespans that counts
    jobs: Longs  # of the two factories; those that may move come first
    sums: Longs  # [half, rank]: the tight loads of its subsets, rising
    subsets: Longs  # [half, rank]
    loads: Longs  # [half, subset, block, stage]; the first half includes the jobs that stay in the first factory
    limits: Longs  # [least or most, block, stage]: for the first factory


def new_splits(shop: Shop, unit: int) -> Splits:
    stage, loads = tightest_stage(shop), shop.loads()
    others, idle = (in_blocks(np.delete(table, stage, axis=-1)) for table in (loads, np.array(shop.least_idle())))
    sums, subsets = np.zeros((2, 2, 1 << _HALF), np.int64)
    jobs, vectors = np.zeros(2 * MOST_MEMBERS, np.int64), aligned_zeros((2, 1 << _HALF, *idle.shape))
    limits = aligned_zeros((2, *idle.shape))
    return Splits(loads[:, stage].copy(), others, idle, stage == -1, unit, jobs, sums, subsets, vectors, limits)


@kernel
def repartition(
    f: Loads,
    p: Splits,
    o: Orders,
    tolerances: NDArray[np.float64],
    temperature: float,
    share: float,
    best: int,
    work: int,
) -> tuple[int, bool]:
    """Like `anneal`, with this move alone. It takes one lane and equal factories."""
    factories, critical = len(f.rows) - 2, survey(f)[1]
    while work > 0 and f.counters[EVALUATIONS] < f.counters[ALLOWANCE]:
        own = critical if draw_below(f.counters, 4) == 0 else draw_below(f.counters, factories)
        other = draw_below(f.counters, factories - 1)
        move, o.state[WORK] = Move(own, other + (other >= own), 0, 0, 0), _MOVE_WORK
        tolerance = temperature * tolerances[draw_below(f.counters, len(tolerances))]
        passed = _repartition_pair(f, p, o, f.rows[move.own], f.rows[move.other], tolerance, share)
        work -= o.state[WORK]
        f.counters[EVALUATIONS] = min(f.counters[EVALUATIONS] + o.state[WORK] // _EVALUATION, f.counters[ALLOWANCE])
        if passed:
            accept(f, move)
            cost, critical = survey(f)
            if cost < best:
                return work, True
    return work, False


@inline
def _repartition_pair(f: Loads, p: Splits, o: Orders, first: int, second: int, tolerance: float, share: float) -> bool:
    """Builds a new split of two rows in the spare ones, if there is one whose penalties are within the tolerance."""
    count, target = f.sizes[first] + f.sizes[second], f.targets[0]
    if min(f.sizes[first], f.sizes[second]) == 0 or count > len(p.jobs):
        return False
    half = min(_HALF, (count - 1) >> 1)
    free = min(2 * half, count - 2)
    now = _gather(f, p, first, second, free)
    allowed = f.penalties[first] + f.penalties[second] + tolerance
    hope = int(_HOPE * tolerance) if draw_below(f.counters, 3) == 0 else 0
    overshoot = int(allowed - share * (f.spans[first, 0] + f.spans[second, 0] - hope - 2 * target))
    reach = target + overshoot + hope
    kept = now >> free << free
    _list_subsets(p, 0, 0, half, kept)
    _list_subsets(p, 1, half, free - half, 0)
    _set_limits(p, count, target + overshoot)
    # The loads that keep both factories within reach, if each keeps its idle time
    present = _tight_load(p, now)
    least, most = present - (reach - f.spans[second, 0]), present + (reach - f.spans[first, 0])
    lefts, rights, tries = 1 << half, 1 << free - half, _TRIES
    o.state[WORK] += _SUBSET_WORK * (lefts + rights)
    start, top = draw_below(f.counters, lefts), rights - 1
    for turn in range(lefts):
        left = np.uint64((start + turn) & (lefts - 1))
        top = top if left else rights - 1
        while top >= 0 and p.sums[0, left] + p.sums[1, np.uint64(top)] > most:
            top -= 1
        right = top
        while right >= 0 and p.sums[0, left] + p.sums[1, np.uint64(right)] >= least:
            one, two, right = p.subsets[0, left], p.subsets[1, np.uint64(right)], right - 1
            o.state[WORK] += _MATCH_WORK
            split = kept | one | two << half
            if _within_limits(p, one, two) and split != now:
                if _build(f, p, o, split, count, allowed, overshoot, share):
                    return True
                tries -= 1
                if tries == 0:
                    return False
    return False


@inline
def _gather(f: Loads, p: Splits, first: int, second: int, free: int) -> int:
    """Fills `jobs` in random order, but for each row's outermost job, which comes last. Returns the present split."""
    count, split, at = f.sizes[first] + f.sizes[second], 0, 0
    for side in range(2):
        row = second if side else first
        p.jobs[count - 2 + side] = f.jobs[row, 0 if p.opens else f.sizes[row] - 1]
        for position in range(p.opens, f.sizes[row] - 1 + p.opens):
            place = draw_below(f.counters, at + 1)
            p.jobs[at], p.jobs[place] = p.jobs[place], f.jobs[row, position]
            split = (split | (split >> place & 1) << at) & ~(1 << place) | (1 - side) << place
            at += 1
    return split | 1 << count - 2


@inline
def _tight_load(p: Splits, split: int) -> int:
    total = 0
    while split:
        total, split = total + p.tight[p.jobs[trailing_zeros(split)]], split & (split - 1)
    return total


@inline
def _add_others(p: Splits, split: int, block: int) -> Longs:
    total = spread(0)
    while split:
        total, split = total + load(p.others, (p.jobs[trailing_zeros(split)], block)), split & (split - 1)
    return total


@kernel
def _list_subsets(p: Splits, half: int, first: int, count: int, kept: int) -> None:
    """Lists the subsets of `count` jobs from the `first` on. Each job doubles the list, by merging from the top."""
    side = np.uint64(half)
    p.sums[side, 0], p.subsets[side, 0] = _tight_load(p, kept), 0
    for block in range(len(p.idle)):
        store(p.loads, (half, 0, block), _add_others(p, kept, block))
    for at in range(count):
        job, size = p.jobs[first + at], 1 << at
        for block in range(len(p.idle)):
            added = load(p.others, (job, block))
            for subset in range(size):
                store(p.loads, (half, size + subset, block), load(p.loads, (half, subset, block)) + added)
        without, within, weight = size - 1, size - 1, p.tight[job]
        while within >= 0:
            takes = (without < 0) | (
                p.sums[side, np.uint64(within)] + weight >= p.sums[side, np.uint64(max(0, without))]
            )
            source, place = np.uint64(within if takes else without), np.uint64(without + within + 1)
            p.sums[side, place] = p.sums[side, source] + weight * takes
            p.subsets[side, place] = p.subsets[side, source] + size * takes
            without, within = without - 1 + takes, within - takes


@inline
def _set_limits(p: Splits, count: int, span: int) -> None:
    for block in range(len(p.idle)):
        most = spread(span) - load(p.idle, (block,))
        store(p.limits, (0, block), _add_others(p, (1 << count) - 1, block) - most)
        store(p.limits, (1, block), most)


@inline
def _within_limits(p: Splits, one: int, two: int) -> bool:
    outside = False
    for block in range(len(p.idle)):
        total = load(p.loads, (0, one, block)) + load(p.loads, (1, two, block))
        outside |= exceeds(load(p.limits, (0, block)), total) | exceeds(total, load(p.limits, (1, block)))
    return not outside


@inline
def _build(
    f: Loads, p: Splits, o: Orders, split: int, count: int, allowed: float, overshoot: int, share: float
) -> bool:
    """Puts both factories' best orders in the spare rows, and returns whether their penalties are allowed."""
    for turn in range(4):
        side, size = turn & 1, 0
        members = split if side else split ^ ((1 << count) - 1)
        while members and size < MOST_MEMBERS:
            o.members[size], size, members = p.jobs[trailing_zeros(members)], size + 1, members & (members - 1)
        step = p.unit if turn > 1 else NO_ORDER
        span = NO_ORDER if members else shortest(o, size, f.targets[0] + overshoot, step, _NODES)
        if span == NO_ORDER:
            return False
        if turn > 1:
            row = np.uint64(f.rows[len(f.rows) - 2 + side])
            for position in range(size):
                f.jobs[row, position] = o.best[position]
            f.sizes[row], f.spans[row, 0] = size, span
            f.penalties[row] = row_penalty(f, row, share)
            allowed -= f.penalties[row]
    return allowed >= 0
