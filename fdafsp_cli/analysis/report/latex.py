"""The report's tables in LaTeX, and a document that compiles them with the figures under pdflatex."""

import math
import re
import unicodedata
from collections.abc import Sequence

from fdafsp_cli.analysis.report.content import Report
from fdafsp_cli.analysis.table import Best, Table

# Lengths in points, at \scriptsize. They err on the wide side, and allow for bold.
_TEXT_WIDTH = 480  # A4 with margins of 2 cm
_PADDING = 3  # on each side of a cell
_NARROW, _ORDINARY, _WIDE = 3.0, 4.6, 7.8
_WIDEST_COLUMN = 150  # past this, a column wraps
_PAGE_LINES = 70  # a table with more runs over several pages
_LONGEST_WORD = 18  # characters; a longer one may break anywhere

_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\ or a rule, these would start an argument
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
}
_OTHER_LETTERS = "ßæÆøØłŁœŒđĐðÐþÞıµ°€£§\N{MULTIPLICATION SIGN}\N{EN DASH}\N{EM DASH}"

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,longtable,graphicx}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\LTcapwidth}{\textwidth}
\extrafloats{200}
\sloppy
\begin{document}"""


def latex_tables(report: Report) -> str:
    parts = [part for table in report.tables for part in table.split(_TEXT_WIDTH, _column_width)]
    preface = "% Needs \\usepackage[T1]{fontenc} and \\usepackage{booktabs,longtable}. Fits a text width of 17 cm."
    return "\n\n".join([preface, *map(_table, parts)]) + "\n"


def latex_document(report: Report) -> str:
    blocks = [
        _PREAMBLE,
        rf"\section*{{{_escape(report.title)}}}",
        *map(_escape, filter(None, (report.verdict, report.outline))),
    ]
    blocks += [rf"\textbf{{Note.}} {_escape(note)}" for note in report.notes]
    blocks += [r"\input{tables}", r"\clearpage"]
    blocks += [
        "\\begin{figure}[!htp]\n"
        f"\\includegraphics[width=\\textwidth]{{{chart.stem}.pdf}}\n"
        f"\\caption{{{_escape(chart.title)}. {_escape(chart.caption)}}}\n"
        "\\end{figure}"
        for chart in report.charts
    ]
    return "\n\n".join([*blocks, "\\end{document}\n"])


def _table(table: Table) -> str:
    layout = "".join(
        f"p{{{_WIDEST_COLUMN}pt}}" if _text_width(cells) > _WIDEST_COLUMN else "l" if table.is_words(column) else "r"
        for column, cells in enumerate(table.columns())
    )
    small = rf"\scriptsize\setlength{{\tabcolsep}}{{{_PADDING}pt}}"
    caption = rf"\caption{{{_escape(table.title)}. {_escape(table.caption)}}}"
    header, rows = f"\\toprule\n{_row(table.header)}\n\\midrule", map(_row, table.rows)
    if sum(math.ceil(_text_width(row) / _WIDEST_COLUMN) for row in table.rows) <= _PAGE_LINES:
        start = [r"\begin{table}[!htp]", caption, rf"\smallskip\centering{small}", rf"\begin{{tabular}}{{{layout}}}"]
        return "\n".join([*start, header, *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"])
    start = [rf"\clearpage\begingroup{small}", rf"\begin{{longtable}}{{{layout}}}", rf"{caption}\\"]
    repeated = [rf"{header}\endfirsthead", rf"{header}\endhead", r"\bottomrule\endfoot"]
    return "\n".join([*start, *repeated, *rows, r"\end{longtable}", r"\endgroup"])


def _row(row: list[str]) -> str:
    return (
        " & ".join(rf"\textbf{{{_escape(cell)}}}" if isinstance(cell, Best) else _escape(cell) for cell in row) + r" \\"
    )


def _text_width(cells: Sequence[str]) -> float:
    return max(
        sum(_NARROW if c in " ,.()il" else _WIDE if c.isupper() or c in "mw%&@#+=<>" else _ORDINARY for c in spelt)
        for spelt in map(_spell, cells)
    )


def _column_width(cells: Sequence[str]) -> float:
    return min(_text_width(cells), _WIDEST_COLUMN) + 2 * _PADDING


def _spell(text: str) -> str:
    """pdflatex stops at a letter that its fonts lack, so such a letter is given by its code point."""

    def known(character: str) -> bool:
        accented = character < "\u0180" and unicodedata.normalize("NFD", character)[0].isascii()
        return accented or character in _OTHER_LETTERS

    return "".join(c if known(c) else f"<U+{ord(c):04X}>" for c in unicodedata.normalize("NFC", text))


def _escape(text: str) -> str:
    words = (
        (r"\allowbreak{}" if len(word) > _LONGEST_WORD else "").join(_SPECIAL.get(c, c) for c in word)
        for word in _spell(text).split(" ")
    )
    return re.sub(r"([-,'])(?=\1)", r"\1{}", " ".join(words))  # doubled, these would become dashes and quotes
