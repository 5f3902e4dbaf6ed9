"""Reading a schedule in whichever format it has, alone or with its instance."""

import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from fdafsp_cli.errors import InputError, InputNote
from fdafsp_cli.formats.plans.headers.renames import Renames, folded, rename_option
from fdafsp_cli.formats.plans.instances import heard, read_plan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.tables.shop import NoFactoriesError
from fdafsp_cli.formats.schedules.from_json import read_json_schedule
from fdafsp_cli.formats.schedules.from_tables import ScheduleTable
from fdafsp_cli.formats.schedules.settings import Settings
from fdafsp_cli.formats.schedules.stated import Outline, ScheduleFile
from fdafsp_cli.formats.sheets.cells import is_table
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import Schedule


def read_schedule(
    path: str | PathLike[str], instance: Instance, *, rename: Mapping[str, str] | Iterable[str] = ()
) -> Schedule:
    """Reads a schedule from JSON or a table, and checks that it has each job once.

    `rename` maps a table's titles and factories to new ones.
    """
    renames = Renames(ReadOptions.of(rename=rename).rename)
    schedule = _schedule(_opened(Path(path), renames), instance, instance.named_factories)
    renames.check()
    return schedule


def read_scheduled(
    file: Path, schedule_file: Path, given: ReadOptions | None = None, objective: Objective | None = None
) -> tuple[Instance, Schedule, Settings]:
    """An instance and a schedule for it. Options come first, then what the schedule records, then the instance."""
    given = given or ReadOptions()
    renames = Renames(given.rename)
    with heard() as said:
        try:
            opened = _opened(schedule_file, renames)
        except InputError:
            if _is_result(file):
                raise InputError(
                    "found a result in place of the input; give the input first, and then this", file
                ) from None
            raise
    settings = opened.outline.settings
    options = _with_recorded(given, settings, file, schedule_file)
    if settings.rename:  # those that are recorded need match nothing, since the plan may have been corrected
        renames = Renames(options.rename)
        renames.use(folded(old) for old, new in options.rename if (old, new) not in given.rename)
    goal = objective or settings.objective or Objective.MAKESPAN
    instance, declared = _instance(file, options, goal, renames, opened.outline)
    with heard() as more:
        schedule = _schedule(opened, instance, declared)
    renames.check()
    if said := [text.replace(str(schedule_file), schedule_file.name, 1) for text in (*said, *more)]:
        instance = replace(instance, context=replace(instance.context, warnings=(*instance.context.warnings, *said)))
    return instance, schedule, settings


def _opened(path: Path, renames: Renames) -> ScheduleFile | ScheduleTable:
    return ScheduleTable(path, renames) if is_table(path) else read_json_schedule(path)


def _is_result(path: Path) -> bool:
    with suppress(InputError):
        return _opened(path, Renames()).outline.settings.max_rule is not None
    return False


def _schedule(opened: ScheduleFile | ScheduleTable, instance: Instance, declared: bool) -> Schedule:
    return (opened.stated(instance, declared=declared) if isinstance(opened, ScheduleTable) else opened).schedule(
        instance
    )


def _with_recorded(given: ReadOptions, settings: Settings, file: Path, schedule_file: Path) -> ReadOptions:
    options = settings.beneath(given, file.parent)
    for table in () if given.tables else settings.tables:
        if not (file.parent / table).is_file():
            cause = f"it was made with --with {table}, but there is no file {file.parent / table}"
            raise InputError(f"{cause}; give all of the plan's other tables with --with", schedule_file)
    kept = options.tables[: len(options.tables) - len(given.tables)]
    taken = [f"--start {settings.start.isoformat()[:16]}"] if settings.start and not given.start else []
    taken += [f'--hours "{text}"' for text in options.hours if text not in given.hours]
    taken += [f"--with {table}" for table in settings.tables if file.parent / table in kept]
    taken += [rename_option(*pair) for pair in options.rename if pair not in given.rename]
    if taken:
        warnings.warn(f"{schedule_file}: took the options that it records: {' '.join(taken)}", InputNote, stacklevel=3)
    return options


def _instance(
    file: Path, options: ReadOptions, objective: Objective, renames: Renames, outline: Outline
) -> tuple[Instance, bool]:
    """With whether anything but the schedule's rows names its factories."""

    def read(factories: int | tuple[str, ...] | None) -> tuple[Instance, bool]:
        instance = read_plan(file, replace(options, factories=factories), objective, renames).instance
        return instance, instance.named_factories

    settings = outline.settings
    if options.factories is not None:
        return read(options.factories)
    if names := settings.factory_names:
        own = None
        with warnings.catch_warnings(record=True, action="always") as caught, suppress(InputError):
            own, _ = read(None)
        # The plan's own factories hold if they are beyond doubt, or if it has gained one.
        if (
            not own
            or not set(names) <= set(own.factory_names)
            or (own.context.warnings and own.factories == len(names))
        ):
            return read(names)
        for each in caught:
            warnings.warn(each.message, stacklevel=3)
        return own, True
    try:
        return read(None if outline.names_factories else settings.factories)  # a number leaves a factory column unread
    except NoFactoriesError:
        count = settings.factories or outline.fewest_factories
        are_names = len(outline.labels) == count and not outline.is_numbered(count)
        return read(tuple(outline.labels) if are_names else count)[0], False
