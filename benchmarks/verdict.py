"""How far EABC's rank depends on how the paper is read: percent above the best found, on twelve fresh instances.

No choice or parameter was tuned on their seed. The contenders take turns, so that all meet the same load.
"""

import argparse
import sys
from typing import Any

import numpy as np

from fdafsp_cli import Budget, solve
from fdafsp_cli.catalogue.built_in import FIRST_VALUES, GROUPS
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.model.generator import generate, parse_name
from fdafsp_cli.resources import CONFIGS

STANDARD = ("3x20x8", "6x20x8", "2x50x6", "4x50x6", "6x50x4", "3x100x4", "5x100x8", "4x200x6")
HARD = ("hard-8x40x8", "hard-5x60x12", "hard-10x80x4", "hard-10x120x6")
FIRST = FIRST_VALUES["eabc"]
CONTENDERS: dict[str, tuple[str, dict[str, Any]]] = {
    "eabc, as in release 0.1.0": ("eabc", FIRST),
    "eabc, only: the newer wins": ("eabc", FIRST | {"newer_wins": True}),
    "eabc, only: from any job": ("eabc", FIRST | {"critical_probability": 0.0}),
    "eabc, both (the default)": ("eabc", {}),
    "eabc, calibrated": ("eabc", read_config(CONFIGS / "eabc-calibrated.toml").parameters["eabc"]),
    **{name: (name, {}) for name in (*GROUPS["paper"][1:], "auto")},
}


def deviations(size: str, seed: int, runs: int, budget: Budget) -> np.ndarray:
    """[run, contender]: percent above the best expected makespan that any of them found."""
    instance = generate(**parse_name(size), seed=seed)
    values = np.array(
        [
            [solve(instance, name, budget, run + 1, parameters=given).expected for name, given in CONTENDERS.values()]
            for run in range(runs)
        ]
    )
    return 100 * (values / values.min() - 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=4, help="of the instances")
    parser.add_argument("--runs", type=int, default=6, help="2 or more; each takes 40 CPU seconds in all")
    parser.add_argument("--time-factor", type=float, default=0.004)
    options = parser.parse_args()
    if options.runs < 2:
        parser.error("a standard error needs 2 runs or more")
    budget = Budget(time_factor=options.time_factor)
    table = np.array([deviations(size, options.seed, options.runs, budget) for size in (*STANDARD, *HARD)])
    means = table.mean(axis=1)
    errors = np.sqrt(table.var(axis=1, ddof=1).sum(axis=0) / options.runs) / len(table)
    columns = means[: len(STANDARD)].mean(axis=0), means[len(STANDARD) :].mean(axis=0), means.mean(axis=0), errors
    print(f"{'':<30}{'Standard':>10}{'Hard':>10}{'All':>10}{'Its error':>10}")
    for label, *figures in zip(CONTENDERS, *columns, strict=True):
        print(f"{label:<30}" + "".join(f"{figure:10.2f}" for figure in figures))
    return 0


if __name__ == "__main__":
    sys.exit(main())
