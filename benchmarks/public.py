"""Solves public special cases of the problem, and compares with their published optima.

FOLDER holds optima.csv, with the columns `instance` and `makespan`, and instances/NAME.txt of one of two sets:

- Two-machine distributed flow shops (Naderi and Ruiz 2010, optima by Gogos 2023; github.com/chgogos/DPFSP_CP).
  A file has `jobs 2`, `factories`, then `0 time 1 time` for each job. The second machine is assembly.
- Identical parallel machines (França et al. 1994, Frangioni et al. 2004; with optima at
  github.com/JayWestfield/parallel-BnB-for-P-Cmax). A file has `machines`, `jobs`, then the times.
  Each machine is a factory that only assembles.
"""

import argparse
import csv
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from fdafsp_cli import Budget, Instance, Result, solve


def read_public(path: Path) -> Instance:
    header, _, rest = path.read_text().strip().partition("\n")
    second, *values = map(int, rest.split())
    if len(header.split()) == 2:
        jobs, factories = int(header.split()[0]), second
        times = np.reshape(values, (jobs, 4))[:, 1::2]
    else:
        jobs, factories = second, int(header)
        times = np.column_stack([np.zeros(jobs, int), values])
    crisp = times[:, :, None].repeat(3, axis=2)
    return Instance(path.stem, factories, np.zeros_like(crisp), crisp)


def run(options: argparse.Namespace, budget: Budget, instance: Instance, optimum: int) -> Result:
    stop = (lambda progress: progress.expected <= optimum) if options.stop_at_optimum else None
    return solve(instance, options.algo, budget, options.seed, on_progress=stop)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--algo", default="eabc")
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument("--time-factor", type=float, help="CPU seconds per job; the default budget is 0.2")
    budget.add_argument("--time-limit", type=float, help="CPU seconds per instance")
    budget.add_argument("--max-evaluations", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument(
        "--stop-at-optimum", action="store_true", help="end a run at the published value: quicker, but fewer proofs"
    )
    return parser.parse_args()


def main() -> int:
    options = parse()
    budget = Budget(**{name: getattr(options, name) for name in ("time_factor", "time_limit", "max_evaluations")})
    with (options.folder / "optima.csv").open(newline="") as file:
        optima = {row["instance"]: int(row["makespan"]) for row in csv.DictReader(file)}
    instances = [read_public(options.folder / "instances" / f"{name}.txt") for name in optima]
    gaps, proven, below, above, seconds = [], 0, 0, 0, 0.0
    with ProcessPoolExecutor(options.workers) as pool:
        results = pool.map(partial(run, options, budget), instances, optima.values())
        for (name, optimum), result in zip(optima.items(), results, strict=True):
            gaps.append(result.expected / optimum - 1)
            proven += result.status == "optimal"
            below += result.expected < optimum
            above += result.lower_bound > optimum
            seconds += result.cpu_seconds
            if result.expected != optimum or result.lower_bound > optimum:
                print(f"{name}: {result.expected}, bound {result.lower_bound}, published {optimum}", flush=True)

    reached, gap = gaps.count(0), statistics.mean(gaps)
    stopping = ", stopped at the published value" if options.stop_at_optimum else ""
    print(f"{options.algo} at {budget}{stopping}: {len(gaps)} instances in {seconds:.1f} CPU s")
    print(f"Reached {reached}, proven {proven}, mean gap {gap:.3%}, values below {below}, bounds above {above}")
    targets = {"no value below an optimum, and no bound above one": below == above == 0}
    flow_shop = instances[0].time[:, 0].any()
    if flow_shop and options.algo == "eabc":
        targets["a mean gap within 1%"] = gap <= 0.01
    elif flow_shop and options.algo in ("auto", "exact"):
        targets["all proven"] = proven == len(gaps)
    elif options.algo == "auto":
        targets["60 optima reached"] = reached >= 60
    for target, met in targets.items():
        print(f"Target of {target}: {'met' if met else 'MISSED'}")
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
