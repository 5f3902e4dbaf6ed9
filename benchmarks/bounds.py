"""Lower bounds and proofs, in four parts.

due      `auto`'s bound at the default budget. The targets: 55% of the best known on due40, and 85% on due60.
sweep    Every bound and proof against brute force, on small instances with all features mixed.
proofs   How many generated instances with changeovers and release dates `exact` proves, by their size.
public   No bound is above a published value. FOLDER has values.csv, and SET/NAME.csv with SET/NAME.changeovers.csv.
"""

import argparse
import csv
import itertools
import statistics
import sys
import warnings
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path

from fdafsp_cli import Budget, generate, read_instance, solve
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import INSTANCES

LEAST_PARTS = {"due40": 0.55, "due60": 0.85}
SURE_JOBS, PROOF_SECONDS = 8, 5.0


def due(options: argparse.Namespace) -> bool:
    met, known = True, read_best_known()
    for kind, least in LEAST_PARTS.items():
        parts = []
        for path in sorted((INSTANCES / "due").glob(f"{kind}-*.txt")):
            instance = read_instance(path)
            best = known[instance.fingerprint_for(Objective.TARDINESS), MaxRule.RANK].expected
            result = solve(instance, "auto", Budget(time_factor=options.time_factor), objective="tardiness")
            parts.append(result.lower_bound / best)
            print(f"{path.stem:16}bound {parts[-1]:6.1%}, schedule {result.expected_value / best:7.2%}", flush=True)
        print(f"{kind}: mean {statistics.mean(parts):.1%} of the best known; the target is {least:.0%}")
        met &= statistics.mean(parts) >= least
    return met


def sweep(options: argparse.Namespace) -> bool:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    proofs, counts = import_module("proofs"), Counter[str]()
    for seed in range(options.first_seed, options.first_seed + options.instances):
        counts += proofs.check(*proofs.case(seed, options.jobs), seed)
    print(f"{options.instances} instances agree with brute force: {dict(counts)}")
    return True


def proofs(options: argparse.Namespace) -> bool:
    met = True
    for jobs in options.sizes:
        results = [
            solve(instance, "exact", Budget(time_limit=PROOF_SECONDS), objective=objective, max_rule=rule)
            for factories, machines in ((1, 4), (2, 8), (4, 4))
            for instance in [generate(factories, jobs, machines, 2, due=60, changeover=50, release=True)]
            for objective, rule in itertools.product(Objective, MaxRule)
        ]
        proven, seconds = sum(each.status == "optimal" for each in results), [each.cpu_seconds for each in results]
        times = f"median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s"
        print(f"{jobs} jobs: {proven} of {len(results)} proven; {times}", flush=True)
        met &= jobs > SURE_JOBS or proven == len(results)
    return met


def public(options: argparse.Namespace) -> bool:
    parts, proven = defaultdict(list), Counter[str]()
    for row in csv.DictReader((options.folder / "values.csv").read_text(encoding="utf-8").splitlines()):
        path, value = options.folder / row["set"] / f"{row['instance']}.csv", float(row["value"])
        instance = read_instance(path, tables=[path.with_suffix(".changeovers.csv")])
        result = solve(instance, "auto", Budget(time_factor=options.time_factor), objective=row["objective"])
        parts[row["set"]].append(result.lower_bound / value if value else 1 + result.lower_bound)
        proven[row["set"]] += result.status == "optimal"
    for name, own in parts.items():
        figures = f"median {statistics.median(own):.1%}, least {min(own):.1%}, most {max(own):.1%}"
        print(f"{name:14}bound over the published value: {figures}; {proven[name]} of {len(own)} proven")
    return max(map(max, parts.values())) <= 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    parts = {part: commands.add_parser(part.__name__) for part in (due, sweep, proofs, public)}
    for part, own in parts.items():
        own.set_defaults(part=part)
    for part in (due, public):
        parts[part].add_argument("--time-factor", type=float, default=0.2)
    for name, default in (("--instances", 5000), ("--first-seed", 1000), ("--jobs", 5)):
        parts[sweep].add_argument(name, type=int, default=default)
    parts[proofs].add_argument("--sizes", type=int, nargs="+", default=[8, 10, 12, 14, 16])
    parts[public].add_argument("folder", type=Path)
    options = parser.parse_args()
    warnings.filterwarnings("ignore", ".*too large for the search")
    met = options.part(options)
    print(f"Targets: {'met' if met else 'MISSED'}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
