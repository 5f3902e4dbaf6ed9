"""`auto` beside the six at equal time, on the suites `due` (tardiness) and `uneven` (makespan).

The targets: `auto` is within 0.5% of the best known values on average, and ahead of each of the six. A value counts as
at most 100% above the best known, which it also is where that is 0.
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

MOST_GAP = 0.005


def gap(options: argparse.Namespace, objective: Objective, algorithm: str, path: Path) -> float:
    instance = read_instance(path)
    best = read_best_known()[instance.fingerprint_for(objective), MaxRule.RANK].expected
    budget = Budget(time_factor=options.time_factor)
    result = solve(
        instance, algorithm, budget, options.seed, objective=objective, on_progress=lambda now: not now.expected
    )
    return min(1, result.expected_value / best - 1) if best else float(result.expected_value > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-factor", type=float, default=0.02)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    options = parser.parse_args()
    met = True
    with ProcessPoolExecutor(options.workers) as pool:
        for suite in ("due", "uneven"):
            paths, means = sorted((INSTANCES / suite).glob("*.txt")), {}
            for algorithm in ("auto", *GROUPS["paper"]):
                gaps = list(pool.map(partial(gap, options, Objective(SUITES[suite]), algorithm), paths))
                means[algorithm] = statistics.mean(gaps)
                figures = f"mean {means[algorithm]:7.3%}, median {statistics.median(gaps):7.3%}"
                print(f"{suite:8}{algorithm:9}{figures}, reached {sum(each <= 0 for each in gaps)}", flush=True)
            ours = means.pop("auto")
            met &= ours <= MOST_GAP and ours < min(means.values())
    print(f"Targets: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
