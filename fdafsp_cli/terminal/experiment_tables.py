"""An experiment's tables in the terminal, and the summary that ends `bench`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fdafsp_cli.terminal.console import console, say, show, tell

if TYPE_CHECKING:
    from fdafsp_cli.analysis.table import Table

MOST_INSTANCES_SHOWN = 10
CAPTION_WIDTH = 100
GUTTER = 2


def print_summary(folder: Path, warned: Sequence[str] = ()) -> None:
    """`warned` are the warnings that the command has given already."""
    from fdafsp_cli.analysis.instance_tables import expected_table
    from fdafsp_cli.analysis.overview import overview_table
    from fdafsp_cli.analysis.results import load_results

    results = load_results(folder).displayed()
    if not results.instances:
        say("No run has finished, so there is nothing to summarise.")
        return
    say(results.outline)
    print_notes(results.name, [text for text in results.notes if text not in warned])
    tables = [expected_table(results, "avg")] if len(results.instances) <= MOST_INSTANCES_SHOWN else []
    tables += [overview_table(results)] if results.comparable else []
    for table in tables:
        print_table(table)
        print_caption(table)
    if results.remarks:
        print_paragraph(" ".join(results.remarks))


def print_notes(experiment: str, notes: Sequence[str]) -> None:
    for text in notes:
        tell(f"Warning: {experiment}: {text}")


def print_table(table: "Table") -> None:
    """A table too wide for the terminal is printed in parts. A star marks the best, with or without colour."""
    from rich import box
    from rich.cells import cell_len
    from rich.table import Table as RichTable
    from rich.text import Text

    from fdafsp_cli.analysis.table import Best

    def text(cell: str) -> Text:
        return Text(f"*{cell}", style="bold green") if isinstance(cell, Best) else Text(cell)

    def width(cells: Sequence[str]) -> int:
        return max(cell_len(text(cell).plain) for cell in cells) + GUTTER

    for part in table.split(console().width, width):
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, GUTTER - 1))
        for column, heading in enumerate(part.header):
            words = part.is_words(column)
            grid.add_column(Text(heading), justify="left" if words else "right", overflow="fold", no_wrap=not words)
        for row in part.rows:
            grid.add_row(*map(text, row))
        say()
        show(Text(part.title, style="bold"), grid)


def print_caption(table: "Table") -> None:
    print_paragraph(table.caption)


def print_paragraph(text: str) -> None:
    import textwrap

    say()
    say(textwrap.fill(text, min(console().width, CAPTION_WIDTH), break_on_hyphens=False))
