"""Which column holds what, given a title for each."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.headers.titles import Titles
from fdafsp_cli.formats.plans.headers.vocabulary import (
    ASSEMBLY_NAMES,
    PARTS,
    TERMS,
    Title,
    is_other_measure,
    squashed,
    understood,
    words,
)
from fdafsp_cli.formats.plans.values.labels import is_time_like
from fdafsp_cli.formats.sheets.cells import Sheet, letters

_TRIOS = (  # that mean low, likely and high only where all three stand
    ("t_?o", "t_?m", "t_?p"),
    ("a", "m", "b"),
    ("o", "m", "p"),
    ("l", "m", "[hu]"),
    ("low", "base|best estimate", "high"),
)

Claims = dict[int, Title]  # by column


class ColumnError(InputError):
    """Why some titles are no header. The caller adds the place."""

    def __init__(self, cause: str, cure: str = "") -> None:
        super().__init__(". ".join(filter(None, (cause, cure))))
        self.cause, self.cure = cause, cure

    @classmethod
    def lacking(cls, role: str) -> "ColumnError":
        name = f"of {role}s" if role in ("job", "machine", "time") else repr(role)
        return cls(f"there is no column {name}")


class Stage(NamedTuple):
    """The columns of one machine's times: none, one, or low, likely and high. Without a name, rows name the machine."""

    machine: str
    setup: tuple[int, ...]
    time: tuple[int, ...]


