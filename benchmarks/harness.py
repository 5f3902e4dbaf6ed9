"""Measures what `fdafsp bench` adds to its runs, and what a second worker gains. It needs two idle cores.

The targets: under 3% on runs of 0.5 s, and at least 1.8 times the runs per minute. Rates are taken between the
first and the last row, so they leave out the start-up and the final tables, whose fixed cost is shown beside them.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

MOST_OVERHEAD = 0.03
LEAST_SPEED_UP = 1.8
_POLL_SECONDS = 0.01


class Timing(NamedTuple):
    each: float  # wall seconds per run, once all workers are under way
    fixed: float  # the rest of the command's time


def measure(instance: str, seconds: float, runs: int, workers: int) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        options = f"--algos eabc --time-limit {seconds} --runs {runs} --workers {workers}".split()
        command = [sys.executable, "-m", "fdafsp_cli", "bench", instance, *options, "--out", folder]
        path, began = Path(folder, "runs.csv"), time.perf_counter()
        arrivals: list[float] = []
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as bench:
            while bench.poll() is None:
                time.sleep(_POLL_SECONDS)
                count = path.read_bytes().count(b"\n") - 1 if path.exists() else 0
                arrivals += [time.perf_counter()] * (count - len(arrivals))
            if bench.returncode:
                sys.exit(bench.communicate()[1])
        total = time.perf_counter() - began
    first, last = sum(arrivals[:workers]), sum(arrivals[-workers:])
    each = (last - first) / workers / max(1, runs - workers)
    return Timing(each, total - runs * each)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="6x500x8", help="the largest has the dearest re-check")
    parser.add_argument("--runs", type=int, default=24, help="for each worker")
    parser.add_argument("--seconds", type=float, default=0.5, help="of each run")
    options = parser.parse_args()
    measure(options.instance, 0.01, 1, 1)  # fills the compile cache
    one, two = (measure(options.instance, options.seconds, options.runs * count, count) for count in (1, 2))
    for name, timing in (("One worker", one), ("Two workers", two)):
        print(f"{name}: {60 / timing.each:.1f} runs a minute, and {timing.fixed:.1f} s to start and to end")
    overhead, speed_up = one.each / options.seconds - 1, one.each / two.each
    print(f"The harness adds {overhead:.2%} to runs of {options.seconds:g} s; the target is under {MOST_OVERHEAD:.0%}")
    print(f"Two workers give {speed_up:.2f} times the runs of one; the target is at least {LEAST_SPEED_UP}")
    met = overhead < MOST_OVERHEAD and speed_up >= LEAST_SPEED_UP
    print("Met." if met else "MISSED.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
