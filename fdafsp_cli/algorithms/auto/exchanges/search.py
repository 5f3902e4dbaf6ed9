"""The searching half of `auto`, for the makespan: a first schedule, then rounds of annealing."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, repeat, takewhile

import numpy as np

from fdafsp_cli.algorithms.auto.exchanges.anneal import WITHIN, anneal, record
from fdafsp_cli.algorithms.auto.exchanges.loads import Loads, new_loads
from fdafsp_cli.algorithms.auto.exchanges.repartition import new_splits, repartition
from fdafsp_cli.algorithms.auto.rounds import STEP, TOLERANCES, Cooling, cooling, rounds, target_steps
from fdafsp_cli.algorithms.exact.limits import MOST_JOBS, is_plain
from fdafsp_cli.bounds.orders import new_orders
from fdafsp_cli.bounds.shop import Shop, grid_of
from fdafsp_cli.operators.greedy import greedy_schedules
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Longs

_FIRST_ROUND = 400_000  # of work, for each job
_RECORD_WORK, _RECORD_WORK_EACH = 3000, 5  # the second for each job, lane and block

# The share of its makespan that a factory pays, a factor on the temperature, and how rounds grow
_EQUAL, _UNEQUAL = (0.3, 1, 4), (0.1, 2.5, 2)  # a larger share would keep slow factories idle
_HOT, _COOL, _COLDEST = 0.06, 0.004, 1e-6  # temperatures, as parts of a job's mean time on the busiest stage
_COLD = 0.12  # the last temperature, as a part of the least difference between two makespans
_EXCHANGES = {(1, 0): 2, (1, 1): 10, (2, 1): 4, (2, 2): 16, (1, WITHIN): 1}  # jobs leaving and returning: how often

_FIRST_STEPS, _REPARTITION_STEPS = 20, 2  # of exchanges alone; then of repartitioning, for each step of exchanges
_PATIENT_STEPS, _PATIENCE = 300, 0.01  # more of the first, while no more than that part of the budget is used
_LONGEST, _MOST_MACHINES = 20, 64  # jobs per factory, and machines, up to which repartitioning pays


def search(run: Run) -> Iterator[None]:
    """Each step takes about a millisecond. It never ends."""
    s, instance, unit = run.pool(1), run.instance, run.packing.unit
    (start,), grid = greedy_schedules(instance, run.objective), grid_of(instance)
    loads = new_loads(s, np.add(*instance.distinct_times) @ np.array(run.packing.weights), start)
    temperature = _cooling(Shop.of(instance), grid)
    steps = target_steps(run)
    recording = _RECORD_WORK + _RECORD_WORK_EACH * len(s.weights) * s.lead.shape[1] * s.jobs
    share, heat, growth = _UNEQUAL if instance.unequal else _EQUAL
    run.charge(1)
    record(s, loads, steps, share)
    turns = _turns(run, loads, grid * unit)
    for fraction in rounds(run, _FIRST_ROUND * s.jobs, growth):
        work, better, advance = STEP, True, next(turns)
        while work > 0 and better:
            work, better = advance(TOLERANCES, heat * temperature(fraction) * unit, share, int(s.cost[0]), work)
            if better:
                record(s, loads, steps, share)
                work -= recording
        yield


def _turns(run: Run, loads: Loads, step: int) -> Iterator[Callable[..., tuple[int, bool]]]:
    """The kind of move for each step. An instance that is settled soon never has the second kind compiled."""
    instance, exchanging = run.instance, partial(anneal, loads, _moves(len(loads.rows) - 2))
    yield from repeat(exchanging, _FIRST_STEPS)
    yield from takewhile(lambda _: run.progress < _PATIENCE, repeat(exchanging, _PATIENT_STEPS))
    short = MOST_JOBS < instance.jobs <= _LONGEST * instance.factories and instance.machines <= _MOST_MACHINES
    if not (short and is_plain(instance, run.rule, run.objective)):
        yield from repeat(exchanging)
    shop = Shop.of(instance, run.packing.weights)
    repartitioning = partial(repartition, loads, new_splits(shop, step // 2 + 1), new_orders(shop))
    yield from cycle([repartitioning] * _REPARTITION_STEPS + [exchanging])


def _moves(factories: int) -> Longs:
    """The table that moves are drawn from. One in four starts from the critical factory."""
    exchanges = _EXCHANGES if factories > 1 else {(1, WITHIN): 1, (2, WITHIN): 1}
    return np.array(
        [
            (*jobs, turn == 0, quarters)
            for jobs, count in exchanges.items()
            for turn in [0, 1, 2, 3] * count
            for quarters in (0, 2, 3)
        ]
    )


def _cooling(shop: Shop, grid: int) -> Cooling:
    """The temperature, as a score, at each fraction of a round.

    From hot to cool the ends of the factories settle, and below that their loads even out. The longer the factories,
    the more of a round goes to the second part. Few jobs offer few fine exchanges, so they need more heat.
    """
    jobs = len(shop.time)
    scale = max(float(shop.loads().mean(axis=0).max()), grid) * float(np.clip(50 / jobs, 1, 2.5))
    cold = min(_COOL * scale, max(_COLDEST * scale, _COLD * grid))
    knee = float(np.clip(10 * shop.factories / jobs, 0.3, 0.85))
    return cooling(_HOT * scale, _COOL * scale, cold, knee)
