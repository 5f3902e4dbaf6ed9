"""How many Monte Carlo samples and rounds, and how much heat, suit a budget.

Work is counted in rough nanoseconds, never read from a clock, so that a seed gives one result.
"""

import math
from typing import NamedTuple

import numpy as np

from fdafsp_cli.model.instance import Instance
from fdafsp_cli.planning.risk.sample import block_values
from fdafsp_cli.search.budget import Budget

_STEP_WORK = 2_000_000
_STAGE_WORK, _CONSTRAINED_WORK = 3, 7  # for one job on one stage, in a block
_BLOCKS_PER_MOVE = 6  # on average, since most moves are turned down early
_VALUE_WORK, _DRAWING_SHARE = 8, 0.03  # to draw one number; and the most of the budget for one sample
_MOST_BLOCKS, _MOST_VALUES = 512, 2**24  # of a sample
_JUDGING_VALUES = 2**21  # that are drawn however small the budget, since a poor judge would keep a worse schedule
_BLOCKS_PER_ROOT = 0.012  # of the moves: the more are tried, the more samples it takes not to fit their accidents
_ROUND_MOVES, _MOST_ROUNDS = 300, 10  # the moves are for each pair of jobs
_HEAT, _MOST_HEAT = 0.002, 0.3  # for one move a pair of jobs: a round must have time to mend what heat undoes


class Effort(NamedTuple):
    blocks: int  # of samples to search on
    judging_blocks: int
    rounds: int
    heat: float  # a round's first temperature, in widths of the window
    step: int  # the blocks that are run between two looks at the budget


def plan_effort(instance: Instance, budget: Budget, confidence: float) -> Effort:
    job_work = (_CONSTRAINED_WORK if instance.constrained else _STAGE_WORK) * (instance.machines + 3)
    block_work = 60 + job_work * max(1, instance.jobs / instance.factories) + 4 * instance.factories
    moves = budget.max_evaluations or 1e9 * budget.seconds(instance.jobs) / (_BLOCKS_PER_MOVE * block_work)
    values = min(_MOST_VALUES, _DRAWING_SHARE * moves * _BLOCKS_PER_MOVE * block_work / _VALUE_WORK)
    wanted = _BLOCKS_PER_ROOT * math.sqrt(moves) / min(confidence, 1 - confidence)
    blocks, judging_blocks = (
        int(np.clip(count, 1, _MOST_BLOCKS))
        for count in (
            min(wanted, values / block_values(instance)),
            max(values, _JUDGING_VALUES) / block_values(instance),
        )
    )
    thoroughness = moves / instance.jobs**2
    rounds = int(np.clip(thoroughness / _ROUND_MOVES, 1, _MOST_ROUNDS))
    heat = min(_MOST_HEAT, _HEAT * math.sqrt(thoroughness / rounds))
    return Effort(blocks, judging_blocks, rounds, heat, 1 + int(_STEP_WORK / block_work))
