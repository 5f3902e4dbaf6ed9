"""Rebuilds instances/best-known.csv with `auto`, under the rank rule.

Each suite is solved for the objective that it is made for; the rows of suites that are not named stay as they are.
Every bound is proven anew. The schedule in the file, or the best in results/SUITE, is kept if it beats the new one.
"""

import argparse
import csv
import io
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from checkouts import HERE

from fdafsp_cli import Budget, objective_value, read_instance, read_runs, solve
from fdafsp_cli.analysis.description import read_description
from fdafsp_cli.formats.output import write_atomic
from fdafsp_cli.formats.runs.best_known import BEST_KNOWN
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import parse_schedule_text, schedule_text
from fdafsp_cli.resources import INSTANCES, SUITES


def best_row(seconds: float, seed: int, kept: dict[str, list[str]], objective: Objective, path: Path) -> dict[str, Any]:
    instance = read_instance(path)
    fingerprint = instance.fingerprint_for(objective)
    result = solve(instance, "auto", Budget(time_limit=seconds), seed, objective=objective)
    schedules = [result.schedule, *map(parse_schedule_text, kept.get(fingerprint, []))]
    schedule = min(schedules, key=lambda candidate: objective_value(instance, candidate, objective))
    end = objective_value(instance, schedule, objective)
    if end.expected < result.lower_bound:
        raise RuntimeError(f"{instance.name}: the bound {result.lower_bound} is above the known value {end}")
    return {
        "instance": instance.name,
        "hash": fingerprint,
        "objective": objective,
        "max_rule": "rank",
        "lower_bound": result.lower_bound,
        "expected": end.expected,
        "proven": "yes" if end.expected == result.lower_bound else "no",
        **dict(zip(("low", "likely", "high"), end, strict=True)),
        "schedule": schedule_text(schedule),
    }


def published(suite: str) -> dict[str, str]:
    """Each instance's best schedule in the suite's published experiment, by hash."""
    if not (folder := HERE / "results" / suite).is_dir():
        return {}
    runs, hashes = read_runs(folder).sort_values("expected", ascending=False), read_description(folder).hashes
    return dict(zip(runs.instance.map(hashes), runs.schedule, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=list(SUITES))
    parser.add_argument("--time-limit", type=float, default=20, help="CPU seconds per instance; a proof ends a run")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    old = list(csv.DictReader(BEST_KNOWN.read_text().splitlines() if BEST_KNOWN.exists() else []))
    kept, rows = {row["hash"]: [row["schedule"]] for row in old}, {row["instance"]: row for row in old}
    for suite in options.suites:
        for fingerprint, schedule in published(suite).items():
            kept.setdefault(fingerprint, []).append(schedule)
    with ProcessPoolExecutor(options.workers) as pool:
        find = partial(best_row, options.time_limit, options.seed, kept)
        pending = {
            suite: pool.map(partial(find, Objective(SUITES[suite])), sorted((INSTANCES / suite).glob("*.txt")))
            for suite in options.suites
        }
        for suite, results in pending.items():
            found = list(results)
            proven = sum(row["proven"] == "yes" for row in found)
            gap = statistics.mean(1 - row["lower_bound"] / row["expected"] if row["expected"] else 0 for row in found)
            print(
                f"{suite}: {proven} of {len(found)} proven, the bound is {gap:.4%} under the best on average",
                flush=True,
            )
            rows |= {row["instance"]: row for row in found}
    text = io.StringIO()
    writer = csv.DictWriter(text, list(found[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows.values())
    write_atomic(BEST_KNOWN, text.getvalue())


if __name__ == "__main__":
    main()
