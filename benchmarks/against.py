"""Whether `bench --against` is fair: `vns` under another name must not differ from the published `vns`.

It is tried on this machine, and on a simulated one of half its speed, whose CPU clocks run twice as fast. As a
control, the slow machine also runs without the speed factor, where the test should find the difference.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from fdafsp_cli import read_runs

LEVEL = 0.05
SLOW = """
import time
for name in ("thread_time", "process_time"):
    setattr(time, name, lambda clock=getattr(time, name): 2 * clock())
"""


def bench(folder: Path, *arguments: str, slow: bool) -> pd.DataFrame:
    paths = [str(folder.parent / "slow")] * slow + os.environ.get("PYTHONPATH", "").split(os.pathsep)
    command = [sys.executable, "-m", "fdafsp_cli", "bench", *arguments, "--algos", "again", "--out", str(folder)]
    command += ["--config", str(folder.parent / "again.toml")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        sys.exit(done.stderr)
    return read_runs(folder)


def compare(title: str, ours: pd.DataFrame, theirs: pd.DataFrame) -> float:
    """Prints a line, and returns the p of a paired t-test on the instances' mean values."""
    pairs = ours[ours.algorithm == "again"].merge(theirs[theirs.algorithm == "vns"], on=["instance", "run"])
    means = pairs.groupby("instance")[["expected_x", "expected_y"]].mean()
    percent = 100 * (means.expected_x / means.expected_y - 1)
    p = stats.ttest_1samp(percent, 0).pvalue if percent.any() else 1.0
    work = np.median((pairs.evaluations_x / pairs.evaluations_y)[pairs.evaluations_x != pairs.evaluations_y])
    print(f"{title}: {percent.mean():+.4f}% (p = {p:.3f}), with {work:.2f} times the published run's evaluations")
    return float(p)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", help="by default all of the experiment's")
    parser.add_argument("--against", default="hard", help="a published experiment on the makespan")
    parser.add_argument("--runs", default="10")
    parser.add_argument("--workers", default="1")
    options = parser.parse_args()
    shared, fair = ["--runs", options.runs, "--workers", options.workers], True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "again.toml").write_text('[again]\nalgorithm = "vns"\n', encoding="utf-8")
        (folder / "slow").mkdir()
        (folder / "slow" / "sitecustomize.py").write_text(SLOW, encoding="utf-8")
        for title, slow in (("This machine", False), ("Half its speed", True)):
            runs = bench(folder / title, *options.instances, "--against", options.against, *shared, slow=slow)
            record = json.loads((folder / title / "experiment.json").read_bytes())
            fair &= compare(title, runs, runs) > LEVEL
            print(
                "  Speed factor {factor}, quartiles {low} and {high}, {samples} samples".format(
                    **record["against"]["speed"]
                )
            )
        budget = ["--time-factor", str(record["settings"]["budget"]["time_factor"]), "--stop-at-optimum"]
        control = bench(folder / "control", *record["instances"], *budget, *shared, slow=True)
        compare("Half its speed, without the factor", control, runs)
    print("Met." if fair else "MISSED.")
    return int(not fair)


if __name__ == "__main__":
    sys.exit(main())
