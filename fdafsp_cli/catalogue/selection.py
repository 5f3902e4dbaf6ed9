"""Chooses among an experiment's algorithms or instances, by the names and groups that `bench` has."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.errors import InputError
from fdafsp_cli.resources import INSTANCES, SUITES

_MOST_LISTED = 12


def select_algorithms(text: str, available: Sequence[str]) -> list[str]:
    """Names with commas between them, in the order given. A group stands for those of its members that are there."""
    names = (name.rpartition(":")[2] if ".py:" in name else name for name in _split(text, available))
    return _select("algorithm", names, available, GROUPS)


def select_instances(text: str, available: Sequence[str]) -> list[str]:
    """The same for instances, whose groups are the suites. A file, or a folder of them, stands for its name."""
    names = _split(text, available)
    paths = {name.casefold(): Path(name) for name in names if os.path.exists(name)}
    paths |= {suite: INSTANCES / suite for suite in SUITES}
    stems = {key: {file.stem for file in (path.glob("*") if path.is_dir() else [path])} for key, path in paths.items()}
    groups = {key: [name for name in available if name in members] for key, members in stems.items()}
    return _select("instance", names, available, groups)


def _split(text: str, available: Sequence[str]) -> list[str]:
    return [text] if text in available else [name.strip() for name in text.split(",") if name.strip()] or [""]


def _select(
    noun: str, names: Iterable[str], available: Sequence[str], groups: Mapping[str, Collection[str]]
) -> list[str]:
    chosen: list[str] = []
    for name in names:
        pattern = name.casefold().replace("[", "[[]")
        found = (
            [each for each in available if each == name]
            or [each for each in available if fnmatchcase(each.casefold(), pattern)]
            or [each for each in groups.get(name.casefold(), ()) if each in available]
        )
        if not found:
            rest = len(available) - _MOST_LISTED
            known = ", ".join(available[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")
            raise InputError(f"found no {noun} {name!r} in this experiment; it has {known}")
        chosen += found
    return list(dict.fromkeys(chosen))
