"""What a cell looks like, before it is read: a time, nothing, or the label of a total."""

import functools
import re
from collections.abc import Collection

from fdafsp_cli.formats.plans.headers.vocabulary import TERMS, UNITS, words
from fdafsp_cli.formats.sheets.cell_kinds import DateCell, FaultyCell

DASHES = frozenset(("-", "--", "---", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2015", "\u2212", "'-"))
NO_SETUP = frozenset(("", "none", "no", "n/a", "na", "n.a."))
_TOTALS = re.compile(
    r"(?:sub|grand)?(?:totals?|sum)|tot|ttl|overall|result|summary|all|σ|average|avg|mean|(?:zwischen|gesamt)?summe|"  # noqa: RUF001
    r"(?:ins)?gesamt|(?:gesamt|teil)?ergebnis|(?:sub)?totale|(?:sub)?totaal|totaux|totalt|suma|summa|somme|soma|"
    r"razem|celkem|toplam|итого?|всего|合计|合計|总计|總計|小计|小計|総計|합계"
)
_BESIDE_TOTALS = re.compile(r"sub|grand|sous|g[eé]n[eé]ral|for|per|the|week|month|plan|shift|load|row|column")
_PERIOD = re.compile(r"\b(week|month|day|shift) \d+")
_UNIT_WORDS = "|".join(word for word, term in TERMS.items() if term.meaning in UNITS)
_TIME_LIKE = re.compile(rf"[\W_]*\d(?:[\W\d_]|e(?=[+-]?\d)|{_UNIT_WORDS})*", re.IGNORECASE)
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun"
_DATE = re.compile(
    rf"\d{{4}}([-/.])\d\d?\1\d\d?(?!\d)|\d\d?([-/.])\d\d?\2(?:19|20)\d\d(?!\d)|.*\b(?:{_MONTHS})", re.IGNORECASE
)
_LONGEST = 60


def is_date(cell: str) -> bool:
    return isinstance(cell, DateCell) or bool(_DATE.match(cell))


def is_time_like(cell: str) -> bool:
    """Whether a cell was meant as a time, though it may be a wrong one."""
    if cell.replace(".", "", 1).isdigit() or isinstance(cell, FaultyCell):
        return not isinstance(cell, DateCell)
    return len(cell) < _LONGEST and bool(_TIME_LIKE.fullmatch(cell)) and not is_date(cell)


@functools.lru_cache(maxsize=4096)
def mentions_total(name: str) -> bool:
    return any(map(_TOTALS.fullmatch, words(name.replace("\u2211", " sum "))))


def without_total(name: str) -> str:
    """The other words of a name, in lower case."""
    return " ".join(word for word in words(name) if not _TOTALS.fullmatch(word))


def is_total_label(name: str, names: Collection[str] = ()) -> bool:
    """Whether a name says nothing but total, as `Grand total` does, or else adds one of `names` in lower case."""
    rest = _PERIOD.sub(r"\1", without_total(name)).split()
    unknown = [word for word in rest if not _BESIDE_TOTALS.fullmatch(word) and not _is_generic(word)]
    return mentions_total(name) and (not unknown or " ".join(rest) in names or " ".join(unknown) in names)


def _is_generic(word: str) -> bool:
    """`Total order` is a label, but `Total station` may be a machine."""
    return word in TERMS and (TERMS[word].meaning != "machine" or word.startswith(("machine", "operation")))
