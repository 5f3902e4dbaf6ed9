"""EABC's evaluations per CPU second beside those of yardstick.cpp. The target is 3 times as many. Needs g++."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from fdafsp_cli import Budget, read_instance, solve
from fdafsp_cli.formats.instances import find_instances

SIZES = ("6x20x8", "5x50x4", "3x100x4", "6x100x8", "6x500x8")
LEAST_RATIO = 3


def rates(yardstick: Path, file: Path, seconds: float, seed: int) -> tuple[float, float]:
    """One after the other, so that both meet the same load on the machine."""
    ours = solve(read_instance(file), "eabc", Budget(time_limit=seconds), seed)
    theirs = json.loads(subprocess.check_output([yardstick, file, str(seconds)]))
    return ours.evaluations / ours.cpu_seconds, theirs["evaluations"] / theirs["cpu_seconds"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="CPU seconds per run")
    parser.add_argument("--runs", type=int, default=3, help="runs per size, of which the median counts")
    options = parser.parse_args()
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        yardstick, source = Path(folder, "yardstick"), Path(__file__).with_name("yardstick.cpp")
        subprocess.run(["g++", "-std=c++17", "-O3", "-march=native", source, "-o", yardstick], check=True)
        print(f"{'Evaluations/s':<14}{'EABC':>12}{'C++':>12}{'Ratio':>8}")
        for file in find_instances(SIZES):
            pairs = [rates(yardstick, file, options.seconds, seed + 1) for seed in range(options.runs)]
            ours, theirs = map(statistics.median, zip(*pairs, strict=True))
            ratios.append(ours / theirs)
            print(f"{file.stem:<14}{ours:>12,.0f}{theirs:>12,.0f}{ratios[-1]:>8.1f}", flush=True)
    mean = statistics.geometric_mean(ratios)
    print(f"Geometric mean {mean:.1f}. Target of {LEAST_RATIO}: {'met' if mean >= LEAST_RATIO else 'MISSED'}")
    return 0 if mean >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
