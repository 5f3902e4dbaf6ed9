"""Times `fdafsp ttest` on 100,000 rows, start-up included. The target is under 8 s."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS = 100_000
TARGET_SECONDS = 8
ALGORITHMS = ["eabc", *(f"rival{number}" for number in range(1, 10))]
HEADER = (
    "instance,algorithm,run,seed,low,likely,high,expected,evaluations,cpu_seconds,status,machine,cpu,trace,schedule"
)


def write_runs(path: Path, instances: int) -> None:
    """Rows as long as those of a real experiment on 200 jobs."""
    rng = np.random.default_rng(1)
    trace = "|".join(["12345.75"] * 12)
    schedule = "|".join(" ".join(map(str, jobs)) for jobs in np.arange(1, 201).reshape(4, -1))
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER.split(","))
        for instance, base in enumerate(rng.integers(500, 15_000, instances)):
            for algorithm in ALGORITHMS:
                for run in range(ROWS // instances // len(ALGORITHMS)):
                    low, likely, high = (np.array([0.9, 1, 1.15]) * base).astype(int) + rng.integers(0, 40, 3)
                    result = [low, likely, high, (low + 2 * likely + high) / 4, 10**6, 1.0, "feasible"]
                    writer.writerow([f"i{instance}", algorithm, run + 1, run, *result, "host", "CPU", trace, schedule])


def main() -> int:
    slowest = 0.0
    for instances in (50, 500, 10_000):
        with tempfile.TemporaryDirectory() as folder:
            write_runs(Path(folder, "runs.csv"), instances)
            command = [sys.executable, "-m", "fdafsp_cli", "ttest", folder, "--json"]
            start, cpu_start = time.perf_counter(), sum(os.times()[2:4])
            output = subprocess.run(command, capture_output=True, check=True).stdout
            seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - cpu_start
        assert [test["instances"] for test in json.loads(output)] == [instances] * 3 * (len(ALGORITHMS) - 1)
        print(f"{ROWS:,} rows on {instances:>6,} instances: {seconds:.2f} s ({cpu:.2f} CPU s)")
        slowest = max(slowest, seconds)
    print(f"Target: under {TARGET_SECONDS} s. {'Met' if slowest < TARGET_SECONDS else 'MISSED'}.")
    return int(slowest >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
