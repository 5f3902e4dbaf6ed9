"""EABC's evaluations per CPU second beside those of yardstick.cpp. The target is 3 times as many. Needs g++.

With --against, instead the speed of the six and auto beside another checkout's. The target is to lose 5% at most.
Beside release 0.1.0, this checkout takes that release's parameter values, so that both make the same runs.
With --sums too, the moves a second of auto on due dates. The target is twice those of release 0.2.0.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from checkouts import HERE, checkout, inside

from fdafsp_cli import Budget, read_instance, solve
from fdafsp_cli.catalogue.built_in import FIRST_RELEASE, FIRST_VALUES, GROUPS
from fdafsp_cli.formats.plans.instances import find_instances

SIZES = ("6x20x8", "5x50x4", "3x100x4", "6x100x8", "6x500x8")
DUE_SIZES = ("due40-3x50x6", "due60-6x50x4", "due40-4x100x8", "due80-4x100x8", "due60-6x200x4")
LEAST_RATIO = 3
LEAST_KEPT, LEAST_GAIN = 0.95, 2

# Each checkout stays loaded in a process of its own, so that their runs can take turns within a fraction of a second.
_SERVER = """
import json, sys
from fdafsp_cli import Budget, __version__, read_instance, solve
print(json.dumps(__version__), flush=True)
for file, algorithm, evaluations, seed, options in map(json.loads, sys.stdin):
    result = solve(read_instance(file), algorithm, Budget(max_evaluations=evaluations), seed, **options)
    print(json.dumps([result.evaluations / result.cpu_seconds, result.schedule]), flush=True)
"""


def rates(yardstick: Path, file: Path, seconds: float, seed: int) -> tuple[float, float]:
    """One after the other, so that both meet the same load on the machine."""
    ours = solve(read_instance(file), "eabc", Budget(time_limit=seconds), seed)
    theirs = json.loads(subprocess.check_output([yardstick, file, str(seconds)]))
    return ours.evaluations / ours.cpu_seconds, theirs["evaluations"] / theirs["cpu_seconds"]


def beside_yardstick(seconds: float, runs: int) -> bool:
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        yardstick, source = Path(folder, "yardstick"), Path(__file__).with_name("yardstick.cpp")
        subprocess.run(["g++", "-std=c++17", "-O3", "-march=native", source, "-o", yardstick], check=True)
        print(f"{'Evaluations/s':<14}{'EABC':>12}{'C++':>12}{'Ratio':>8}")
        for file in find_instances(SIZES):
            pairs = [rates(yardstick, file, seconds, seed + 1) for seed in range(runs)]
            ours, theirs = map(statistics.median, zip(*pairs, strict=True))
            ratios.append(ours / theirs)
            print(f"{file.stem:<14}{ours:>12,.0f}{theirs:>12,.0f}{ratios[-1]:>8.1f}", flush=True)
    mean = statistics.geometric_mean(ratios)
    print(f"Geometric mean {mean:.1f}. Target of {LEAST_RATIO}: {'met' if mean >= LEAST_RATIO else 'MISSED'}")
    return mean >= LEAST_RATIO


def hear(server: Any) -> Any:
    return json.loads(server.stdout.readline())


def ask(server: Any, *request: object) -> Any:
    print(json.dumps(request), file=server.stdin, flush=True)
    return hear(server)


def beside_checkout(other: Path, algorithms: list[str], evaluations: int, runs: int, sums: bool) -> bool:
    """Both make the same seeded runs. A figure is this checkout's rate over the other's, as a median of the pairs."""
    command, pipe, means = [sys.executable, "-c", _SERVER], subprocess.PIPE, []
    sizes, least, goal = (DUE_SIZES, LEAST_GAIN, {"objective": "tardiness"}) if sums else (SIZES, LEAST_KEPT, {})
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, **inside(HERE)) as ours,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, **inside(other)) as theirs,
    ):
        values = FIRST_VALUES if hear(ours) != hear(theirs) == FIRST_RELEASE else {}
        print(f"{'':<10}{''.join(f'{size:>15}' for size in sizes)}{'Mean':>15}   Same schedules")
        for algorithm in algorithms:
            ratios, same = [], []
            for file in find_instances(sizes):
                requests = [(str(file.resolve()), algorithm, evaluations, seed + 1) for seed in range(runs)]
                own = goal | {"parameters": values.get(algorithm)}
                pairs = [(ask(ours, *each, own), ask(theirs, *each, goal)) for each in requests]
                ratios.append(statistics.median(new[0] / old[0] for new, old in pairs))
                same += [new[1] == old[1] for new, old in pairs]
            means.append(statistics.geometric_mean(ratios))
            figures = "".join(f"{ratio:15.2f}" for ratio in (*ratios, means[-1]))
            print(f"{algorithm:<10}{figures}   {sum(same)} of {len(same)}", flush=True)
    met = min(means) >= least
    print(f"The lowest mean is {min(means):.2f}. Target of {least}: {'met' if met else 'MISSED'}")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="CPU seconds per run beside C++")
    parser.add_argument("--runs", type=int, default=3, help="runs per size, of which the median counts")
    parser.add_argument("--against", type=checkout, metavar="FOLDER", help="another checkout")
    parser.add_argument("--algos", default=",".join((*GROUPS["paper"], "auto")), help="to compare with it")
    parser.add_argument("--evaluations", type=int, default=3_000_000, help="per run beside it")
    parser.add_argument("--sums", action="store_true", help="beside it, auto alone on due dates")
    options = parser.parse_args()
    if options.against:
        algorithms = ["auto"] if options.sums else options.algos.split(",")
        return int(not beside_checkout(options.against, algorithms, options.evaluations, options.runs, options.sums))
    return int(not beside_yardstick(options.seconds, options.runs))


if __name__ == "__main__":
    sys.exit(main())
