"""What the user says about a plan's files: all that the reader is told, beside the files themselves."""

import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Self, TypeAlias

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.renames import folded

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

    @classmethod
    def of(
        cls,
        factories: int | Iterable[str] | None = None,
        rename: Mapping[str, str] | Iterable[str] = (),
        tables: "Source | Iterable[Source]" = (),
        start: str | date | None = None,
        hours: str | Iterable[str] = (),
        *,
        planner: bool = False,
    ) -> Self:
        """From what a user writes: `"2"` or `"North,South"`, `"OLD=NEW"` or a mapping, one table or several."""
        pairs = rename.items() if isinstance(rename, Mapping) else map(_pair, _several(rename))
        last = {folded(str(old)): (str(old), "" if new is None else str(new)) for old, new in pairs}
        one_table = isinstance(tables, str | os.PathLike) or hasattr(tables, "columns")
        return cls(
            _factories(factories),
            tuple(last.values()),
            (tables,) if one_table else tuple(tables),  # type: ignore[arg-type]
            start,
            _several(hours),
            planner,
        )


def _several(texts: str | Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _pair(text: str) -> tuple[str, str]:
    """A title may have an equals sign, so the last one counts."""
    old, _, new = text.rpartition("=")
    if not old.strip():
        raise InputError(f"found --rename {text!r}; expected OLD=NEW, or OLD= to leave a column out")
    return old.strip(), new.strip()


def _factories(given: int | Iterable[str] | None) -> int | tuple[str, ...] | None:
    if not isinstance(given, Iterable):
        return None if given is None else operator.index(given)
    if isinstance(given, str) and given.strip().lstrip("+-").isdecimal():
        return int(given)
    names = tuple(" ".join(str(name).split()) for name in (given.split(",") if isinstance(given, str) else given))
    if not names or not all(names) or len({name.casefold() for name in names}) < len(names):
        expected = "their number, or a different name for each, such as North,South"
        raise InputError(f"found the factories {','.join(names)!r}; expected {expected}")
    return names
