"""The report as one HTML page that needs no other file, no script and no network."""

import base64
from collections.abc import Mapping, Sequence
from html import escape

from fdafsp_cli.analysis.report.charts import Chart
from fdafsp_cli.analysis.report.content import Report
from fdafsp_cli.analysis.table import Best, Table

_ROW_CHARACTERS = 145  # what fits across a laptop's screen; a wider table is split
_COLUMN_CHARACTERS = 32  # past this, a name wraps
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2330; background: #fff; max-width: 90rem; margin: 0 auto;
  padding: 1rem 1.5rem 4rem; overflow-wrap: break-word }
h1 { margin-bottom: 0 }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd2dc }
details { border-top: 1px solid #ccd2dc; padding: .6rem 0 }
div + details { margin-top: 3rem }
summary { cursor: pointer }
summary h2 { display: inline; border: 0; font-size: 1.2rem }
h3 { margin: 1.8rem 0 0; font-size: 1rem }
p { max-width: 56rem; margin: .2rem 0 .7rem; color: #4a5468 }
nav a { margin-right: 1rem; color: #0a5da8; display: inline-block }
.note { color: inherit; background: #fff5dc; border-left: 4px solid #e69f00; padding: .5rem .8rem; margin-top: 1rem }
.verdict { color: inherit; font-size: 1.15rem; margin-top: .6rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums; border-block: 2px solid }
th, td { padding: .2rem .7rem; text-align: right; max-width: 17rem }
thead th { border-bottom: 1px solid }
tbody tr:nth-child(even) { background: #f5f7fa }
tr > :first-child, .words tr > :last-child { text-align: left }
.words tr > :last-child { max-width: 40rem }
.best { font-weight: 700; background: #dff1e4 }
img { max-width: 100% }
@media print { nav { display: none } table { font-size: 7pt } h2, h3, p { break-after: avoid }
  details::details-content { content-visibility: visible } }
"""


def html_page(report: Report, drawings: Mapping[str, bytes]) -> str:
    """`drawings` has each chart's SVG, by its stem."""
    anchors = {heading: heading.lower().replace(" ", "-") for heading in report.sections}
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(report.title)}: fdafsp report</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{escape(report.title)}</h1>",
        f'<p class="verdict">{escape(report.verdict)}</p>\n<p>{escape(report.outline)}</p>',
        *(f"<p>{escape(remark)}</p>" for remark in report.remarks),
        "<nav>",
        *(f'<a href="#{anchor}">{heading}</a>' for heading, anchor in anchors.items()),
        "</nav>",
        *(f'<p class="note">{escape(note)}</p>' for note in report.notes),
    ]
    for heading, parts in report.sections.items():
        title, anchor = f"<h2>{heading}</h2>", anchors[heading]
        folded = heading in report.appendix  # a link to a place inside unfolds it
        lines.append(
            f'<details><summary>{title}</summary><div id="{anchor}">' if folded else f'<div id="{anchor}">{title}'
        )
        for part in parts:
            if isinstance(part, Table):
                lines += [_heading(piece) + _table(piece) for piece in part.split(_ROW_CHARACTERS, _column_width)]
            else:
                lines.append(_heading(part) + _image(part, drawings[part.stem]))
        lines.append("</div></details>" if folded else "</div>")
    return "\n".join([*lines, "</body>\n</html>\n"])


def _heading(part: Table | Chart) -> str:
    return f"<h3>{escape(part.title)}</h3>\n<p>{escape(part.caption)}</p>\n"


def _column_width(cells: Sequence[str]) -> int:
    return min(max(map(len, cells)), _COLUMN_CHARACTERS) + 2


def _table(table: Table) -> str:
    kind = "words" if table.ends_in_words else "numbers"
    header = "".join(f"<th>{escape(cell)}</th>" for cell in table.header)
    rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>\n" for row in table.rows)
    return (
        f'<div class="scroll"><table class="{kind}">\n<thead><tr>{header}</tr></thead>\n'
        f"<tbody>\n{rows}</tbody></table></div>"
    )


def _cell(cell: str) -> str:
    return f'<td class="best">{escape(cell)}</td>' if isinstance(cell, Best) else f"<td>{escape(cell)}</td>"


def _image(chart: Chart, svg: bytes) -> str:
    return f'<img alt="{escape(chart.title)}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
