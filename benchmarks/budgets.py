"""Runs every algorithm for 2 CPU seconds on 6x500x8.

Each must keep the limit within 2% or 10 ms, unless it ends early with a proof, and come within 2% of the best known.
"""

import sys

from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.formats.plans.instances import find_instances, read_instance
from fdafsp_cli.formats.runs.best_known import BEST_KNOWN, read_best_known
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.planning.main import solve
from fdafsp_cli.search.budget import Budget

INSTANCE, SECONDS, MOST_GAP = "6x500x8", 2.0, 0.02
TOLERANCE = max(0.02 * SECONDS, 0.010)


def main() -> int:
    instance = read_instance(find_instances([INSTANCE])[0])
    known = read_best_known().get((instance.fingerprint, MaxRule.RANK))
    if known is None:
        print(f"{BEST_KNOWN} has no value for {INSTANCE}", file=sys.stderr)
        return 2
    print(f"{INSTANCE}, {SECONDS:g} CPU s, best known {known.expected}")
    print(f"{'algorithm':10}{'CPU s':>8}{'expected':>10}{'above':>8}{'evaluations':>14}  targets")
    missed = False
    for name in GROUPS["all"]:
        result = solve(instance, name, Budget(time_limit=SECONDS))
        over, gap = result.cpu_seconds - SECONDS, result.expected / known.expected - 1
        met = over <= TOLERANCE and (over >= -TOLERANCE or result.status == "optimal") and gap <= MOST_GAP
        missed |= not met
        figures = f"{result.cpu_seconds:8.4f}{result.expected:10.2f}{gap:8.2%}{result.evaluations:14,}"
        print(f"{name:10}{figures}  {'met' if met else 'MISSED'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
