"""Bounds for every objective and kind of shop that take milliseconds, and need no compiling."""

from collections.abc import Iterator, Sequence

from fdafsp_cli.bounds.quick.balance import balanced
from fdafsp_cli.bounds.quick.makespan import makespan_bounds
from fdafsp_cli.bounds.quick.resources import stage
from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.bounds.quick.stages import stage_bounds
from fdafsp_cli.bounds.quick.sums import Dues, overdue_bounds, shared_bounds
from fdafsp_cli.bounds.remainder import Remainder
from fdafsp_cli.bounds.shop import SCORE, Shop, busiest, grid_of, rounded_up
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective

_MACHINES = 20  # the busiest ones bound a sum
_ROUNDS, _ROUND_CELLS = 60, 1_000_000  # of a search for multipliers: at most so many, on so many numbers in all
_PERIODS, _PERIOD_CELLS = 1000, 100_000  # the same for the periods into which time is cut


def quick_bound(instance: Instance, objective: Objective = Objective.MAKESPAN) -> int:
    """A lower bound on the score of every schedule, under both rules. It is never below `simple_bound`."""
    return max(simple_bound(instance, objective), *lane_bounds(instance, objective))


def lane_bounds(
    instance: Instance, objective: Objective, lane: Sequence[int] = SCORE, effort: int = 1
) -> Iterator[int]:
    """Lower bounds for the crisp times that weigh low, likely and high by `lane`, about a millisecond's work apart.

    Unequal factories count as equal ones with each operation's least time, and then as one balanced resource.
    """
    shop = bare = Shop.of(instance, lane)
    grid, pooled = grid_of(instance, lane), []
    if instance.constrained:
        rest = Remainder(instance, lane)
        shop = bare.with_changeovers(rest)
        if not objective.is_sum:
            yield from (rounded_up(bound, grid) for bound in stage_bounds(rest))
    if not objective.is_sum:
        yield from makespan_bounds(shop)
    if instance.unequal is not None:
        yield 0
        for resource in balanced(instance, lane, bare, _rounds(instance.factory_time.size // 30, effort)):
            pooled = [resource] if resource else []
            yield 0
    if not objective.is_sum:
        for resource in pooled:
            yield -(-sum(resource.load.tolist()) // (resource.speed * grid)) * grid
        return
    dues = Dues.of(instance, objective, lane)
    yield dues.certain
    if len(dues.jobs):
        resources = pooled + [stage(shop, column) for column in (-1, *busiest(shop, _MACHINES))]
        yield from overdue_bounds(dues, resources, max(8, min(_PERIODS, _PERIOD_CELLS // len(dues.jobs))))
        yield from shared_bounds(dues, resources, _rounds(len(resources) * len(dues.jobs), effort))


def _rounds(cells: int, effort: int) -> int:
    return effort * max(1, min(_ROUNDS, _ROUND_CELLS // (cells + 1)))
