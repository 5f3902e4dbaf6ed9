"""Moves that a user builds from the toolkit's steps, beside the built-in move that evaluates as many factories.

The target: an annealer takes at most twice as long with such a move. --bare leaves out its test of acceptance.
"""

import argparse
import math
import sys
import time

import numpy as np
from numba import njit

from fdafsp_cli import Budget, generate
from fdafsp_cli import toolkit as tk
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective

MOST_RATIO = 2
MOVE, SWAP, REVERSAL = 3, 4, 5
PAIRS = {"move_job / N1": (MOVE, tk.N1), "swap_jobs / N2": (SWAP, tk.N2), "reversal / N3": (REVERSAL, tk.N3)}
CASES = {
    "3x20x4": (generate(3, 20, 4), Objective.MAKESPAN),
    "6x100x8": (generate(6, 100, 8), Objective.MAKESPAN),
    "2x500x6": (generate(2, 500, 6), Objective.MAKESPAN),
    "4x100x8 tardiness": (generate(4, 100, 8, due=60), Objective.TARDINESS),
    "4x100x8 changeovers": (generate(4, 100, 8, changeover=50, families=10), Objective.MAKESPAN),
}


@njit
def make_moves(s: tk.Search, jobs: np.ndarray, kind: int, count: int, bare: bool) -> None:
    """Every move starts from slot 0, so that all kinds work on the same schedule."""
    for _ in range(count):
        if not bare and tk.cost(s, 1) - tk.cost(s, 0) <= -math.log(1 - tk.uniform(s)):
            tk.copy(s, 1, 2)
        if kind < MOVE:
            tk.neighbour(s, 0, 1, kind)
            continue
        own = tk.below(s, s.factories)
        other, size = (own + 1) % s.factories, tk.factory_size(s, 0, own)
        if kind == MOVE:
            tk.move_job(s, 0, 1, own, tk.below(s, size), other, tk.below(s, tk.factory_size(s, 0, other) + 1))
        elif kind == SWAP:
            tk.swap_jobs(s, 0, 1, own, tk.below(s, size), other, tk.below(s, tk.factory_size(s, 0, other)))
        else:
            tk.read_sequence(s, 0, own, jobs)
            a, b = tk.below(s, size), tk.below(s, size)
            first, last = min(a, b), max(a, b)
            while first < last:
                jobs[first], jobs[last] = jobs[last], jobs[first]
                first, last = first + 1, last - 1
            tk.set_sequence(s, 0, 1, own, jobs[:size])


def nanoseconds(run: tk.Run, s: tk.Search, kind: int, count: int, bare: bool) -> float:
    before, began = run.evaluations, time.thread_time()
    make_moves(s, np.zeros(s.jobs, np.int64), kind, count, bare)
    return 1e9 * (time.thread_time() - began) / (run.evaluations - before)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", type=int, default=50_000, help="in each of five timings")
    parser.add_argument("--bare", action="store_true", help="time the moves alone")
    options, worst = parser.parse_args(), 0.0
    print(f"{'ns for each evaluation':<24}" + "".join(f"{name:>22}" for name in PAIRS))
    for name, (instance, objective) in CASES.items():
        run = tk.Run(instance, MaxRule.RANK, Budget(max_evaluations=2**60), 1, objective=objective)
        s, cells = run.pool(3), []
        run.submit([range(first, s.jobs, s.factories) for first in range(s.factories)], s, 0)
        for pair in PAIRS.values():
            timings = [[nanoseconds(run, s, kind, options.moves, options.bare) for kind in pair] for _ in range(5)]
            own, built_in = np.min(timings, axis=0)
            worst = max(worst, own / built_in)
            cells.append(f"{own:.0f} / {built_in:.0f} = {own / built_in:.2f}")
        print(f"{name:<24}" + "".join(f"{cell:>22}" for cell in cells), flush=True)
    print(f"The worst ratio is {worst:.2f}; target {MOST_RATIO}: {'met' if worst <= MOST_RATIO else 'MISSED'}")
    return int(worst > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
