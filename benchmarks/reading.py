"""Reads a plan of 100,000 rows as .csv and as .xlsx (target: 10 s and 500 MB), each in a process of its own.

Also reads 5,000 orders on 20 machines, with dates, a calendar and changeovers (target: 2 s),
and five rows in a workbook that is formatted, or merged, down to its last row (target: about a second).
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl

MOST_SECONDS, MOST_MEGABYTES, MOST_SPARSE_SECONDS, MOST_WEEK_SECONDS = 10, 500, 1.5, 2
ORDERS, WEEK_MACHINES, PRODUCTS = 5000, 20, 50
MACHINES = ("Saw", "Lathe", "Mill", "Drill", "assembly")
HEADER = ["job", "machine", *(f"{kind}_{part}" for kind in ("setup", "time") for part in ("low", "likely", "high"))]
READ = """
import sys, fdafsp_cli
start = "2027-01-04" if sys.argv[1].endswith("week.xlsx") else None
assert fdafsp_cli.read_instance(sys.argv[1], 2, start=start).time[..., 0].size == int(sys.argv[2])
"""
TO_THE_BOTTOM = {
    "formatted": '<row r="1048576"><c r="H1048576" s="0"/></row></sheetData>',
    "merged": '</sheetData><mergeCells><mergeCell ref="J1:J1048576"/></mergeCells>',
}


def plan(rows: int) -> Iterator[list[object]]:
    times = np.sort(np.random.default_rng(1).integers(10, 2000, (rows, 2, 3))) / 10
    yield list(HEADER)
    for row, cells in enumerate(times.reshape(rows, 6)):
        yield [f"Order {row // len(MACHINES)}", MACHINES[row % len(MACHINES)], *cells.tolist()]


def write(path: Path, rows: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(plan(rows))
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in plan(rows):
        sheet.append(row)
    book.save(path)


def write_week(path: Path) -> None:
    rng, book = np.random.default_rng(1), openpyxl.Workbook(write_only=True)
    machines = [*(f"M{number}" for number in range(WEEK_MACHINES)), "assembly"]
    products = [f"P{number}" for number in range(PRODUCTS)]
    draws = rng.integers(0, (PRODUCTS, 50, 300), (ORDERS, 3)).tolist()
    sheets = {
        ("job", "product", "quantity", "due", "customer"): [
            [f"WO-{job}", products[product], count + 1, date(2027, 1, 4) + timedelta(days), f"Customer {days % 9}"]
            for job, (product, count, days) in enumerate(draws)
        ],
        ("product", "machine", "time (min)"): [[a, b, int(rng.integers(1, 9))] for a in products for b in machines],
        ("from", "to", "time (min)"): [[a, b, int(rng.integers(5, 60))] for a in products for b in products],
        ("day", "start", "end"): [["Mon-Fri", "06:00", "22:00"]],
    }
    for header, rows in sheets.items():
        sheet = book.create_sheet()
        for row in (header, *rows):
            sheet.append(row)
    book.save(path)


def stretch(path: Path, ending: str) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text.replace("</sheetData>", ending))


def meets(path: Path, rows: int, most_seconds: float) -> bool:
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-c", READ, str(path), str(rows)])
    _, status, usage = os.wait4(process.pid, 0)
    seconds, megabytes = time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    met = not status and seconds < most_seconds and megabytes < MOST_MEGABYTES
    cpu = usage.ru_utime + usage.ru_stime
    print(
        f"{path.name:<16}{rows:>9,} operations{seconds:>7.1f} s{cpu:>7.1f} s CPU{megabytes:>6.0f} MB",
        "" if met else "MISSED",
    )
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000, help=f"a multiple of {len(MACHINES)}")
    rows, met = parser.parse_args().rows, []
    with tempfile.TemporaryDirectory() as folder:
        for name, ending in TO_THE_BOTTOM.items():
            write(path := Path(folder, f"{name}.xlsx"), len(MACHINES))
            stretch(path, ending)
            met.append(meets(path, len(MACHINES), MOST_SPARSE_SECONDS))
        write_week(path := Path(folder, "week.xlsx"))
        met.append(meets(path, ORDERS * (WEEK_MACHINES + 1), MOST_WEEK_SECONDS))
        for name in ("plan.csv", "plan.xlsx"):
            write(path := Path(folder, name), rows)
            met.append(meets(path, rows, MOST_SECONDS))
    print("Met." if all(met) else "MISSED.")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
