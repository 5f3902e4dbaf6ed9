"""A schedule that remembers the state after each job, so that a change is priced only as far as it reaches."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fdafsp_cli.algorithms.auto.floor import room_for
from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros, load, store
from fdafsp_cli.search.state import FINISH, WORK, Ints, Longs, Search, first_table
from fdafsp_cli.search.sums import advance, job_cost

WAIT, END, COST = range(3)  # the last axis of Board.figures


class Board(NamedTuple):
    """The job number after the last stands for the start of a factory."""

    lead: Longs  # as in Search
    assembly: Longs
    terms: Longs
    allowed: Any
    counters: Longs
    tails: Longs
    jobs: Ints  # [factory, position]; the last two rows are working space
    sizes: Longs  # [factory]
    homes: Ints  # [job]: its factory, and its position there
    leads: Longs  # [lane, job, block, machine]: the machines' leads after the job
    figures: Longs  # [lane, job]: its END, how much of that is WAIT, and its COST


def new_board(s: Search, schedule: Sequence[Sequence[int]]) -> Board:
    """It has its own copy of the terms, which `price_all` must follow any change to."""
    board = Board(
        s.lead,
        s.assembly,
        s.terms.copy(),
        s.allowed,
        s.counters,
        s.tails,
        np.zeros((s.factories + 2, room_for(s, schedule)), np.int32),
        np.zeros(s.factories, np.int64),
        np.zeros((s.jobs, 2), np.int32),
        aligned_zeros((len(s.terms), s.jobs + 1, s.lead.shape[1], WIDTH)),
        aligned_zeros((len(s.terms), s.jobs + 1, 4)),
    )
    set_schedule(board, schedule)
    return board


def set_schedule(b: Board, schedule: Sequence[Sequence[int]]) -> None:
    for factory, jobs in enumerate(schedule[: len(b.sizes)]):
        b.jobs[factory, : len(jobs)], b.sizes[factory] = jobs, len(jobs)
    price_all(b)


@inline
def reprice(b: Board, factory: int, first: int, end: int, keep: bool) -> tuple[int, int]:
    """What the jobs of a factory from position `first` on now cost more than they did, and how many were visited.

    The jobs before `end` are the same set as they were. So from there on, once a job ends as it did, all do.
    If `keep`, their states are stored.
    """
    row, lanes, rise, visited = np.uint64(factory), len(b.terms), 0, 0
    before = np.uint64(b.jobs[row, np.uint64(first - 1)] if first else len(b.homes))
    for number in range(lanes):
        lane, table = np.uint64(number), np.uint64(first_table(b.allowed, factory, lanes) + number)
        ahead, wait = load(b.leads, (lane, before)), b.figures[lane, before, WAIT]
        work = b.figures[lane, before, END] - wait
        for block in range(1, b.lead.shape[1]):
            store(b.tails, (block,), load(b.leads, (lane, before, block)))
        for position in range(np.uint64(first), np.uint64(b.sizes[row])):
            job = np.uint64(b.jobs[row, position])
            ahead, ready = advance(b.lead, table, job, ahead, b.tails)
            wait, work = max(wait, ready + b.assembly[table, job, FINISH]), work + b.assembly[table, job, WORK]
            if position >= np.uint64(end) and wait == b.figures[lane, job, WAIT]:
                break
            cost = job_cost(b.terms, lane, job, work + wait)
            rise, visited = rise + cost - b.figures[lane, job, COST], visited + 1
            if keep:
                b.figures[lane, job, WAIT], b.figures[lane, job, END], b.figures[lane, job, COST] = (
                    wait,
                    work + wait,
                    cost,
                )
                b.homes[job, 0], b.homes[job, 1] = factory, position
                store(b.leads, (lane, job), ahead)
                for block in range(1, b.lead.shape[1]):
                    store(b.leads, (lane, job, block), load(b.tails, (block,)))
    return rise, visited


@kernel
def price_all(b: Board) -> None:
    for factory in range(len(b.sizes)):
        reprice(b, factory, 0, b.sizes[factory], True)


def total_cost(b: Board) -> int:
    return int(b.figures[:, :, COST].sum())


def board_schedule(b: Board) -> list[list[int]]:
    return [jobs[:size].tolist() for jobs, size in zip(b.jobs, b.sizes, strict=False)]
