"""A pandas DataFrame as a sheet, so that it is read like any other table."""

from typing import Any

from fdafsp_cli.formats.plans.vocabulary import understood
from fdafsp_cli.formats.sheets.cell_kinds import cell_of
from fdafsp_cli.formats.sheets.cells import Sheet


def frame_sheet(frame: Any) -> Sheet:
    """An index counts as columns if it has a name. Without one it names the jobs, unless a column does."""
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        raise TypeError(f"expected a path or a pandas DataFrame, not {type(frame).__name__}")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif not any(_names_jobs(title) for title in frame.columns):
        frame = frame.reset_index(names=["job", "machine"][: frame.index.nlevels])
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    header = [["" if str(title).startswith("Unnamed: ") else cell_of(title) for title in level] for level in levels]
    columns = [_cells(column) for _, column in frame.items()]
    return Sheet(header + [list(row) for row in zip(*columns, strict=True)])


def _cells(column: Any) -> list[str]:
    values = column.to_numpy() if column.dtype.kind == "f" else column  # NumPy spells a float32 as it was typed
    return ["" if absent else cell_of(value) for value, absent in zip(values, column.isna(), strict=True)]


def _names_jobs(title: object) -> bool:
    levels = title if isinstance(title, tuple) else (title,)
    return any((known := understood(str(level))) and known.role == "job" for level in levels)