class Columns:
    """The columns of one header. A reader claims those that it needs, and the others count as not read."""

    def __init__(self, titles: Titles, sheet: Sheet, row: int) -> None:
        self.titles, self.row, self._sheet = titles, row, sheet  # `row` is the header's last
        self.roles: dict[str, int] = {}  # all but the times
        self.stages: list[Stage] = []
        self.units: dict[int, str] = {}
        self.per: dict[int, str] = {}  # `per piece` or `per job`, where the title of a time says so
        self.clashes: dict[str, ColumnError] = {}  # for each role that two columns claim
        self.dropped: set[int] = set()  # those that were not read after all, with a warning of their own
        self.doubted: set[int] = set()  # those that were read, with a warning
        self.shown: set[int] = set()  # those that are carried to the page
        self.by_row: set[int] = set()  # times whose unit another column gives
        self.texts = _spelt_out(titles.read)
        # A lone `s` or `m` is more likely a symbol than a time in seconds or minutes.
        self.known: Claims = {
            at: title for at, text in enumerate(self.texts) if len(text) > 1 and (title := understood(text))
        }

    @property
    def wide(self) -> bool:
        """Whether the titles name the machines."""
        return "job" in self.roles and bool(self.stages) and "machine" not in self.roles

    @property
    def times(self) -> list[int]:
        return [column for stage in self.stages for column in (*stage.setup, *stage.time)]

    @property
    def used(self) -> set[int]:
        return {*self.roles.values(), *self.times}

    def cells(self, column: int) -> Iterator[str]:
        """Those under the header that hold something."""
        rows = itertools.islice(self._sheet.rows, self.row, None)
        return (cells[column] for cells in rows if column < len(cells) and cells[column])

    def holds_times(self, column: int) -> bool:
        return any(map(is_time_like, self.cells(column)))

    def holds_money(self, column: int) -> bool:
        """Or percentages, by its first cell and that cell's number format. A renamed column is taken at its word."""
        cell = next(self.cells(column), "")
        return column not in self.titles.renamed and is_other_measure(getattr(cell, "affix", cell))

    def claim(self, role: str, *, beside: Collection[str] = (), most: int = 99) -> int | None:
        """Takes the best free column for a role, of a rank up to `most`. A tie is kept in `clashes`.

        A column that could have one of the roles `beside` is taken only if there is no other.
        """
        if role in self.roles:
            return self.roles[role]
        used = self.used
        ranks = {at: title.rank_as(role) for at, title in self.known.items() if at not in used}
        claims = {at: self.known[at]._replace(rank=rank) for at, rank in ranks.items() if rank is not None}
        claims = {at: title for at, title in claims.items() if title.rank <= most}
        claims = {at: claims[at] for at in claims if all(self.known[at].rank_as(r) is None for r in beside)} or claims
        if role in ("due", "weight", "quantity", "release"):
            claims = {at: title for at, title in claims.items() if self.holds_times(at)} or claims
        if not claims:
            return None
        try:
            at = self._best(role, claims)
        except ColumnError as error:
            at, self.clashes[role] = min(claims), error
        self.roles[role], self.units[at] = at, claims[at].unit
        return at

    def stage(self, machine: str, titles: Claims) -> Stage:
        setup, time = (self._times(kind, titles) for kind in ("setup", "time"))
        return Stage(machine, setup, time)

    def _times(self, kind: str, titles: Claims) -> tuple[int, ...]:
        claims = {at: title for at, title in titles.items() if title.role == kind}
        # `Changeover` may hold yes and no. A time that has no rival is kept, so that its cells get their own errors.
        useful = {at: title for at, title in claims.items() if title.rank < 0 or self.holds_times(at)}
        useful = {at: title for at, title in useful.items() if not self.holds_money(at)}
        claims = self._with_minimum(_without_deviations(useful or (claims if kind == "time" else {})))
        by_part: dict[str, Claims] = defaultdict(dict)
        for at, title in claims.items():
            by_part[title.part][at] = title
        spelt_out = any(title.part and title.rank < 0 for title in claims.values())
        if {"low", "high"} < by_part.keys():
            parts: tuple[str, ...] = ("low", "likely" if "likely" in by_part else "", "high")
        elif (not spelt_out and "" in by_part) or by_part.keys() <= {"likely"}:
            parts = ("",) if "" in by_part else tuple(by_part)
        else:
            raise self._not_three(kind, claims)
        chosen = tuple(self._best(f"{kind}_{part}".strip("_"), by_part[part]) for part in parts)
        stated = {claims[at].unit for at in chosen} - {""}
        self.units |= {at: claims[at].unit or (min(stated) if len(stated) == 1 else "") for at in chosen}
        for per in ("per piece", "per job"):
            if any(claims[at].says(per) for at in chosen):
                self.per |= dict.fromkeys(chosen, per)
        return chosen

    def _not_three(self, kind: str, claims: Claims) -> ColumnError:
        kept = min(claims, key=lambda at: ("", "likely", "high", "low").index(claims[at].part))
        cures = [self.titles.cure(at) for at in claims if at != kept]
        if claims[kept].part in ("low", "high"):
            rest = [word for word in self.texts[kept].replace("_", " ").split() if not _is_part(word)]
            cures.append(self.titles.cure(kept, " ".join(rest if kind in map(str.lower, rest) else [*rest, kind])))
        found = ", ".join(self.titles.written[at] for at in claims)
        cause = f"found {found}; expected either {kind} alone, or {', '.join(_names(kind))}"
        return ColumnError(cause, f"To read {self.titles.shown(kept)} alone: {' '.join(cures)}")

    def _with_minimum(self, claims: Claims) -> Claims:
        """Beside a high and for want of a low, `min` is the minimum."""
        parts = {title.part for title in claims.values()}
        unsure = [at for at, title in claims.items() if TERMS["min"] in title.terms and not title.part]
        if "high" not in parts or "low" in parts or not unsure:
            return claims
        at = min(unsure, key=lambda at: bool(re.search(r"[(\[]", self.titles.read[at])))
        return claims | {at: claims[at]._replace(part="low", unit="")}

    def _best(self, name: str, claims: Claims) -> int:
        """Of `Job no` and `Job name` the number is the surer, and of a machine's two the name."""

        def rank(at: int) -> tuple[bool, int, bool]:
            is_name = any(term.spelling in ("name", "description") for term in claims[at].terms)
            return at not in self.titles.renamed, claims[at].rank, is_name == (name in ("job", "product"))

        first, *others = sorted(claims, key=rank)
        if rivals := [at for at in others if rank(at) == rank(first)]:
            cells = " and ".join(f"{letters(at)}{self.row}" for at in (first, rivals[0]))
            titles = " and ".join(map(self.titles.shown, (first, rivals[0])))
            cure = f"Leave out all but one, as with {' '.join(map(self.titles.cure, rivals))}"
            raise ColumnError(f"found the column {name!r} twice, in the cells {cells} ({titles})", cure)
        return first


def _is_part(word: str) -> bool:
    return squashed(word) in TERMS and TERMS[squashed(word)].meaning in PARTS


def _without_deviations(claims: Claims) -> Claims:
    """`Std time` is a standard time. After the time, or beside a mean, `std` is a standard deviation."""
    has_mean = any(title.part == "likely" for title in claims.values())
    deviations = {at for at, title in claims.items() if TERMS["std"] in title.terms[0 if has_mean else 1 :]}
    return {at: title for at, title in claims.items() if at not in deviations} or claims


def _names(kind: str) -> list[str]:
    return [f"{kind}_{part}" for part in PARTS]


def _spelt_out(titles: list[str]) -> list[str]:
    """PERT's a, m, b and the like as words. Where titles name machines, assembly's must have all three."""
    long = any((title := understood(text)) and title.role == "machine" for text in titles)
    telling = titles if long else [text for text in titles if set(words(text)) & set(ASSEMBLY_NAMES)]
    for trio in _TRIOS:
        patterns = [re.compile(rf"(?<![^\W_])(?:{spelling})(?![^\W_])", re.IGNORECASE) for spelling in trio]
        if all(any(pattern.search(text) for text in telling) for pattern in patterns):
            for pattern, part in zip(patterns, PARTS, strict=True):
                titles = [pattern.sub(part, text) for text in titles]
    return titles
