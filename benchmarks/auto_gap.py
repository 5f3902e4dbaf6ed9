"""`auto` on `standard` and `hard`: how far it is from the best known values in 1% of the paper's time, how many of
those are proven, and how many it proves in 10 s each when the suites are generated with another seed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

from fdafsp_cli import Budget, Instance, read_instance, solve
from fdafsp_cli.formats.plans.instances import find_instances
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate_suite

MOST_GAP = {"standard": 0.0001, "hard": 0.0015}
LEAST_PROVEN = {"standard": 50, "hard": 14}
LEAST_FRESH = 0.85


def mean_makespan(runs: int, instance: Instance) -> float:
    return mean(solve(instance, "auto", Budget(time_factor=0.002), seed).expected for seed in range(1, runs + 1))


def is_proven(instance: Instance) -> bool:
    return solve(instance, "auto", Budget(time_limit=10)).status == "optimal"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--fresh-seed", type=int, default=11)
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
            fresh = list(pool.map(is_proven, generate_suite(suite, options.fresh_seed)))
            print(f"{suite} with seed {options.fresh_seed}: {sum(fresh)} of {len(fresh)} proven in 10 s", flush=True)
            targets[f"{most:.2%} on {suite}"] = mean(gaps) <= most
            targets[f"{LEAST_PROVEN[suite]} proofs on {suite}"] = proven >= LEAST_PROVEN[suite]
            targets[f"{LEAST_FRESH:.0%} proven on a fresh {suite}"] = mean(fresh) >= LEAST_FRESH
    for target, met in targets.items():
        print(f"Target of {target}: {'met' if met else 'MISSED'}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
