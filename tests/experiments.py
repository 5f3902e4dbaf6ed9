"""Made-up experiments, for testing their analysis."""

import csv
import json

import numpy as np

COLUMNS = ["instance", "algorithm", "run", "low", "likely", "high"]


def write_runs(folder, rows, extra_columns=()):
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "runs.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[*COLUMNS, *extra_columns], *rows])
    return folder


def crisp_rows(makespans):
    """One run of each algorithm on each instance, from {algorithm: [makespan per instance]}."""
    return [
        [f"i{place}", algorithm, 1, value, value, value]
        for algorithm, values in makespans.items()
        for place, value in enumerate(values, 1)
    ]


def random_rows(algorithms=("eabc", "vns", "cma"), instances=15, runs=4):
    rng = np.random.default_rng(7)
    return [
        [f"2x{20 + 30 * (place % 2)}x{place}", algorithm, run, *sorted(100 * place + 2 * lag + rng.integers(0, 30, 3))]
        for place in range(1, instances + 1)
        for lag, algorithm in enumerate(algorithms)
        for run in range(1, runs + 1)
    ]


def describe(folder, hashes=None, algorithms=(), runs=1, max_rule="rank", **entries):
    record = {
        "format": 1,
        "kind": "bench",
        "settings": {"seed": 1, "runs": runs, "max_rule": max_rule, "budget": {"time_factor": 0.2}},
        "algorithms": {name: {"parameters": {}} for name in algorithms},
        "instances": {
            name: {"hash": digest, "jobs": 20, "machines": 2, "factories": 2} for name, digest in (hashes or {}).items()
        },
    }
    (folder / "experiment.json").write_text(json.dumps(record | entries))
    return folder
