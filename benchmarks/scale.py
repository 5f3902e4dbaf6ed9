"""Peak memory of `solve` on large instances (target: 500 MB), and an evaluation's time against jobs x machines."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from fdafsp_cli import Budget, generate, solve
from fdafsp_cli.formats.plans.text import instance_text

MOST_MEGABYTES = 500
SIZES = ((250, 8), (1000, 8), (1000, 20), (5000, 8), (5000, 20), (5000, 40))  # jobs and machines, in 20 factories


def peak_megabytes(file: Path, algorithm: str, objective: str, seconds: float) -> float:
    command = [sys.executable, "-m", "fdafsp_cli", "solve", str(file), f"--algo={algorithm}", f"--time-limit={seconds}"]
    command.append(f"--objective={objective}")
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algos", default="eabc,auto", help="whose memory is measured")
    parser.add_argument("--seconds", type=float, default=2, help="CPU seconds per run")
    options = parser.parse_args()
    small = True
    for instance, objective in (
        (generate(20, 5000, 20), "makespan"),
        (generate(20, 5000, 20, due=40), "tardiness"),
        (generate(10, 2000, 20, uneven=True), "makespan"),
        (generate(10, 2000, 20, uneven=True, due=40), "tardiness"),
        (generate(4, 2000, 10, changeover=50, families=50), "makespan"),
        (
            generate(4, 2000, 10, changeover=50, families=50, release=True, started=True, uneven=True, due=40),
            "tardiness",
        ),
    ):
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "large.txt")).write_text(instance_text(instance))
            peaks = {name: peak_megabytes(file, name, objective, options.seconds) for name in options.algos.split(",")}
        small &= max(peaks.values()) < MOST_MEGABYTES
        print(f"Peak memory on {instance.name}:", ", ".join(f"{name} {peak:.0f} MB" for name, peak in peaks.items()))
    print(f"Target of {MOST_MEGABYTES} MB: {'met' if small else 'MISSED'}\n")

    print(f"{'EABC':<12}{'ns per evaluation':>20}{'per job and machine':>22}")
    times = []
    for jobs, machines in SIZES:
        instance = generate(20, jobs, machines)
        result = solve(instance, "eabc", Budget(time_limit=options.seconds))
        times.append(1e9 * result.cpu_seconds / result.evaluations)
        print(f"{instance.size:<12}{times[-1]:>20,.0f}{times[-1] / (jobs * machines):>22.3f}", flush=True)
    exponent = np.polyfit(np.log(np.prod(SIZES, axis=1)), np.log(times), 1)[0]
    print(f"Time grows as (n x m)^{exponent:.2f}. Target of at most 1: {'met' if exponent <= 1 else 'MISSED'}")
    return 0 if small and exponent <= 1 else 1


if __name__ == "__main__":
    sys.exit(main())
