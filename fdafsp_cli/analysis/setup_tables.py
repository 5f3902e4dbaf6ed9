"""What the runs were made with: the algorithms' parameters, the hardware and the software."""

import json
from typing import Any

from fdafsp_cli.analysis.results import Results
from fdafsp_cli.analysis.table import UNDEFINED, Table
from fdafsp_cli.formats.runs.row import visible

_ITEMS = {
    "cpu": "CPU",
    "machines": "Machines",
    "cores": "Cores",
    "system": "System",
    "fdafsp": "fdafsp",
    "python": "Python",
    "numba": "Numba",
    "numpy": "NumPy",
    "scipy": "SciPy",
}


def spelt(value: Any) -> str:
    """A parameter's value, as a config has it, but for the quotes around a text."""
    return visible(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def parameter_table(results: Results) -> Table | None:
    """None without experiment.json."""
    rows = []
    for name, stored in results.stored_names.items():
        if entry := results.description.algorithms.get(stored):
            origin = f"{entry.file}:{entry.algorithm}" if entry.file else entry.algorithm
            values = ", ".join(f"{visible(key)} = {spelt(value)}" for key, value in entry.parameters.items())
            rows.append([name, ", with ".join(filter(None, (visible(origin) * (origin != stored), values))) or "none"])
    caption = "The values with which each algorithm ran."
    return Table("Parameters", caption, ["Algorithm", "Values"], rows, True, "parameters") if rows else None


def hardware_table(results: Results) -> Table | None:
    """None if nothing says where the runs were made."""
    borrowed = results.borrowed
    own = [name for name in results.algorithms if name not in borrowed]
    groups = {"New runs" if borrowed else "All runs": (own, "own"), "Borrowed runs": (borrowed, "borrowed")}
    columns = {title: _platform(results, names, kind) for title, (names, kind) in groups.items() if names}
    rows = [
        [item, *(column.get(key) or UNDEFINED for column in columns.values())]
        for key, item in _ITEMS.items()
        if any(column.get(key) for column in columns.values())
    ]
    if not rows:
        return None
    caption = "The CPU types and the number of machines are those of the runs."
    if results.description.platforms:
        caption += (
            f" The rest is of the machine that started them. Settings: {'; '.join(results.description.settings)}."
        )
    if results.borrowing and results.borrowing.speed and borrowed and own:
        speed = results.borrowing.speed
        caption += (
            f" The new runs' budget was scaled by the measured speed: a factor of {speed.factor:.2f}, with quartiles "
            f"of {speed.low:.2f} and {speed.high:.2f}."
        )
    return Table("Hardware and software", caption, ["Item", *columns], rows, stem="hardware")


def _platform(results: Results, algorithms: list[str], kind: str) -> dict[str, str]:
    runs = [run for instance in results.instances for name in algorithms for run in instance.runs.get(name, [])]
    cpus, machines = sorted({run.cpu for run in runs} - {""}), {run.cell("machine") for run in runs} - {""}
    found = {"cpu": ", ".join(cpus), "machines": str(len(machines) or "")}
    return results.description.platforms.get(kind, {}) | {key: text for key, text in found.items() if text}
