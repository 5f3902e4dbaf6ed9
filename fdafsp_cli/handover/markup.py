"""Tables and paragraphs as HTML, in which users' text stays text."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.tables import NOTE, STATUS, Column, Table, is_text, texts
from fdafsp_cli.handover.words import printable, text
from fdafsp_cli.model.timescale import Timescale

_PRINTED_CHARACTERS = 140  # what fits across a page
_LONGEST_LINE = 24  # past this, a text wraps
_MOST_LINES = 3  # into which it should wrap


def safe(words: str) -> str:
    return escape(printable(words))


def quiet(words: str) -> str:
    return f'<p class="quiet">{safe(words)}</p>'


def cells(words: Sequence[str], kind: str = "") -> list[str]:
    """The end tags are left out, as HTML allows: they would be a third of a long list."""
    opening = f'<td class="{kind}">' if kind else "<td>"
    spelt = {each: opening + safe(each) for each in set(words)}
    return [spelt[each] for each in words]


def kind_of(column: Column, words: Sequence[str]) -> str:
    """The classes of a column's cells. Short texts stay on one line."""
    return "" if not is_text(column) else "text" if max(map(len, words)) > _LONGEST_LINE else "text name"


def header(kinds: dict[str, str], title: str = "") -> str:
    """`title` is HTML. It is part of the header, which every printed page repeats."""
    above = f'<tr><td class="title" colspan="{len(kinds)}">{title}</td></tr>' if title else ""
    row = "".join(f'<th class="{kind.removesuffix(" name")}">{safe(name)}</th>' for name, kind in kinds.items())
    return f"<thead>{above}<tr>{row}</tr></thead>\n"


def tables(table: Table, scale: Timescale, title: str = "") -> Iterator[str]:
    """One that is too wide to print is split between columns, and each piece repeats the first two.

    A row's note stands under it, in the first piece.
    """
    words = {name: texts(column, scale) for name, column in table.columns.items()}
    notes = words.pop(NOTE, [])
    kinds = {name: kind_of(table.columns[name], column) for name, column in words.items()}
    shown = {name: cells(column, kinds[name]) for name, column in words.items()}
    if STATUS in shown and table.statuses:
        marked = zip(words[STATUS], table.statuses, strict=True)
        shown[STATUS] = [cells([each], f"text {(status or '').replace(' ', '-')}")[0] for each, status in marked]
    widths = {name: _width(name, column) for name, column in words.items()}
    names = list(words)
    pieces, room = [names[:2]], _PRINTED_CHARACTERS
    for name in names[2:]:
        if len(pieces[-1]) > 2 and sum(widths[each] for each in (*pieces[-1], name)) > room:
            pieces.append(names[:2])
        pieces[-1].append(name)
    for piece in pieces:
        rows = [f"<tr>{''.join(row)}\n" for row in zip(*(shown[name] for name in piece), strict=True)]
        for at, note in enumerate(notes if piece is pieces[0] else ()):
            rows[at] += f'<tr class="note"><td><td colspan="{len(piece) - 1}">{safe(note)}\n' if note else ""
        body = "".join(rows)
        yield f'<div class="scroll"><table>{header({name: kinds[name] for name in piece}, title)}{body}</table></div>'


def _width(title: str, column: Sequence[str]) -> int:
    """In characters. Titles and long texts wrap between words."""
    longest = max(map(len, column))
    wrapped = min(max(_LONGEST_LINE // 2, longest // _MOST_LINES), _PRINTED_CHARACTERS // 3)
    return 1 + max([longest if longest <= _LONGEST_LINE else wrapped, *map(len, title.split())])


def fact_table(shown: Iterable[Fact], scale: Timescale) -> str:
    rows = "".join(
        f'<tr><th>{safe(label)}</th><td>{safe(text(value, scale))}</td><td class="text quiet">{safe(note)}</td></tr>\n'
        for label, value, note in shown
    )
    return f'<table class="whole"><tbody>\n{rows}</tbody></table>'
