"""Cells of a plan's workbook that a planner may change in the belief that they count."""

from datetime import date, datetime, timedelta

from fdafsp_cli.formats.plans.tables.source import Table
from fdafsp_cli.formats.plans.values.times import quoted
from fdafsp_cli.formats.schedules.settings import NUMBER
from fdafsp_cli.formats.sheets.cell_kinds import DateCell
from fdafsp_cli.formats.sheets.cells import name_in
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.wording import counted


def doubt_edits(table: Table, rows: dict[str, int], instance: Instance) -> None:
    """Warns of a product, quantity, weight or due date that is not the input's. `rows` has each job's row."""
    context, titles = instance.context, table.columns.titles.read
    stated = {title: cells for title, cells in context.details if title in ("Product", "Quantity")}
    stated["Due"] = tuple(f"{due:%Y-%m-%d %H:%M}" if due else "" for due in context.due_at)
    if instance.weight is not None:
        stated["Weight"] = tuple(map(format_number, (instance.weight / instance.weight_scale).tolist()))
    for title, cells in stated.items():
        if title not in titles:
            continue
        at = titles.index(title)
        pairs = ((job, own) for job, own in zip(instance.job_names, cells, strict=False) if own and job in rows)
        if changed := [(job, own) for job, own in pairs if not _same(table.raw(rows[job], at), own)]:
            (job, own), *more = changed
            others = f", and for {counted(len(more), 'more job')}" * bool(more)
            cause = f"this differs from the plan's input for {quoted(job)}{others}. The input's {quoted(own)} was used"
            table.doubt(f"{cause}; only the order and the factories count here", rows[job], at)


def _same(cell: str, own: str) -> bool:
    if isinstance(cell, DateCell) and isinstance(cell.value, date):
        if isinstance(cell.value, datetime):  # a spreadsheet may save 17:00 as a moment before it
            return f"{cell.value + timedelta(seconds=0.5):%Y-%m-%d %H:%M}" == own
        return own.startswith(f"{cell.value:%Y-%m-%d}")
    if NUMBER.fullmatch(cell) and NUMBER.fullmatch(own):
        return float(cell) == float(own)
    return not cell or name_in(cell) == name_in(own)
