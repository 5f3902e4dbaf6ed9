"""Solver and benchmark for the fuzzy distributed assembly flow shop problem.

The names here and in `fdafsp_cli.toolkit` are public. Each is imported on first use, so that `--help` starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fdafsp_cli.errors import AlgorithmError, InputError, InputWarning
from fdafsp_cli.version import __version__

__all__ = [
    "AlgorithmError",
    "Budget",
    "Fuzzy",
    "InputError",
    "InputWarning",
    "Instance",
    "Progress",
    "Result",
    "__version__",
    "generate",
    "makespan",
    "objective_value",
    "read_instance",
    "read_runs",
    "read_schedule",
    "solve",
    "timetable",
]

if TYPE_CHECKING:
    from fdafsp_cli.formats.plans.instances import read_instance
    from fdafsp_cli.formats.runs.frame import read_runs
    from fdafsp_cli.formats.schedules.reader import read_schedule
    from fdafsp_cli.formats.schedules.timetable import timetable
    from fdafsp_cli.model.decoder import makespan, objective_value
    from fdafsp_cli.model.fuzzy import Fuzzy
    from fdafsp_cli.model.generator import generate
    from fdafsp_cli.model.instance import Instance
    from fdafsp_cli.planning.main import solve
    from fdafsp_cli.planning.progress import Progress
    from fdafsp_cli.search.budget import Budget
    from fdafsp_cli.solver import Result
else:
    _MODULES = {
        "Budget": "search.budget",
        "Fuzzy": "model.fuzzy",
        "Instance": "model.instance",
        "Progress": "planning.progress",
        "Result": "solver",
        "generate": "model.generator",
        "makespan": "model.decoder",
        "objective_value": "model.decoder",
        "read_instance": "formats.plans.instances",
        "read_runs": "formats.runs.frame",
        "read_schedule": "formats.schedules.reader",
        "solve": "planning.main",
        "timetable": "formats.schedules.timetable",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
