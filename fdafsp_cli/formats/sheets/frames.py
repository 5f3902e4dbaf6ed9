"""A pandas DataFrame as a sheet, so that it is read like any other table."""

from collections.abc import Iterable
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.vocabulary import squashed, understood
from fdafsp_cli.formats.sheets.cell_kinds import cell_of
from fdafsp_cli.formats.sheets.grid import Sheet

_ROW_NAMES = ("job", "product", "from", "day")  # the columns that say what a table's rows are about


def frame_sheet(frame: Any, rename: Iterable[tuple[str, str]] = ()) -> Sheet:
    """Each level of the index is a column. `rename` only tells which columns the frame will turn out to have."""
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        raise TypeError(f"expected a path or a pandas DataFrame, not {type(frame).__name__}")
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    header = [["" if str(title).startswith("Unnamed: ") else cell_of(title) for title in level] for level in levels]
    index = _index_columns(frame, [title for row in header for title in row], rename)
    titles = [title for title, _ in index]
    header = [[*(titles if row is header[0] else [""] * len(titles)), *row] for row in header]
    columns = [_cells(column) for _, column in (*index, *frame.items())]
    return Sheet(header + [list(row) for row in zip(*columns, strict=True)])


def _index_columns(frame: Any, titles: list[str], rename: Iterable[tuple[str, str]]) -> list[tuple[str, Any]]:
    """An index without names holds the jobs, or jobs and machines, unless a column does. Else it is named by pandas."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    new = {squashed(old): name for old, name in rename}
    if all(level.name is None for level in levels) and not any(_names_rows(new.get(squashed(t), t)) for t in titles):
        if len(levels) > 2:
            cure = 'name them, as in frame.rename_axis(["factory", "job", "machine"])'
            raise InputError(f"found an index of {len(levels)} levels without names; {cure}", "DataFrame")
        is_matrix = len(titles) > 1 and set(_cells(levels[0])) - {"start"} == set(titles)
        return list(zip(("from" if is_matrix else "job", "machine"), levels, strict=False))
    return [
        (cell_of(level.name) if level.name is not None else f"level_{at}" if len(levels) > 1 else "index", level)
        for at, level in enumerate(levels)
        if not _adds_nothing(level, frame)
    ]


def _adds_nothing(level: Any, frame: Any) -> bool:
    """Row numbers, or a column's copy."""
    if level.name is None and level.dtype.kind in "iu":
        return True
    cells = _cells(level)
    return any(_cells(column) == cells for name, column in frame.items() if level.name in (None, name))


def _cells(column: Any) -> list[str]:
    values = column.to_numpy() if column.dtype.kind == "f" else column  # NumPy spells a float32 as it was typed
    return ["" if absent else cell_of(value) for value, absent in zip(values, column.isna(), strict=True)]


def _names_rows(title: str) -> bool:
    return squashed(title) in _ROW_NAMES or bool((known := understood(title)) and known.role in _ROW_NAMES)
