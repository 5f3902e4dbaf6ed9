"""What a plan is asked for: the algorithm, a confidence and workers. Checking them needs no Numba."""

import math
import os
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.instance import Instance

_MOST_CONFIDENCE = 0.999  # beyond it, too few samples lie above the quantile
_MOST_WORKERS = 256
_MOST_USEFUL = 8  # workers; each holds the GIL for a tenth of its time or more, so more would only wait for it
_MOST_COPIED = 450_000  # times of the instance, over the further workers: each takes memory and the GIL to set up
_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")  # of a container: microseconds of CPU, and their period


def algorithm_for(algorithm: str | None, confidence: float | None, workers: int = 1) -> str:
    """The algorithm that is meant, after a check of the confidence and the workers, which only auto takes."""
    if confidence is not None and not (isinstance(confidence, Real) and 0 < confidence <= _MOST_CONFIDENCE):
        expected = f"a chance above 0 and at most {_MOST_CONFIDENCE}, such as 0.9 for 9 cases of 10"
        raise InputError(f"found --confidence {confidence!r}; expected {expected}")
    if isinstance(workers, bool) or not (isinstance(workers, Integral) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"found --workers {workers!r}; expected a whole number from 1 to {_MOST_WORKERS}")
    if confidence is None and workers == 1:
        return "eabc" if algorithm is None else algorithm
    if algorithm is not None and algorithm.strip().lower() != "auto":
        option, skill = ("workers", "uses several cores") if confidence is None else ("confidence", "plans for risk")
        raise InputError(f"found --{option} with the algorithm {algorithm}; only auto {skill}, so name none")
    return "auto"


def default_workers(instance: Instance) -> int:
    """One for each core that this process may use, or fewer if the instance is very large."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, _CPU_QUOTA.read_text(encoding="ascii").split())
        cores = min(cores, math.ceil(quota / period))
    tables = instance.distinct_times[0], *(() if instance.changeovers is None else (instance.changeovers.time,))
    times = sum(ticks[..., 0].size for ticks in tables)
    return min(cores, _MOST_USEFUL, 1 + _MOST_COPIED // times)
