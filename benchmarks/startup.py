"""Wall time of `--help`, what a warm `solve` adds to its search, and what the first ever run adds to that."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

MOST_HELP, MOST_WARM, MOST_FIRST = 0.3, 1.5, 25


def timed(cache: str, *arguments: str) -> tuple[float, str]:
    command, environment = [sys.executable, "-m", "fdafsp_cli", *arguments], os.environ | {"FDAFSP_CACHE_DIR": cache}
    start = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def overhead(cache: str, instance: str, algorithm: str) -> float:
    """Less the time searched rather than the budget, since a proof can end a search early."""
    seconds, output = timed(cache, "solve", instance, "--algo", algorithm, "--time-limit", "0.5", "--json")
    return seconds - json.loads(output)["cpu_seconds"]


def report(what: str, seconds: float, most: float) -> bool:
    print(f"{what:<28}{seconds:6.2f} s   target of {most} s: {'met' if seconds <= most else 'MISSED'}", flush=True)
    return seconds <= most


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algos", default="eabc,auto")
    parser.add_argument("--instance", default="6x100x8")
    options = parser.parse_args()
    met = [report("--help", statistics.median(timed("", "--help")[0] for _ in range(5)), MOST_HELP)]
    for algorithm in options.algos.split(","):
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (overhead(cache, options.instance, algorithm) for _ in range(4))
        warm = statistics.median(later)
        met.append(report(f"{algorithm}: a warm run adds", warm, MOST_WARM))
        met.append(report(f"{algorithm}: the first run adds", first - warm, MOST_FIRST))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
