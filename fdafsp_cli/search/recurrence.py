"""The general recurrence, a job at a time: with changeovers, release dates and skipped machines.

    C(j,k) = max(C(i,k) + setup(j,k) + change(i,j,k), r(j)) + time(j,k)
    A(j)   = max(r(j), C(j,k) of all k, A(i) + sa(j) + change(i,j,assembly)) + pa(j)

A job leaves a machine that it skips as it was. It may as well wait for that machine, since an earlier job already did.
"""

from typing import Any, NamedTuple

import numpy as np

from fdafsp_cli.compiler.choice import by_field
from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.compiler.selection import gather, where_negative
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros, larger, largest, load, spread, store
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.packing import Packing
from fdafsp_cli.search.state import FINISH, WORK, Longs

RELEASE, FROM, TO = range(2, 5)  # after WORK and FINISH, in a job's record; FROM + TO is a place in `changes`
BLOCK = 2 * WIDTH  # the length of a block of eight machines, in a record and in `memory`
NOT_STARTED = -1
_SKIPPED = -1  # as a job's earliest end on a machine


class Times(NamedTuple):
    """An instance as `advance` reads it. Machines that no job uses are left out, so there may be no block at all.

    A job's record has WIDTH numbers for assembly. Then for each block come its work, and its earliest ends.
    """

    records: Longs  # [the table's first record + job]
    tables: Longs  # [factory, lane]: its first record, and its first place in `changes`
    changes: Any  # [table, from, to, stage] as one row, with assembly first; None if the instance is not constrained
    start: int  # FROM before a machine's first job
    stride: int  # from one stage's changeover to the next one's: 0 if they are the same
    blocks: int  # of eight machines
    skips: bool  # whether a job skips a machine, so that machines can differ in their last family
    positions: Longs  # [job]: its place in its factory, or NOT_STARTED
    memory: Longs  # [block]: working space, for when its machines are free, and the FROM of each one's last job


class State(NamedTuple):
    """A factory after some jobs. The first block of machines stays in a register, and the rest is in `memory`."""

    free: Any
    end: int  # of the last assembly
    last: int  # the last job's FROM


def general_times(instance: Instance, rule: MaxRule, packing: Packing, factories: int) -> Times:
    lanes = np.array([packing.weights]).T if rule is MaxRule.RANK else np.eye(3, dtype=np.int64)
    setup, time = instance.distinct_times
    uses = (setup + time)[:, :, :-1, 2] > 0
    machines = np.flatnonzero(uses.any(axis=(0, 1)))
    records = _records(instance, lanes, machines, uses[:, :, machines])
    tables = np.zeros((factories, lanes.shape[1], 2), np.int64)
    tables[..., 0] = np.arange(len(setup) * lanes.shape[1]).reshape(len(setup), -1) * instance.jobs
    changes, start, stride, skips = np.zeros(1, np.int64) if instance.constrained else None, 0, 0, False
    if instance.changeovers is not None:
        family, matrix, _ = instance.changeovers
        stride, skips = int(matrix.shape[3] > 1), not uses[:, :, machines][instance.allowed[: len(uses)]].all()
        stages = [-1, *machines] if stride else [0]
        changes = np.zeros(matrix[..., 0, 0].size * len(stages) * lanes.shape[1] + WIDTH, np.int64)
        table = changes[:-WIDTH].reshape(len(matrix), lanes.shape[1], *matrix.shape[1:3], len(stages))
        for at, stage in enumerate(stages):
            table[..., at] = np.moveaxis(matrix[:, :, :, stage] @ lanes, 3, 1)
        tables[..., 1] = np.arange(len(matrix) * lanes.shape[1]).reshape(len(matrix), -1) * table[0, 0].size
        records[..., FROM], records[..., TO] = family * table[0, 0, 0].size, family * len(stages)
        start = table[0, 0, :-1].size
    positions = np.full(instance.jobs, NOT_STARTED)
    for jobs in instance.started:
        positions[list(jobs)] = range(len(jobs))
    records, blocks = records.reshape(-1, records.shape[-1]), records.shape[-1] // BLOCK
    return Times(records, tables, changes, start, stride, blocks, skips, positions, aligned_zeros((blocks, BLOCK)))


