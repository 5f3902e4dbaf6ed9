"""Reading a schedule in whichever format it has, alone or with its instance."""

from os import PathLike
from pathlib import Path

from fdafsp_cli.formats.plans.instances import read_instance
from fdafsp_cli.formats.plans.shop import NoFactoriesError
from fdafsp_cli.formats.schedules.from_json import read_json_schedule
from fdafsp_cli.formats.schedules.from_tables import read_table_schedule
from fdafsp_cli.formats.schedules.stated import ScheduleFile, Settings
from fdafsp_cli.formats.sheets.cells import is_table
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule


def read_schedule(path: str | PathLike[str], instance: Instance) -> Schedule:
    """Reads a schedule from JSON or a table (.csv, .tsv, .xlsx), and checks that it has each job once."""
    return _read_file(path).schedule(instance)


def read_scheduled(
    file: Path, schedule_file: Path, factories: int | None = None, objective: Objective | None = None
) -> tuple[Instance, Schedule, Settings]:
    """An instance and a schedule for it. Arguments come first, then what the schedule states, then the instance."""
    stated = _read_file(schedule_file)
    objective = objective or stated.settings.objective or Objective.MAKESPAN
    if factories is None and not stated.names_factories:  # a number would leave a table's factory column unread
        factories = stated.settings.factories
    try:
        instance = read_instance(file, factories, objective=objective)
    except NoFactoriesError:
        instance = read_instance(file, stated.settings.factories or stated.fewest_factories, objective=objective)
    return instance, stated.schedule(instance), stated.settings


def _read_file(path: str | PathLike[str]) -> ScheduleFile:
    return read_table_schedule(Path(path)) if is_table(path) else read_json_schedule(path)
