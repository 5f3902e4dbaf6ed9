"""What the user says about a plan's files: all that the reader is told, beside the files themselves."""

import os
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | os.PathLike[str] | DataFrame"


@dataclass(frozen=True)
class ReadOptions:
    factories: int | tuple[str, ...] | None = None  # --factories: their number, or their names
    rename: tuple[tuple[str, str], ...] = ()  # --rename: each old name with its new one
    tables: tuple[Source, ...] = ()  # --with
    start: str | date | None = None  # --start
    hours: tuple[str, ...] = ()  # --hours
    planner: bool = False  # the defaults of `plan`: one factory if none is named, and a start at the next opening