def _records(instance: Instance, lanes: Longs, machines: Longs, uses: Any) -> Longs:
    """[factory if unequal, lane, job], without FROM and TO."""
    setup, time = (np.moveaxis(ticks @ lanes, 3, 1) for ticks in instance.distinct_times)
    records = aligned_zeros((*time.shape[:3], WIDTH + BLOCK * -(-len(machines) // WIDTH)))
    records[..., WORK], records[..., FINISH] = setup[..., -1] + time[..., -1], time[..., -1]
    records[..., RELEASE] = lanes.sum(axis=0)[:, None] * instance.releases
    block, place = np.divmod(np.arange(len(machines)), WIDTH)
    columns, earliest = WIDTH + BLOCK * block + place, records[..., RELEASE, None] + time[..., machines]
    records[..., WIDTH:].reshape(*time.shape[:3], -1, BLOCK)[..., WIDTH:] = _SKIPPED
    records[..., columns] = (setup + time)[..., machines]
    records[..., columns + WIDTH] = np.where(uses[:, None], earliest, _SKIPPED)
    return records


@inline
def table_of(t: Times, factory: int, lane: int) -> tuple[int, int]:
    return t.tables[np.uint64(factory), np.uint64(lane), 0], t.tables[np.uint64(factory), np.uint64(lane), 1]


@inline
def empty_state(t: Times) -> State:
    for block in range(t.blocks):
        store(t.memory, (block,), spread(0))
        store(t.memory, (block, WIDTH), spread(t.start))
    return State(spread(0), 0, t.start)


@inline
def _change_machines(t: Times, record: np.uint64, to: int, last: int, block: int, free: Any) -> Any:
    """When a block's machines are free after one more job."""
    earliest, column = load(t.records, (record, BLOCK * block + BLOCK)), to + t.stride * (1 + WIDTH * block)
    if t.skips:
        lasts = load(t.memory, (block, WIDTH))
        change = gather(t.changes, lasts + spread(column), t.stride)
        store(t.memory, (block, WIDTH), where_negative(earliest, lasts, spread(t.records[record, FROM])))
    elif t.stride:
        change = load(t.changes, (last + column,))
    else:
        change = spread(t.changes[np.uint64(last + column)])
    work = load(t.records, (record, BLOCK * block + WIDTH)) + where_negative(earliest, spread(0), change)
    return larger(free + work, earliest)


@inline
def _load_machines(t: Times, record: np.uint64, to: int, last: int, block: int, free: Any) -> Any:
    return free + load(t.records, (record, BLOCK * block + WIDTH))


@inline
def _change_assembly(t: Times, record: np.uint64, to: int, last: int) -> tuple[int, int]:
    """The job's changeover at assembly, and its release date."""
    return t.changes[np.uint64(last + to)], t.records[record, RELEASE]


@inline
def _no_change(t: Times, record: np.uint64, to: int, last: int) -> tuple[int, int]:
    return 0, 0


_machines = by_field("changes", _change_machines, _load_machines)
_assembly = by_field("changes", _change_assembly, _no_change)


@inline
def advance(t: Times, table: tuple[int, int], job: int, state: State) -> State:
    """The state after one more job."""
    record, free = np.uint64(table[0] + job), state.free
    to = table[1] + t.records[record, TO]
    change, ready = _assembly(t, record, to, state.last)
    if t.blocks:
        most = free = _machines(t, record, to, state.last, 0, free)
        for block in range(1, t.blocks):
            more = _machines(t, record, to, state.last, block, load(t.memory, (block,)))
            store(t.memory, (block,), more)
            most = larger(most, more)
        ready = max(ready, largest(most))
    end = max(state.end + (change + t.records[record, WORK]), ready + t.records[record, FINISH])
    return State(free, end, t.records[record, FROM])
