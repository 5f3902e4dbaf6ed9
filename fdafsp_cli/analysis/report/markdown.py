"""The report's tables in GitHub's Markdown."""

import re

from fdafsp_cli.analysis.report.content import Report
from fdafsp_cli.analysis.table import Best, Table

_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$#@]|:(?=\S)|(?<=www)\.")


def markdown_tables(report: Report) -> str:
    blocks = [
        f"# {_escape(report.title)}",
        *map(_escape, filter(None, (report.verdict, report.outline, *report.remarks))),
    ]
    blocks += [f"> {_escape(note)}" for note in report.notes]
    for table in report.tables:
        blocks += [f"## {_escape(table.title)}", _escape(table.caption), _table(table)]
    return "\n\n".join(blocks) + "\n"


def _table(table: Table) -> str:
    header, *rows = ([_cell(cell) for cell in row] for row in [table.header, *table.rows])
    rule = [":--" if table.is_words(column) else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def _cell(cell: str) -> str:
    return f"**{_escape(cell)}**" if isinstance(cell, Best) else _escape(cell)


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)
