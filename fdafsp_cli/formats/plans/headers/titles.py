"""The titles of a sheet's columns: as they are written, and as --rename makes them."""

import itertools
from dataclasses import dataclass

from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT, Renames, folded, rename_option
from fdafsp_cli.formats.plans.headers.vocabulary import squashed, understood
from fdafsp_cli.formats.sheets.cells import letters, name_in
from fdafsp_cli.wording import listed


@dataclass(frozen=True)
class Titles:
    written: list[str]
    read: list[str]  # empty for a column that is left out
    renamed: dict[int, set[str]]  # the keys of the renames that apply to a column
    renames: Renames
    scope: str  # the name of the sheet, or else of its file

    @classmethod
    def of(cls, rows: list[list[str]], renames: Renames, scope: str) -> "Titles":
        """From the rows of a header. A rename applies to one cell, to a column's cells joined, or to its letter."""
        written, read, renamed = [], [], {}
        rows = [*rows[:-1], rows[-1] + [""] * (renames.width - len(rows[-1]))]
        has_words = any(understood(cell) for cells in rows for cell in cells) if renames else False
        for at, (cells, keys) in enumerate(_stacks(rows, renames, scope)):
            whole = " ".join(cells)
            is_data = whole.replace(".", "", 1).isdigit() and not has_words  # a table without a header keeps its rows
            own = None if is_data else renames.key(f"column {letters(at)}", scope)
            if own := own or renames.key(whole, scope):
                cells, keys = [whole], [own]
            title = " ".join(renames.new(key) if key else cell for cell, key in zip(cells, keys, strict=True))
            written.append(whole)
            read.append("" if LEFT_OUT in title else title)
            if any(keys):
                renamed[at] = set(filter(None, keys))
        return cls(written, read, renamed, renames, scope)

    @property
    def left_out(self) -> set[int]:
        return {at for at in self.renamed if not self.read[at]}

    def shown(self, column: int) -> str:
        """For a message: in quotes, or else the column's letter."""
        return repr(self.written[column]) if any(self.written[column : column + 1]) else letters(column)

    def cure(self, column: int, new: str = "") -> str:
        """The --rename that gives this column, and no other, a new title. An empty one leaves it out."""
        title = "".join(self.written[column : column + 1])
        if [folded(each) for each in self.written].count(folded(title)) > 1:
            title = ""
        scope = f"{self.scope}:" if self.renames.is_elsewhere(title, self.scope) else ""
        return rename_option(scope + (title or f"column {letters(column)}"), new)

    def listing(self) -> str:
        """Every title in full: those that mean something, and then the others."""
        known, unknown = [], []
        for at, text in enumerate(self.written):
            if title := understood(self.read[at]):
                meaning = " ".join(filter(None, (title.role, title.part, title.unit and f"in {title.unit}")))
                known.append(self.shown(at) + f" ({meaning})" * (squashed(meaning) != squashed(text)))
            elif at in self.left_out:
                known.append(f"{self.shown(at)} (left out)")
            elif text:
                unknown.append(repr(text))
        if unknown:
            known.append(f"the unknown title{'s' * (len(unknown) > 1)} {listed(unknown)}")
        return listed(known) if known else "no titles"


def _stacks(rows: list[list[str]], renames: Renames, scope: str) -> list[tuple[list[str], list[str | None]]]:
    """Each column's cells, with their renames. A cell above also stands for the empty ones to its right."""

    def new(cell: str) -> str:
        return renames.new(key) if (key := renames.key(cell, scope)) else cell

    stacks, groups = [], [""] * len(rows)
    for column in itertools.zip_longest(*rows, fillvalue=""):
        cells = list(map(name_in, column))
        lowest = max((level for level, cell in enumerate(cells) if cell), default=0)
        title = understood(new(cells[lowest]))
        stands_alone = title is not None and title.role not in ("setup", "time")
        for level, cell in enumerate(cells):
            groups[level] = cell or (groups[level] if level < lowest and not stands_alone else "")
        stack = list(dict.fromkeys(filter(None, groups)))
        if len(stack) > 1 and f"({stack[-1].strip('()[]')})" in stack[-2].replace("[", "(").replace("]", ")"):
            stack.pop()  # a row of units that repeats those of the titles
        whole = understood(" ".join(map(new, stack)))
        if title and stands_alone and not (whole and whole.role == title.role):
            stack = [cells[lowest]]
        stacks.append((stack, [renames.key(cell, scope) for cell in stack]))
    return stacks
