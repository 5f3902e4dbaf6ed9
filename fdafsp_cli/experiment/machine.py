"""The machine and the software that make a run."""

import hashlib
import math
import os
import platform
import re
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fdafsp_cli.version import __version__


def usable_cores() -> int:
    """The cores that this process may use, also inside a container or a batch job."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


@cache
def machine_id() -> str:
    """Tells machines apart without publishing their names."""
    return "m" + hashlib.sha256(platform.node().encode()).hexdigest()[:8]


@cache
def cpu_model() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
        described = "" if sys.platform == "win32" else Path("/proc/cpuinfo").read_text()
        if model := re.search(r"^model name\s*:(.*)", described, re.MULTILINE):
            return " ".join(model[1].split())
    return platform.processor() or platform.machine()


def describe_machine() -> dict[str, str | int]:
    return {"id": machine_id(), "cpu": cpu_model(), "cores": usable_cores(), "system": platform.system()}


def describe_software() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numba", "numpy", "scipy")}
    return {"fdafsp": __version__, "python": platform.python_version(), **libraries}
