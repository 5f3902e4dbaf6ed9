"""A column that gives each row's unit of time, as business programs export it."""

import functools
import re

from fdafsp_cli.formats.plans.headers.vocabulary import TERMS, squashed
from fdafsp_cli.formats.plans.messages.hints import hinted_unit
from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.durations import SYMBOLS
from fdafsp_cli.formats.sheets.cell_kinds import NumberCell

_NUMBERS = re.compile(r"[\d.,/ ]*\d")


@functools.lru_cache(maxsize=4096)
def unit_in(cell: str, *, titled: bool = False) -> str:
    """Empty unless the cell is a unit of time. `m` may be metres, and `STD` is hours only under a unit's title."""
    word = squashed(cell)
    unit = "" if word in ("m", "ms") else hinted_unit(word)
    return unit if titled or (word in TERMS and TERMS[word].meaning == unit) else ""


def apply_unit_columns(table: Table, rows: list[int]) -> None:
    """Such a column holds for the times to its left that have no unit yet, or for all if it stands before them."""
    columns = table.columns
    for at, title in columns.known.items():
        if title.role != "unit" or at in columns.used:
            continue
        units = {row: unit_in(cell, titled=True) for row in rows if (cell := table.raw(row, at))}
        kinds = [kind for kind in ("setup", "time") if title.says(kind)] or ["setup", "time"]
        times = [column for stage in columns.stages for kind in kinds for column in getattr(stage, kind)]
        targets = [column for column in times if not columns.units[column] and column not in columns.by_row]
        if any(column < at for column in times) and sum(each.role == "unit" for each in columns.known.values()) > 1:
            targets = [column for column in targets if column < at]
        if not (targets and units and all(units.values())):
            continue
        columns.roles[f"unit {at}"] = at
        if len(found := set(units.values())) == 1:
            columns.units |= dict.fromkeys(targets, found.pop())
            continue
        columns.by_row.update(targets)
        for row, unit in units.items():
            cells = table.sheet.rows[row - 1]
            for column in targets:
                if type(cell := table.raw(row, column)) in (str, NumberCell) and _NUMBERS.fullmatch(cell):
                    sure = "0" * (isinstance(cell, NumberCell) and "." in cell)  # 1.2340 is never a thousand
                    cells[column] = f"{cell}{sure} {SYMBOLS[unit]}"
