"""Times `exact` on every shop of the standard and hard kinds, at 20 and 22 jobs.

Every instance must be solved, tie-breaks included, and those of 20 jobs within 2 CPU seconds.
"""

import sys

from fdafsp_cli.model.generator import generate, generate_suite
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.solver import solve

SEED = 2
LIMITS = {20: 2.0, 22: 20.0}  # CPU seconds, by jobs


def main() -> int:
    print(f"{'kind':10}{'jobs':>5}{'solved':>9}{'mean s':>9}{'most s':>9}  slowest")
    missed = False
    for kind in ("standard", "hard"):
        shops = sorted({(each.factories, each.machines) for each in generate_suite(kind)})
        for jobs, limit in LIMITS.items():
            seconds, solved = {}, 0
            for factories, machines in shops:
                instance = generate(factories, jobs, machines, SEED, hard=kind == "hard")
                result = solve(instance, "exact", Budget(time_limit=limit))
                seconds[instance.name] = result.cpu_seconds
                solved += result.status == "optimal" and result.cpu_seconds < limit
            missed |= solved < len(shops)
            slowest = max(seconds, key=seconds.__getitem__)
            figures = f"{sum(seconds.values()) / len(shops):9.3f}{seconds[slowest]:9.3f}"
            print(f"{kind:10}{jobs:5}{f'{solved}/{len(shops)}':>9}{figures}  {slowest}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
