"""`auto` in 1% of the paper's time, beside each of the six in all of it. The target is a mean as good as each one's.

The sample has one instance for each number of jobs in `standard`, and three of `hard`. A run of the six ends early
if it reaches the lower bound in best-known.csv, since it could not improve.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import mean

from fdafsp_cli import Budget, read_instance, solve
from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.formats.runs.best_known import BestKnown, read_best_known
from fdafsp_cli.model.fuzzy import MaxRule

SAMPLES = {
    "standard": ("6x20x8", "5x50x4", "3x100x8", "4x200x6", "3x500x4"),
    "hard": ("hard-8x40x8", "hard-5x60x12", "hard-10x120x6"),
}
AUTO_RUNS = 10


def gap(name: str, algorithm: str, seed: int, known: BestKnown) -> float:
    instance = read_instance(name)
    if algorithm == "auto":
        result = solve(instance, algorithm, Budget(time_factor=0.002), seed)
    else:
        result = solve(instance, algorithm, Budget(), seed, on_progress=lambda now: now.expected <= known.lower_bound)
    return result.expected / known.expected - 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1, help="of each of the six; one takes up to 22 CPU minutes in all")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    table, met = read_best_known(), True
    runs = {"auto": AUTO_RUNS} | dict.fromkeys(GROUPS["paper"], options.runs)
    known = {name: table[read_instance(name).fingerprint, MaxRule.RANK] for names in SAMPLES.values() for name in names}
    with ProcessPoolExecutor(options.workers) as pool:
        pending = {
            (name, algorithm): [pool.submit(gap, name, algorithm, seed + 1, known[name]) for seed in range(count)]
            for name in known
            for algorithm, count in runs.items()
        }
        print(f"{'Above best known':<18}" + "".join(f"{algorithm:>9}" for algorithm in runs))
        for suite, names in SAMPLES.items():
            rows = []
            for name in names:
                rows.append([mean(run.result() for run in pending[name, algorithm]) for algorithm in runs])
                print(f"{name:<18}" + "".join(f"{value:9.3%}" for value in rows[-1]), flush=True)
            means = [mean(column) for column in zip(*rows, strict=True)]
            print(f"{'mean of ' + suite:<18}" + "".join(f"{value:9.3%}" for value in means), flush=True)
            met &= means[0] <= min(means)
    print(f"Target of a mean as good as each of the six: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
