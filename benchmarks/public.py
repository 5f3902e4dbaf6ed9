"""Solves public special cases of the problem, and compares with their published values.

FOLDER holds optima.csv, with the columns `instance` and `makespan`, and instances/NAME.txt of one of two sets:

- Two-machine distributed flow shops (Naderi and Ruiz 2010, optima by Gogos 2023; github.com/chgogos/DPFSP_CP).
  A file has `jobs 2`, `factories`, then `0 time 1 time` for each job. The second machine is assembly.
- Identical parallel machines (França et al. 1994, Frangioni et al. 2004; with optima at
  github.com/JayWestfield/parallel-BnB-for-P-Cmax). A file has `machines`, `jobs`, then the times.
  Each machine is a factory that only assembles.

Or it holds values.csv, with the columns `set`, `instance`, `objective`, `value` and `proven` (yes or no), and
SET/INSTANCE.csv as tables that fdafsp reads, with SET/INSTANCE.changeovers.csv if it has changeovers.
docs/results.md names the sources of those sets.
"""

import argparse
import csv
import statistics
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fdafsp_cli import Budget, InputWarning, Instance, Result, read_instance, solve


class Case(NamedTuple):
    instance: Instance
    objective: str
    value: int
    proven: bool


class Target(NamedTuple):
    reached: int = 0
    mean_gap: float = np.inf
    proven: int = 0
    median_gap: float = np.inf


TARGETS = {  # by set and algorithm
    ("flow-shop", "eabc"): Target(mean_gap=0.01),
    ("flow-shop", "auto"): Target(proven=105),
    ("flow-shop", "exact"): Target(proven=105),
    ("parallel-machines", "auto"): Target(reached=78),
    ("two-machine-tardiness", "auto"): Target(reached=105),
    ("single-tardiness", "auto"): Target(reached=72, mean_gap=0.0005),
    ("parallel-tardiness", "auto"): Target(mean_gap=0.002),
    ("orders-tardiness", "auto"): Target(mean_gap=0),
    ("orders-completion", "auto"): Target(mean_gap=0.0005),
    ("unrelated-makespan", "auto"): Target(mean_gap=0.002),
    ("unrelated-completion", "auto"): Target(reached=9),
    ("vallada-small", "auto"): Target(median_gap=0),
    ("latency", "auto"): Target(median_gap=0.002),
    ("wtsds", "auto"): Target(median_gap=0.003),
    ("atsp", "auto"): Target(median_gap=0.005),
    ("lin-hsieh", "auto"): Target(median_gap=0.01),
    ("vallada-large", "auto"): Target(median_gap=0.03),
}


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


def read_sets(folder: Path, wanted: list[str]) -> dict[str, list[Case]]:
    sets: dict[str, list[Case]] = {}
    if (folder / "optima.csv").exists():
        for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
            instance = read_public(folder / "instances" / f"{row['instance']}.txt")
            name = "flow-shop" if instance.time[:, 0].any() else "parallel-machines"
            sets.setdefault(name, []).append(Case(instance, "makespan", int(row["makespan"]), True))
        return sets
    for row in csv.DictReader((folder / "values.csv").read_text().splitlines()):
        if wanted and row["set"] not in wanted:
            continue
        file, changeovers = (folder / row["set"] / f"{row['instance']}{end}.csv" for end in ("", ".changeovers"))
        instance = read_instance(file, objective=row["objective"], tables=[changeovers] * changeovers.exists())
        case = Case(instance, row["objective"], int(row["value"]), row["proven"] == "yes")
        sets.setdefault(row["set"], []).append(case)
    return sets


def run(options: argparse.Namespace, budget: Budget, case: Case) -> Result:
    """A tardiness of 0 always ends a run, since the rest of it could only shorten the makespan."""
    enough = case.value if options.stop_at_optimum else 0
    return solve(
        case.instance,
        options.algo,
        budget,
        options.seed,
        objective=case.objective,
        on_progress=lambda progress: progress.expected <= enough,
    )


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--algo", default="eabc")
    parser.add_argument("--sets", type=lambda text: text.split(","), default=[], help="only these: A,B")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth instance of a set")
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


def judge(name: str, algorithm: str, cases: list[Case], results: list[Result]) -> bool:
    """Prints a set's figures, and returns whether they meet its targets. A miss of a value of 0 counts as 100%."""
    gaps, wrong = [], 0
    for case, result in zip(cases, results, strict=True):
        value = result.expected_value
        gaps.append(value / case.value - 1 if case.value else float(value > 0))
        fault = result.lower_bound > case.value or (case.proven and value < case.value)
        wrong += fault
        if value > case.value or fault:
            print(f"  {case.instance.name}: {value}, bound {result.lower_bound}, published {case.value}")
    reached, gap = sum(each <= 0 for each in gaps), statistics.mean(gaps)
    proven, seconds = sum(each.status == "optimal" for each in results), sum(each.cpu_seconds for each in results)
    target = TARGETS.get((name, algorithm), Target())
    met = not wrong and reached >= target.reached and gap <= target.mean_gap and proven >= target.proven
    met &= statistics.median(gaps) <= target.median_gap
    print(
        f"{name}: reached {reached} of {len(cases)}, beat {sum(each < 0 for each in gaps)}, proved {proven}, "
        f"mean gap {gap:.3%}, median {statistics.median(gaps):.3%}, in {seconds:.0f} CPU s. "
        f"Values below a proven one, or bounds above one: {wrong}. "
        f"{target}: {'met' if met else 'MISSED'}",
        flush=True,
    )
    return met


def main() -> int:
    options = parse()
    warnings.simplefilter("ignore", InputWarning)
    budget = Budget(**{name: getattr(options, name) for name in ("time_factor", "time_limit", "max_evaluations")})
    sets = {name: cases[:: options.every] for name, cases in read_sets(options.folder, options.sets).items()}
    print(f"{options.algo} at {budget}{', stopped at the published value' if options.stop_at_optimum else ''}")
    with ProcessPoolExecutor(options.workers) as pool:
        verdicts = [
            judge(name, options.algo, sets[name], list(pool.map(partial(run, options, budget), sets[name])))
            for name in options.sets or sets
        ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
