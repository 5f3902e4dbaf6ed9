"""The report's tables in LaTeX, and a document that compiles them with the figures under pdflatex."""

import math
import re
import unicodedata
from collections.abc import Sequence

from fdafsp_cli.analysis.report.charts import WIDTH
from fdafsp_cli.analysis.report.content import Report
from fdafsp_cli.analysis.table import Best, Table

# Lengths in points, at \scriptsize. They err on the wide side, and allow for bold.
_TEXT_WIDTH = 480  # A4 with margins of 2 cm
_PADDING = 3  # on each side of a cell
_NARROW, _ORDINARY, _WIDE = 3.0, 4.6, 7.8
_WIDEST_COLUMN = 150  # past this, a column wraps
_PAGE_LINES = 70  # a table with more runs over several pages
_WIDEST_WORD = 135  # a wider one may break anywhere

_GREEK = (  # common in the names of algorithms and parameters
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu"),
    *("xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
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
    "\N{DAGGER}": r"\dag{}",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    **{unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}"): rf"$\{name}$" for name in _GREEK},
}
_OTHER_LETTERS = "ßæÆøØłŁœŒđĐðÐþÞıµ°€£§\N{MULTIPLICATION SIGN}\N{EN DASH}\N{EM DASH}"

PREFACE = "% Needs \\usepackage[T1]{fontenc} and \\usepackage{booktabs,longtable}. Fits a text width of 17 cm."
_NARROWER = "% With \\usepackage{graphicx}, a table of up to one page shrinks to fit a narrower text."
_FITTED = r"\providecommand{\resizebox}[3]{#3}\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"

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


def latex_files(report: Report, prefix: str) -> dict[str, str]:
    """By their names: a file for each table, and one with all. `prefix` keeps two reports' labels apart."""
    prefix = re.sub(r"[^A-Za-z0-9]+", "-", prefix).strip("-") or "report"
    texts = {f"table-{table.stem}.tex": _parts(table, f"tab:{prefix}:{table.stem}") for table in report.tables}
    texts["tables.tex"] = "\n\n".join(texts.values())
    files = {name: f"{PREFACE}\n{_NARROWER}\n\n{text}\n" for name, text in texts.items()}
    return files | {"report.tex": _document(report, prefix)}


def _document(report: Report, prefix: str) -> str:
    blocks = [
        _PREAMBLE,
        rf"\section*{{{_escape(report.title)}}}",
        *map(_escape, filter(None, (report.verdict, report.outline, *report.remarks))),
    ]
    blocks += [rf"\textbf{{Note.}} {_escape(note)}" for note in report.notes]
    blocks += [r"\input{tables}", r"\clearpage"]
    blocks += [
        "\\begin{figure}[!htp]\n\\centering\n"
        f"\\includegraphics[width={min(1, chart.figure.get_figwidth() / WIDTH):.2f}\\textwidth]{{{chart.stem}.pdf}}\n"
        f"\\caption{{{_escape(chart.title)}. {_escape(chart.caption)}}}\\label{{fig:{prefix}:{chart.stem}}}\n"
        "\\end{figure}"
        for chart in report.charts
    ]
    return "\n\n".join([*blocks, "\\end{document}\n"])


def _parts(table: Table, label: str) -> str:
    """A wide table is split. Its first part has the label, and the others add their numbers."""
    parts = enumerate(table.split(_TEXT_WIDTH, _column_width), 1)
    return "\n\n".join(_table(part, label if number == 1 else f"{label}-{number}") for number, part in parts)


def _layout(table: Table) -> str:
    """A column that is too wide wraps. A last one of words may take all the room that the others leave."""
    columns = table.columns()
    kinds = [
        f"p{{{_WIDEST_COLUMN}pt}}" if _text_width(cells) > _WIDEST_COLUMN else "l" if table.is_words(column) else "r"
        for column, cells in enumerate(columns)
    ]
    others = sum(map(_column_width, columns[:-1])) + 2 * _PADDING
    if table.ends_in_words and kinds[-1] != "l" and others < _TEXT_WIDTH - _WIDEST_COLUMN:
        if _text_width(columns[-1]) <= _TEXT_WIDTH - others:
            kinds[-1] = "l"
        else:  # beside a single column it follows the document's width, and need not shrink
            room = r"\linewidth" if len(columns) == 2 else f"{_TEXT_WIDTH}pt"
            kinds[-1] = rf"p{{\dimexpr{room}-{others:.0f}pt\relax}}"
    return "".join(kinds)


def _table(table: Table, label: str) -> str:
    layout = _layout(table)
    small = rf"\scriptsize\setlength{{\tabcolsep}}{{{_PADDING}pt}}"
    caption = rf"\caption{{{_escape(table.title)}. {_escape(table.caption)}}}\label{{{label}}}"
    header, rows = f"\\toprule\n{_row(table.header)}\n\\midrule", map(_row, table.rows)
    if sum(math.ceil(_text_width(row) / _WIDEST_COLUMN) for row in table.rows) <= _PAGE_LINES:
        start = [r"\begin{table}[!htp]", caption, rf"\smallskip\centering{small}", _FITTED]
        body = [rf"\begin{{tabular}}{{{layout}}}", header, *rows, r"\bottomrule", r"\end{tabular}}"]
        return "\n".join([*start, *body, r"\end{table}"])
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
        return accented or character in _OTHER_LETTERS or character in _SPECIAL

    return "".join(c if known(c) else f"<U+{ord(c):04X}>" for c in unicodedata.normalize("NFC", text))


def _escape(text: str) -> str:
    def word(letters: str) -> str:
        too_wide = len(letters) * _WIDE > _WIDEST_WORD and _text_width([letters]) > _WIDEST_WORD
        return (r"\allowbreak{}" if too_wide else "").join(_SPECIAL.get(c, c) for c in letters)

    escaped = " ".join(map(word, _spell(text).split(" ")))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)  # doubled, these would become dashes and quotes
