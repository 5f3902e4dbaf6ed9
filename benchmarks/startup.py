"""Wall time of `--help`, what a warm `solve` adds to its search, and what the first ever run adds to that.

With --against, also the whole first `solve` beside another checkout's. The target is two thirds of release 0.1.0's.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from checkouts import HERE, checkout, inside

MOST_HELP, MOST_WARM, MOST_FIRST = 0.3, 1.5, 10
MOST_RATIO = 2 / 3
_WARM_RUNS = 3


def timed(folder: Path, cache: str, *arguments: str) -> tuple[float, str]:
    command, start = [sys.executable, "-m", "fdafsp_cli", *arguments], time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=True, **inside(folder, FDAFSP_CACHE_DIR=cache))
    return time.perf_counter() - start, done.stdout


def overheads(folder: Path, instance: str, algorithm: str, runs: int) -> list[float]:
    """Of runs from an empty cache on, less the time searched rather than the budget, which a proof can cut short."""
    budget = () if algorithm == "auto" else ("--time-limit", "0.5")  # what auto compiles depends on its budget
    arguments = "solve", instance, "--algo", algorithm, *budget, "--json"
    with tempfile.TemporaryDirectory() as cache:
        timings = [timed(folder, cache, *arguments) for _ in range(runs)]
    return [seconds - json.loads(output)["cpu_seconds"] for seconds, output in timings]


def report(what: str, value: float, most: float, unit: str = " s") -> bool:
    verdict = "met" if value <= most else "MISSED"
    print(f"{what:<48}{value:6.2f}{unit:<2}   target of {most:.2g}{unit}: {verdict}", flush=True)
    return value <= most


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algos", default="eabc,auto")
    parser.add_argument("--instance", default="6x100x8", help="a shipped one, or a full path")
    parser.add_argument("--against", type=checkout, metavar="FOLDER", help="another checkout")
    options = parser.parse_args()
    met = [report("--help", statistics.median(timed(HERE, "", "--help")[0] for _ in range(5)), MOST_HELP)]
    for algorithm in options.algos.split(","):
        first, *later = overheads(HERE, options.instance, algorithm, 1 + _WARM_RUNS)
        warm = statistics.median(later)
        met.append(report(f"{algorithm}: a warm run adds", warm, MOST_WARM))
        met.append(report(f"{algorithm}: the first run adds", first - warm, MOST_FIRST))
        if options.against:
            (other,) = overheads(options.against, options.instance, algorithm, 1)
            what = f"{algorithm}: the first run, {first:.1f} s against {other:.1f} s"
            met.append(report(what, first / other, MOST_RATIO, unit=""))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
