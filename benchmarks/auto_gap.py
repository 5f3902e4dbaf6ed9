"""`auto` in 1% of the paper's time on both suites: its mean distance from the best known values, and their proofs."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

from fdafsp_cli import Budget, Instance, read_instance, solve
from fdafsp_cli.formats.best_known import read_best_known
from fdafsp_cli.formats.instances import find_instances
from fdafsp_cli.model.fuzzy import MaxRule

MOST_GAP = {"standard": 0.001, "hard": 0.006}
LEAST_PROVEN, MOST_OPEN = 40, 0.0005  # of standard


def mean_makespan(runs: int, instance: Instance) -> float:
    return mean(solve(instance, "auto", Budget(time_factor=0.002), seed).expected for seed in range(1, runs + 1))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    table, targets = read_best_known(), {}
    with ProcessPoolExecutor(options.workers) as pool:
        for suite, most in MOST_GAP.items():
            instances = [read_instance(path) for path in find_instances([suite])]
            known = [table[instance.fingerprint, MaxRule.RANK] for instance in instances]
            found = pool.map(partial(mean_makespan, options.runs), instances)
            gaps = [value / best.expected - 1 for value, best in zip(found, known, strict=True)]
            proven, still_open = sum(k.proven for k in known), mean(k.expected / k.lower_bound - 1 for k in known)
            print(f"{suite}: {mean(gaps):.3%} above the best known on average, {max(gaps):.3%} at most")
            print(f"{suite}: {proven} of {len(known)} proven, best known {still_open:.4%} above the bound on average")
            targets[f"{most:.1%} on {suite}"] = mean(gaps) <= most
            if suite == "standard":
                targets[f"{LEAST_PROVEN} proofs"] = proven >= LEAST_PROVEN
                targets[f"{MOST_OPEN:.2%} between bound and best"] = still_open <= MOST_OPEN
    for target, met in targets.items():
        print(f"Target of {target}: {'met' if met else 'MISSED'}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
