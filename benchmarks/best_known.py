"""Rebuilds instances/best-known.csv with `auto`, under the rank rule.

Every bound is proven anew. A schedule that is already in the file stays only if it is better than the new one.
"""

import argparse
import csv
import io
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from fdafsp_cli import Budget, makespan, read_instance, solve
from fdafsp_cli.formats.best_known import BEST_KNOWN
from fdafsp_cli.formats.output import write_atomic
from fdafsp_cli.model.schedule import parse_schedule_text, schedule_text
from fdafsp_cli.resources import INSTANCES, SUITES


def best_row(seconds: float, seed: int, kept: dict[str, str], path: Path) -> dict[str, Any]:
    instance = read_instance(path)
    result = solve(instance, "auto", Budget(time_limit=seconds), seed)
    schedules = [result.schedule]
    if instance.fingerprint in kept:
        schedules.append(parse_schedule_text(kept[instance.fingerprint]))
    schedule = min(schedules, key=lambda candidate: makespan(instance, candidate))
    end = makespan(instance, schedule)
    if end.expected < result.lower_bound:
        raise RuntimeError(f"{instance.name}: the bound {result.lower_bound} is above the known makespan {end}")
    return {
        "instance": instance.name,
        "hash": instance.fingerprint,
        "max_rule": "rank",
        "lower_bound": result.lower_bound,
        "expected": end.expected,
        "proven": "yes" if end.expected == result.lower_bound else "no",
        **dict(zip(("low", "likely", "high"), end, strict=True)),
        "schedule": schedule_text(schedule),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=20, help="CPU seconds per instance; a proof ends a run")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    old = BEST_KNOWN.read_text().splitlines() if BEST_KNOWN.exists() else []
    kept = {row["hash"]: row["schedule"] for row in csv.DictReader(old)}

    rows = []
    with ProcessPoolExecutor(options.workers) as pool:
        find = partial(best_row, options.time_limit, options.seed, kept)
        pending = {suite: pool.map(find, sorted((INSTANCES / suite).glob("*.txt"))) for suite in SUITES}
        for suite, results in pending.items():
            found = list(results)
            proven = sum(row["proven"] == "yes" for row in found)
            gap = statistics.mean(row["expected"] / row["lower_bound"] - 1 for row in found)
            print(f"{suite}: {proven} of {len(found)} proven, mean gap between bound and best {gap:.4%}", flush=True)
            rows += found
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_atomic(BEST_KNOWN, text.getvalue())


if __name__ == "__main__":
    main()
