"""What is left to gain once no job is late: an earlier end."""

from collections.abc import Iterator

import numpy as np

from fdafsp_cli.algorithms.auto.blocks.annealer import Annealer
from fdafsp_cli.algorithms.auto.blocks.settings import FIRST_ROUND, GROWTH, cooling_by_times
from fdafsp_cli.algorithms.auto.rounds import STEP, rounds
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.shop import SCORE, grid_of
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.search.packing import KEY_LIMIT
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import DUE, WEIGHT

_AIM_WORK, _AIM_WORK_EACH = 12_000, 20  # of setting new due dates; the second for each job and lane


def shorten(run: Run) -> Iterator[None]:
    """Lowers the makespan of the run's best schedule, and makes no job late, or later. It ends at a lower bound.

    Every job is also due just before the present makespan. A schedule that meets all of these dates is the new best.
    """
    annealer, instance, rank, unit = Annealer(run), run.instance, run.rule is MaxRule.RANK, run.packing.unit
    s, terms, ends = annealer.s, annealer.timetable.terms, annealer.ends
    is_free = (ends > s.terms[..., DUE]).any(axis=0) & (instance.weights == 0)
    due = np.where(is_free, KEY_LIMIT, np.maximum(s.terms[..., DUE], ends))
    terms[..., WEIGHT] = s.weights[:, None]
    temperature = cooling_by_times(run, np.ones(1, np.int64))
    bound, grid, latest = quick_bound(instance), grid_of(instance), ends.max(axis=1)
    for step, fraction in enumerate(rounds(run, FIRST_ROUND * s.jobs, GROWTH)):
        work, cost = STEP, 0
        while work > 0 and cost == 0:
            if (score := int(latest[0] // unit if rank else latest @ SCORE)) <= bound:
                return
            limits = np.array([(score - grid + 1) * unit - 1]) if rank else latest - (np.arange(3) == step % 3)
            terms[..., DUE] = np.minimum(due, limits[:, None])
            annealer.refresh()
            cost, work = annealer.advance(temperature(fraction), work - _AIM_WORK - _AIM_WORK_EACH * ends.size, 1)
            if cost == 0:
                run.prefer(s, 0)
                latest = annealer.ends.max(axis=1)
        yield
