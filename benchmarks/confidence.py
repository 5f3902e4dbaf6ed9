"""`solve --confidence 0.9` beside plain `auto` under both max rules, where some jobs are much less sure than others.

Targets: a 90th percentile at least 2% below plain auto's on average, never over 0.1% above the componentwise rule's,
and under 500 MB at 500 jobs.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from fdafsp_cli import Budget, Instance, generate, solve
from fdafsp_cli.formats.plans.text import instance_text
from fdafsp_cli.model.risk import simulate

LEAST_GAIN, MOST_LOSS, MOST_MEGABYTES = 0.02, 0.001, 500
OVERRUNS = 0.1, 0.1, 0.3, 1.0  # of a job's high work times over its likely ones
SHOPS = (  # factories, jobs, machines, hard
    (2, 20, 2, False),
    (3, 20, 4, False),
    (6, 20, 8, False),
    (4, 30, 6, False),
    (6, 40, 8, True),
    (3, 50, 4, False),
    (6, 50, 8, False),
    (5, 60, 6, True),
    (10, 80, 4, True),
    (2, 100, 6, False),
    (4, 100, 2, False),
    (6, 100, 8, False),
)
JUDGING_SAMPLES, JUDGING_SEED = 100_000, 2024


def mixed(factories: int, jobs: int, machines: int, hard: bool, seed: int) -> Instance:
    instance = generate(factories, jobs, machines, seed, hard=hard)
    time = instance.time.copy()
    overrun = np.random.default_rng([seed, factories, jobs, machines]).choice(OVERRUNS, (jobs, 1))
    time[..., 2] = np.rint(time[..., 1] * (1 + overrun))
    return replace(instance, time=time)


def peak_megabytes(instance: Instance, seconds: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "mixed.txt")
        file.write_text(instance_text(instance))
        command = [
            sys.executable,
            "-m",
            "fdafsp_cli",
            "solve",
            str(file),
            "--confidence=0.9",
            f"--time-limit={seconds}",
        ]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="CPU seconds per run")
    parser.add_argument("--seed", type=int, default=1, help="of the instances; tune on another")
    options = parser.parse_args()
    budget, gains, losses = Budget(time_limit=options.seconds), [], []
    print(f"{'Instance':<18}{'auto':>10}{'componentwise':>15}{'confidence':>12}{'below auto':>12}{'below comp.':>13}")
    for shop in SHOPS:
        instance = mixed(*shop, options.seed)
        results = (
            solve(instance, "auto", budget),
            solve(instance, "auto", budget, max_rule="componentwise"),
            solve(instance, budget=budget, confidence=0.9),
        )
        plain, componentwise, own = (
            simulate(instance, result.schedule, JUDGING_SAMPLES, JUDGING_SEED).value.percentile(90)
            for result in results
        )
        gains.append(1 - own / plain)
        losses.append(own / componentwise - 1)
        figures = f"{plain:>10.1f}{componentwise:>15.1f}{own:>12.1f}{gains[-1]:>12.2%}{-losses[-1]:>13.2%}"
        print(f"{instance.name:<18}{figures}", flush=True)
    megabytes = peak_megabytes(mixed(6, 500, 8, False, options.seed), 5 * options.seconds)
    verdicts = {
        f"Mean gain over auto {np.mean(gains):.2%}; target {LEAST_GAIN:.0%}": np.mean(gains) >= LEAST_GAIN,
        f"Worst against componentwise {max(losses):+.2%}; target {MOST_LOSS:+.1%}": max(losses) <= MOST_LOSS,
        f"Peak memory at 500 jobs {megabytes:.0f} MB; target {MOST_MEGABYTES} MB": megabytes < MOST_MEGABYTES,
    }
    for words, met in verdicts.items():
        print(f"{words}: {'met' if met else 'MISSED'}")
    return 0 if all(verdicts.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
