"""`auto` beside the six at equal time, on the suites `due` (tardiness), `uneven` and `changeover` (makespan).

The targets: `auto` is ahead of each of the six, and on average within 0.5% of the best known values at 0.02 CPU s a
job; on `changeover`, within 1% at 0.05. A value counts as at most 100% above the best known, which it also is where
that is 0.
"""

import argparse
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from fdafsp_cli import Budget, read_instance, solve
from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import INSTANCES, SUITES

TARGETS = {"due": (0.02, 0.005), "uneven": (0.02, 0.005), "changeover": (0.05, 0.01)}  # the time factor, the mean gap


def gap(budget: Budget, seed: int, objective: Objective, algorithm: str, path: Path) -> float:
    instance = read_instance(path)
    best = read_best_known()[instance.fingerprint_for(objective), MaxRule.RANK].expected
    result = solve(instance, algorithm, budget, seed, objective=objective, on_progress=lambda now: not now.expected)
    return min(1, result.expected_value / best - 1) if best else float(result.expected_value > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-factor", type=float, help="instead of each suite's own")
    parser.add_argument("--suites", default=",".join(TARGETS))
    parser.add_argument("--rivals", default=",".join(GROUPS["paper"]), help="empty for auto alone")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    met = True
    with ProcessPoolExecutor(options.workers) as pool:
        for suite in options.suites.split(","):
            time_factor, most_gap = TARGETS[suite]
            budget = Budget(time_factor=options.time_factor or time_factor)
            paths, means = sorted((INSTANCES / suite).glob("*.txt")), {}
            for algorithm in ("auto", *filter(None, options.rivals.split(","))):
                gaps = list(pool.map(partial(gap, budget, options.seed, Objective(SUITES[suite]), algorithm), paths))
                means[algorithm] = statistics.mean(gaps)
                figures = f"mean {means[algorithm]:7.3%}, median {statistics.median(gaps):7.3%}"
                print(f"{suite:12}{algorithm:9}{figures}, reached {sum(each <= 0 for each in gaps)}", flush=True)
            ours = means.pop("auto")
            met &= ours <= most_gap and all(ours < mean for mean in means.values())
    print(f"Targets: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
