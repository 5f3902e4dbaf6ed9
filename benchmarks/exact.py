"""Times `exact` on every shop of the standard and hard kinds, at 20 and 22 jobs.

Every instance must be solved, tie-breaks included, and those of 20 jobs within 2 CPU seconds.
Then `auto` gets copies of a few types of job, and must prove up to 60 jobs of up to 4 types within 5 CPU seconds.
Last, `exact` gets 8,000 jobs of two types and half a second, and may overrun that by a tenth.
"""

import sys

import numpy as np

from fdafsp_cli.model.generator import generate, generate_suite
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.planning.main import solve
from fdafsp_cli.search.budget import Budget

SEED = 2
LIMITS = {20: 2.0, 22: 20.0}  # CPU seconds, by jobs
ORDERS, ORDER_LIMIT, MOST_TYPES = 30, 5.0, 4
SHORT_LIMIT, MOST_OVERRUN = 0.5, 0.1


def repeated(types: int, seed: int) -> Instance:
    """An order of 25 to 60 jobs, every other one of 60, in a shop of a random size."""
    rng = np.random.default_rng([types, seed])
    factories, machines, jobs = (int(rng.integers(*span)) for span in ((2, 21), (1, 13), (25, 61)))
    kinds, picks = generate(1, types, machines, seed), rng.integers(0, types, 60 if seed % 2 else jobs)
    return Instance(f"{factories}x{len(picks)}x{machines}", factories, kinds.setup[picks], kinds.time[picks])


def misses_repeated_jobs() -> bool:
    missed = False
    for types in range(2, 8):
        orders = [repeated(types, seed) for seed in range(100, 100 + ORDERS)]
        results = [solve(order, "auto", Budget(time_limit=ORDER_LIMIT)) for order in orders]
        proven, seconds = sum(each.status == "optimal" for each in results), [each.cpu_seconds for each in results]
        figures = f"{np.mean(seconds):9.3f}{max(seconds):9.3f}  {orders[np.argmax(seconds)].name}"
        print(f"{f'{types} types':15}{f'{proven}/{ORDERS}':>9}{figures}", flush=True)
        missed |= types <= MOST_TYPES and proven < ORDERS
    return missed


def overruns() -> bool:
    seconds = []
    for factories, machines, first in ((2, 4, 4000), (3, 1, 4000), (13, 3, 4000), (1500, 3, 4000), (3, 4, 7990)):
        kinds, picks = generate(1, 2, machines, SEED), np.repeat([0, 1], [first, 8000 - first])
        instance = Instance("two types", factories, kinds.setup[picks], kinds.time[picks])
        seconds.append(solve(instance, "exact", Budget(time_limit=SHORT_LIMIT)).cpu_seconds)
    print(f"8,000 jobs of two types: at most {max(seconds):.3f} s for a limit of {SHORT_LIMIT} s")
    return max(seconds) > SHORT_LIMIT * (1 + MOST_OVERRUN)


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
    return int(misses_repeated_jobs() | overruns() | missed)


if __name__ == "__main__":
    sys.exit(main())
