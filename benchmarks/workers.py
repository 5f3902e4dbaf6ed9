"""What a second worker gains in `solve`. It needs two idle cores.

The target: at least 1.6 times the evaluations in a second of wall time.
"""

import argparse
import sys
import time
from typing import Any

from fdafsp_cli import Budget, Instance, generate, solve

LEAST_SPEED_UP = 1.6
PAIRS = 5  # of runs, of which the median counts: a core's speed varies from second to second
CASES: dict[str, tuple[Instance, dict[str, Any]]] = {
    "makespan": (generate(20, 200, 12, hard=True), {}),
    "tardiness": (generate(4, 100, 8, due=40), {"objective": "tardiness"}),
    "changeovers": (generate(4, 100, 4, changeover=100, families=20), {}),
    "confidence": (generate(4, 100, 8, due=40), {"objective": "tardiness", "confidence": 0.9}),
    "5,000 jobs": (generate(4, 5000, 10, due=40), {"objective": "tardiness"}),
}


def rate(instance: Instance, arguments: dict[str, Any], seconds: float, workers: int) -> float:
    """Evaluations in a second of wall time, between the first and the last report of progress."""
    seen: list[tuple[float, int]] = []
    solve(
        instance,
        "auto",
        Budget(time_limit=seconds),
        workers=workers,
        on_progress=lambda progress: seen.append((time.perf_counter(), progress.evaluations)),
        **arguments,
    )
    (began, first), (ended, last) = seen[0], seen[-1]
    return (last - first) / (ended - began)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="CPU seconds of each worker")
    seconds, gains = parser.parse_args().seconds, []
    print(f"{'Evaluations a second':<22}{'one worker':>14}{'two workers':>14}")
    for name, case in CASES.items():
        rate(*case, seconds, 1)  # compiles all that a run of this length needs
        pairs = [[rate(*case, seconds, workers) for workers in (1, 2)] for _ in range(PAIRS)]
        one, two = sorted(pairs, key=lambda pair: pair[1] / pair[0])[PAIRS // 2]
        gains.append(two / one)
        print(f"{name:<22}{one:>14,.0f}{two:>14,.0f}{gains[-1]:>8.2f} times", flush=True)
    met = min(gains) >= LEAST_SPEED_UP
    print(f"The least gain is {min(gains):.2f}; target {LEAST_SPEED_UP}: {'met' if met else 'MISSED'}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
