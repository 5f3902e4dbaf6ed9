"""Runs `fdafsp plan` on 5,000 orders and 20 machines, with its page and workbook, and on a half and a quarter of them.

The targets: under 10 s on top of the search, under 500 MB, and growth no faster than the rows. Every order visits
every machine, and times are uncertain unless --crisp is given. The search is cut short, and its time is taken off.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path

import numpy as np

MOST_SECONDS, MOST_MEGABYTES = 10, 500
MOST_GROWTH = 1.15  # of the time for each row, from a quarter of the orders to all; the rest is noise
PRODUCTS, FACTORIES = 50, "North,South,East,West"
START = date(2027, 1, 4)


def write(path: Path, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_week(folder: Path, orders: int, machines: int, crisp: bool) -> None:
    rng, names = np.random.default_rng(1), [*(f"Machine {number}" for number in range(1, machines)), "assembly"]
    spread = (1, 1, 1) if crisp else (0.9, 1, 1.3)
    routing = [
        [f"P{product}", name, rng.integers(1, 10), *(rng.integers(1, 5) * np.array(spread)).round(1)]
        for product in range(PRODUCTS)
        for name in names
    ]
    times = [f"time {part} (min)" for part in ("low", "likely", "high")]
    write(folder / "routing.csv", [["product", "machine", "setup (min)", *times], *routing])
    due = (START + timedelta(int(day)) for day in rng.integers(0, orders // 50 + 2, orders))
    rows = (
        [f"WO-{order}", f"P{rng.integers(PRODUCTS)}", rng.integers(1, 20), day, f"Customer {order % 90}"]
        for order, day in enumerate(due)
    )
    write(folder / "orders.csv", [["job", "product", "quantity", "due", "customer"], *rows])


def measure(orders: int, machines: int, crisp: bool) -> tuple[float, float, float]:
    """Wall and CPU seconds beside the search, and megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        write_week(Path(folder), orders, machines, crisp)
        options = f"--with orders.csv --factories {FACTORIES} --start {START} --time-limit 0.5 --workers 1".split()
        command = [sys.executable, "-m", "fdafsp_cli", "plan", "routing.csv", *options, "--json"]
        began = time.perf_counter()
        with Path(folder, "result.json").open("w+", encoding="utf-8") as result:
            process = subprocess.Popen(
                [*command, "--hours", "Mon-Fri 06:00-22:00"], cwd=folder, stdout=result, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
            if status or not all(Path(folder, f"routing-plan.{kind}").exists() for kind in ("html", "xlsx")):
                sys.exit(f"{' '.join(command)} failed")
            result.seek(0)
            search = json.load(result)["cpu_seconds"]
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return seconds - search, usage.ru_utime + usage.ru_stime - search, megabytes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=5000)
    parser.add_argument("--machines", type=int, default=20, help="assembly included")
    parser.add_argument("--crisp", action="store_true", help="one time for each operation, not three")
    options = parser.parse_args()
    measure(100, options.machines, options.crisp)  # fills the compile cache
    cpu = []
    for orders in (options.orders // 4, options.orders // 2, options.orders):
        seconds, cpu_seconds, megabytes = measure(orders, options.machines, options.crisp)
        cpu.append(cpu_seconds)
        print(f"{orders:>7,} orders{seconds:>7.1f} s{cpu_seconds:>7.1f} s CPU{megabytes:>6.0f} MB")
    growth = cpu[-1] / cpu[0] / 4
    print(f"Four times the orders take {4 * growth:.1f} times the CPU time")
    met = seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES and growth < MOST_GROWTH
    print("Met." if met else "MISSED.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
