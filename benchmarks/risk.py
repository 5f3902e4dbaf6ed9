"""Times `evaluate --simulate 10000` at 500 jobs, start-up included. The target is 3 s and 500 MB."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MOST_SECONDS, MOST_MEGABYTES = 3, 500


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        schedule = Path(folder, "schedule.json")
        schedule.write_text(json.dumps([list(range(first, 501, 6)) for first in range(1, 7)]))
        command = [sys.executable, "-m", "fdafsp_cli", "evaluate", "6x500x8", str(schedule), "--simulate", "10000"]
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=folder)
        seconds = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    met = seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES
    print(
        f"10,000 samples on 6x500x8: {seconds:.2f} s ({usage.ru_utime + usage.ru_stime:.2f} CPU s), {megabytes:.0f} MB"
    )
    print(f"Target of {MOST_SECONDS} s and {MOST_MEGABYTES} MB: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
