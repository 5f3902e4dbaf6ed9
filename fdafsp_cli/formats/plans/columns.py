"""Which column holds what, given a title for each."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.vocabulary import ASSEMBLY_NAMES, PARTS, TERMS, Title, understood, words
from fdafsp_cli.formats.sheets.cells import letters

OPTIONAL = ("due", "weight", "factory")
_TRIOS = (  # that mean low, likely and high only where all three stand
    ("t_?o", "t_?m", "t_?p"),
    ("a", "m", "b"),
    ("o", "m", "p"),
    ("l", "m", "[hu]"),
    ("low", "base|best estimate", "high"),
)

Titles = dict[int, Title]  # by column
HoldsTimes = Callable[[int], bool]


class Stage(NamedTuple):
    """The columns of one machine's times: none, one, or low, likely and high. Without a name, rows name the machine."""

    machine: str
    setup: tuple[int, ...]
    time: tuple[int, ...]


@dataclass
class Columns:
    titles: list[str]
    roles: dict[str, int] = field(default_factory=dict)  # all but the times
    stages: list[Stage] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    clashes: dict[str, str] = field(default_factory=dict)  # an error, for each optional role that two columns claim
    dropped: set[int] = field(default_factory=set)  # those with a role that were not read after all

    @property
    def wide(self) -> bool:
        return "machine" not in self.roles

    @property
    def times(self) -> list[int]:
        return [column for stage in self.stages for column in (*stage.setup, *stage.time)]

    @property
    def used(self) -> set[int]:
        return {*self.roles.values(), *self.times}


class Chooser:
    """Picks among the columns of one header. Its errors give the cause, and the caller adds the place."""

    def __init__(self, titles: list[str], row: int, holds_times: HoldsTimes) -> None:
        self.columns = Columns(titles)
        self.row, self.holds_times = row, holds_times
        self.texts = _spelt_out(titles)
        # A lone `s` or `m` is more likely a symbol than a time in seconds or minutes.
        self.known: Titles = {
            at: title for at, text in enumerate(self.texts) if len(text) > 1 and (title := understood(text))
        }

    def choose_roles(self) -> None:
        for role in ("job", "machine", "factories", *OPTIONAL):
            claims = {at: title for at, title in self.known.items() if title.role == role}
            if role in ("due", "weight"):
                claims = {at: title for at, title in claims.items() if self.holds_times(at)} or claims
            try:
                if claims:
                    self.columns.roles[role] = at = self._best(role, claims)
                    self.columns.units[at] = claims[at].unit
            except InputError as error:
                if role not in OPTIONAL:
                    raise
                self.columns.roles[role], self.columns.clashes[role] = min(claims), str(error)

    def stage(self, machine: str, titles: Titles) -> Stage:
        setup, time = (self._times(kind, titles) for kind in ("setup", "time"))
        return Stage(machine, setup, time)

    def _times(self, kind: str, titles: Titles) -> tuple[int, ...]:
        claims = {at: title for at, title in titles.items() if title.role == kind}
        # `Changeover` may hold yes and no. A time that has no rival is kept, so that its cells get their own errors.
        useful = {at: title for at, title in claims.items() if title.rank < 0 or self.holds_times(at)}
        claims = self._with_minimum(useful or (claims if kind == "time" else {}))
        by_part: dict[str, Titles] = defaultdict(dict)
        for at, title in claims.items():
            by_part[title.part][at] = title
        spelt_out = any(title.part and title.rank < 0 for title in claims.values())
        if {"low", "high"} < by_part.keys():
            parts: tuple[str, ...] = ("low", "likely" if "likely" in by_part else "", "high")
        elif not spelt_out and ("" in by_part or by_part.keys() <= {"likely"}):
            parts = ("",) if "" in by_part else tuple(by_part)
        else:
            found = ", ".join(self.columns.titles[at] for at in claims)
            raise InputError(f"found {found}; expected either {kind} alone, or {', '.join(_names(kind))}")
        chosen = tuple(self._best(f"{kind}_{part}".strip("_"), by_part[part]) for part in parts)
        stated = {claims[at].unit for at in chosen} - {""}
        self.columns.units |= {at: claims[at].unit or (min(stated) if len(stated) == 1 else "") for at in chosen}
        return chosen

    def _with_minimum(self, claims: Titles) -> Titles:
        """Beside a high and for want of a low, `min` is the minimum."""
        parts = {title.part for title in claims.values()}
        unsure = [at for at, title in claims.items() if TERMS["min"] in title.terms and not title.part]
        if "high" not in parts or "low" in parts or not unsure:
            return claims
        at = min(unsure, key=lambda at: bool(re.search(r"[(\[]", self.columns.titles[at])))
        return claims | {at: claims[at]._replace(part="low", unit="")}

    def _best(self, name: str, claims: Titles) -> int:
        """Of `Job no` and `Job name` the number is the surer, and of a machine's two the name."""

        def rank(at: int) -> tuple[int, bool]:
            is_name = any(term.spelling in ("name", "description") for term in claims[at].terms)
            return claims[at].rank, is_name == (name == "job")

        first, *others = sorted(claims, key=rank)
        if others and rank(others[0]) == rank(first):
            cells = " and ".join(f"{letters(at)}{self.row}" for at in (first, others[0]))
            titles = " and ".join(repr(self.columns.titles[at]) for at in (first, others[0]))
            cure = f"keep the one to read as {name}, and rename the other, say to 'Note'"
            raise InputError(f"found the column {name!r} twice, in the cells {cells} ({titles}); {cure}")
        return first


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
