"""Where a sheet's header is: in one row, or in two or three that are read downwards."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.columns import Chooser, Columns
from fdafsp_cli.formats.plans.labels import is_time_like
from fdafsp_cli.formats.plans.vocabulary import ASSEMBLY_NAMES, loose_key, squashed, understood
from fdafsp_cli.formats.plans.wide import wide_stages
from fdafsp_cli.formats.sheets.cells import Sheet, letters, name_in

_SEARCHED_ROWS = 100
_MOST_ROWS = 3
_EXPECTED = (
    "expected a header with the columns job, machine, and time or time_low, time_likely, time_high; "
    "or job and a column for each machine, with assembly"
)


class Header(NamedTuple):
    first: int  # rows count from 1, as in a spreadsheet
    last: int
    columns: Columns

    @property
    def is_own(self) -> bool:
        """Whether it says job and machine, in those words."""
        return _is_own(self.columns.titles)


class Miss(NamedTuple):
    """The row that came nearest to a header, and why it is none."""

    row: int
    cause: str
    roles: frozenset[str]


def find_header(sheet: Sheet) -> Header | Miss | None:
    """None for an empty sheet."""
    found = _search(sheet)
    if isinstance(found, Miss) and (cornered := _with_corner(sheet)) and isinstance(wide := _search(cornered), Header):
        return wide
    return found


def _with_corner(sheet: Sheet) -> Sheet | None:
    """A matrix may leave the title of its jobs empty, or call it `Job / Machine`. Here it says `job`."""
    for at, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if any(map(is_time_like, cells)):
            break
        if any(loose_key(cell) in ASSEMBLY_NAMES for cell in cells[1:]):
            corner = understood(cells[0])
            if not cells[0] or (corner and any(term.meaning == "job" for term in corner.terms)):
                return replace(sheet, rows=[*sheet.rows[:at], ["job", *cells[1:]], *sheet.rows[at + 1 :]])
    return None


def _search(sheet: Sheet) -> Header | Miss | None:
    nearest: Miss | None = None
    for row in _likely_rows(sheet):
        found = _header_at(sheet, row)
        if isinstance(found, Miss):
            nearest = found if nearest is None or len(found.roles) > len(nearest.roles) else nearest
        elif not (found.columns.wide and nearest and {"job", "machine"} <= nearest.roles):
            return found
    return nearest


def _is_own(cells: list[str]) -> bool:
    return any("job" in cell.lower() for cell in cells) and {"job", "machine"} <= set(map(squashed, cells))


def _likely_rows(sheet: Sheet) -> Iterator[int]:
    yield from itertools.islice((row for row, cells in enumerate(sheet.rows, 1) if cells and _is_own(cells)), 1)
    filled = list(itertools.islice((row for row, cells in enumerate(sheet.rows, 1) if any(cells)), _SEARCHED_ROWS))
    # A title comes last, so that an error lists the header if neither has a known word.
    yield from sorted(filled, key=lambda row: len(set(sheet.rows[row - 1]) - {""}) < 2)


def _roles(cells: list[str]) -> frozenset[str]:
    return frozenset(title.role for title in map(understood, cells) if title)


def _header_at(sheet: Sheet, row: int) -> Header | Miss:
    """Of the blocks of rows around one that names the job column, the one that explains the most."""
    cells = sheet.rows[row - 1]
    if "job" not in _roles(cells):
        return Miss(row, f"found {listing(cells)}; {_EXPECTED}", _roles(cells))
    headers, misses = [], []
    for first, last in _blocks(sheet, row):
        titles = _titles(sheet.rows[first - 1 : last])
        try:
            headers.append(Header(first, last, _columns(sheet, titles, last)))
        except InputError as error:
            misses.append(Miss(row, f"{error}. The header has {listing(titles)}", _roles(titles)))
    if not headers:
        return misses[0]
    # A title above a whole header may add to it, but takes no column away.
    return max((each for each in headers if each.columns.used >= headers[0].columns.used), key=_explained)


def _explained(header: Header) -> tuple[int, int, int]:
    columns = header.columns
    return len(columns.used), sum(map(bool, columns.units.values())), header.first - header.last


def _blocks(sheet: Sheet, row: int) -> list[tuple[int, int]]:
    """Rows below belong to the header if they leave the job's column alone, and must if all their words are known."""
    cells = sheet.rows[row - 1]
    job = next(at for at, cell in enumerate(cells) if (title := understood(cell)) and title.role == "job")
    lasts = [row]
    for number, below in enumerate(sheet.rows[row : row + _MOST_ROWS - 1], row + 1):
        fresh = [cell for cell, above in itertools.zip_longest(below, cells) if cell and cell != above]
        under_job = "".join(below[job : job + 1])
        if not fresh or any(map(is_time_like, fresh)):
            break
        if under_job in fresh and not understood(f"{cells[job]} {under_job}"):
            break
        lasts = [number] if all(map(understood, fresh)) else [*lasts, number]
    firsts = [row]
    while firsts[-1] > 1 and len(firsts) < _MOST_ROWS and any(sheet.rows[firsts[-1] - 2]):
        firsts.append(firsts[-1] - 1)
    return [(first, last) for first in firsts for last in lasts if last - first < _MOST_ROWS]


def _titles(rows: list[list[str]]) -> list[str]:
    """Each column's cells, joined. A cell above also stands for the empty ones to its right, as a merged one would."""
    titles, groups = [], [""] * len(rows)
    for column in itertools.zip_longest(*rows, fillvalue=""):
        cells = list(map(name_in, column))
        lowest = max((level for level, cell in enumerate(cells) if cell), default=0)
        title = understood(cells[lowest])
        stands_alone = title is not None and title.role not in ("setup", "time")
        for level, cell in enumerate(cells):
            groups[level] = cell or (groups[level] if level < lowest and not stands_alone else "")
        joined = " ".join(dict.fromkeys(filter(None, groups)))
        whole = understood(joined)
        titles.append(cells[lowest] if title and stands_alone and not (whole and whole.role == title.role) else joined)
    return titles


def _columns(sheet: Sheet, titles: list[str], last: int) -> Columns:
    @functools.cache
    def holds_times(at: int) -> bool:
        return any(at < len(row) and row[at] and is_time_like(row[at]) for row in sheet.rows[last:])

    chooser = Chooser(titles, last, holds_times)
    chooser.choose_roles()
    columns = chooser.columns
    # Beside a column for each machine, one such as `Line` or `Process` only describes the job.
    at = columns.roles.get("machine")
    vague = at is None or (chooser.known[at].rank > 1 and not _names_assembly(sheet.rows[last:], at))
    if "job" in columns.roles and vague and (stages := wide_stages(chooser)):
        columns.stages = stages
        columns.roles.pop("machine", None)
    elif "job" in columns.roles and not columns.wide:
        columns.stages = [chooser.stage("", chooser.known)]
    if not columns.stages:
        raise InputError(f"found no column of machines; {_EXPECTED}")
    if not columns.stages[0].time:
        raise InputError("found no column of times; expected also time, or time_low, time_likely, time_high")
    return columns


def _names_assembly(rows: list[list[str]], column: int) -> bool:
    return any(column < len(row) and loose_key(row[column]) in ASSEMBLY_NAMES for row in rows)


def listing(titles: list[str]) -> str:
    """Every title in full, and what was made of it."""

    def meaning(text: str) -> str:
        if not (title := understood(text)):
            return "not known"
        return " ".join(filter(None, (title.role, title.part, title.unit and f"in {title.unit}")))

    return ", ".join(f"{letters(at)} {text!r} ({meaning(text)})" for at, text in enumerate(titles) if text)
