"""The words of headers and labels, and what a title made of them means. docs/formats.md shows the table."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

# Semicolons divide the words of a meaning into ranks. Of two columns with one meaning, the earlier rank is read.
VOCABULARY = {
    "job": "job; order, work order, production order, prod order, shop order, manufacturing order, sales order, "
    "customer order, WO, MO; product, part, item, SKU, article, material; project, batch, task, activity, row labels",
    "machine": "machine; work center, work centre, work ctr, machine center, machine centre, workstation, station, "
    "resource, equipment, asset, M/C; operation, op, process, stage, step; cell, line, department, resource group",
    "time": "time; duration, processing, proc, run, cycle, work, working, machining, operating, execution, "
    "production, manufacturing, fabrication",
    "setup": "setup; changeover, preparation, prep, setting time, SU time, change time, tool change, make-ready",
    "low": "low, lower, minimum, optimistic, opt, best, at best, shortest, fastest, lo, LB",
    "likely": "likely, most likely, most probable, probable, mode, modal, ML, typical, usual, normal, nominal, "
    "realistic, best guess; expected, base case, mid, middle, medium, median, average, avg, mean",
    "high": "high, upper, maximum, max, pessimistic, pess, worst, at worst, longest, slowest, hi, UB",
    "due": "due; due date, due by, deadline, delivery date, need by, required by, promised, promised date",
    "weight": "weight; importance, penalty, priority weight, late penalty, tardiness weight",
    "factory": "factory; plant, site, facility; location",
    "factories": "factories; factory count",
    "quantity": "quantity; qty, pieces, pcs, lot size, batch size, order size, open quantity, open qty; demand",
    "release": "release; ready, earliest start, not before, material ready, material available, available from",
    "family": "family; setup group, changeover group",
    "position": "position; pos, sequence, seq, rank, slot, run order, running order",
    "day": "weekday, date, day of week",
    "start": "start, shift start, begin, open, opening",
    "end": "end, shift end, finish, until, close, closing",
    "from": "from, from to; previous, predecessor",
    "to": "to; next, successor",
    "unit": "unit, time unit, UoM, unit of measure",
    "per piece": "per piece, per pc, per unit, per part, per item, per each, per ea, piece time, unit time",
    "per job": "per job, per order, per batch, per lot",
    "seconds": "seconds, sec, s",
    "minutes": "minute, min, m",
    "hours": "hour, hr, h, HUR",
    "days": "day, d",
    "weeks": "weeks",
    "h:mm": "h:mm, hh:mm, h:mm:ss, hh:mm:ss",
    "mm:ss": "mm:ss, m:ss",
    "": "ID, no, nr, number, num, code, name, description, desc, of, for, in, sum, case, bound, estimate, "
    "estimated, est, planned, standard, std, required, needed, taken",
}
PARTS = ("low", "likely", "high")
UNITS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
CLOCKS = ("h:mm", "mm:ss")
ASSEMBLY_NAMES = (
    "assembly",
    "finalassembly",
    "assemblyline",
    "assemblystation",
    "assemble",
    "assembling",
    "assy",
    "finalassy",
    "asm",
    "montage",
)

_WORD = re.compile(r"[^\W_]+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LOOSE_MARKS = re.compile(r"(?<!\d)[^\w+#]|[^\w+#](?!\d)|_")
_PER = re.compile(r"/\s*(?=(?:piece|pc|unit|part|item|each|ea|order|batch|lot)s?\b)", re.IGNORECASE)
_RATE = re.compile(r"(\w+)\W*(?:/|\bper\b)\s*(\w+)")
_COUNTS = {"no", "nr", "number", "num", "id", "code"}  # `No. of setups` and `Run ID` are no times
_TIMED = {"time", *UNITS, *CLOCKS}
_COMPANIONS = {  # the other meanings that a title of these roles may have; with any more it is not known
    "release": {"job", "day", *_TIMED},
    "from": {"job", "family", "setup", *_TIMED},
    "to": {"job", "family", *_TIMED},
    "quantity": {"job"},
    "family": {"job", "setup"},
    "position": {"job"},
    "start": _TIMED,
    "end": _TIMED,
    "day": {"days"},
    "unit": {"time", "setup"},
}
_STAND_INS = {"start": "from", "end": "to"}
_PRODUCT = 2  # the rank of the words for a product, among those for a job
_LONGEST_TITLE = 12  # in words
_BARE = 10  # the rank of a title that only implies its meaning, such as Optimistic or Hours


class Term(NamedTuple):
    meaning: str
    rank: int
    spelling: str


class Title(NamedTuple):
    role: str  # a meaning of the vocabulary, such as job, time or due
    rank: int  # the lowest is read, and -1 is the product's own spelling
    terms: tuple[Term, ...]
    part: str = ""
    unit: str = ""

    def says(self, meaning: str) -> bool:
        return any(term.meaning == meaning for term in self.terms)

    def rank_as(self, role: str) -> int | None:
        """None if it cannot have the role. `Part` is a job or a product, and `Day` a unit or a calendar's day."""
        if role == "product":
            is_product = (self.role, self.rank) == ("job", _PRODUCT)
            return self.rank + (self.terms[0].spelling != role) if is_product else None
        if role == "day" and {term.meaning for term in self.terms} == {"days"}:
            return 0
        return self.rank if role == self.role else _BARE if _STAND_INS.get(role) == self.role else None


def words(text: str) -> list[str]:
    return _WORD.findall(text.casefold())


def squashed(text: str) -> str:
    return "".join(words(text))


@functools.lru_cache(maxsize=4096)
def loose_key(name: str) -> str:
    """The same for names that differ only in case, accents, spaces or punctuation, but not for M1.1 and M11."""
    return _LOOSE_MARKS.sub("", unicodedata.normalize("NFKD", name.casefold()))


TERMS = {
    squashed(phrase): Term(meaning, rank, squashed(phrase))
    for meaning, ranks in VOCABULARY.items()
    for rank, phrases in enumerate(ranks.split(";"))
    for phrase in phrases.split(",")
}
# `Plants` is more likely to count factories than to name one.
TERMS = {f"{key}s": term for key, term in TERMS.items() if len(key) > 1 and term.meaning != "factory"} | TERMS
_OWN = {"job", "machine", "due", "weight", "factory", "factories", "quantity", "release", "family", "position"} | {
    kind + part for kind in ("setup", "time") for part in ("", *PARTS)
}


def terms_of(run: Sequence[str]) -> tuple[Term, ...] | None:
    """The terms that make up all of these words, longest first. Two may be written as one word."""
    if not run or len(run) > _LONGEST_TITLE:
        return None if run else ()
    for end in range(len(run), 0, -1):
        if end > 1 and run[end - 1] == "s":  # `Time (s)` is no plural
            continue
        if (term := TERMS.get("".join(run[:end]))) and (rest := terms_of(run[end:])) is not None:
            return (term, *rest)
    for cut in range(min(len(run[0]) - 2, 20), 2, -1):
        if run[0][:cut] in TERMS and (rest := terms_of([run[0][cut:], *run[1:]])) is not None:
            return (TERMS[run[0][:cut]], *rest)
    return None


@functools.lru_cache(maxsize=4096)
def understood(title: str) -> Title | None:
    """None unless every word is known, so that `Setup cost` and `Lead time` are not taken for times."""
    own = squashed(title) in _OWN
    terms = terms_of([squashed(title)] if own else title_words(title))
    if not terms or is_other_measure(title) or not (meaning := _meaning(_with_minimum(terms))):
        return None
    if meaning.role in ("time", "setup") and ("#" in title or any(term.spelling in _COUNTS for term in terms)):
        return None
    if squashed(title) in ("runs", "cycles"):
        return None
    return meaning._replace(rank=-1) if own else meaning


def title_words(title: str) -> list[str]:
    return words(_CAMEL.sub(" ", spelt_per(title)))


def spelt_per(title: str) -> str:
    """`min/pc` as `min per pc`."""
    return _PER.sub(" per ", title)


def is_other_measure(text: str) -> bool:
    """Whether it speaks of money, a share or a rate. `Parts/hour` is a rate, but `Time/min` is a time in minutes."""
    if "%" in text or any(unicodedata.category(mark) == "Sc" for mark in text):
        return True
    for counted, per in _RATE.findall(text.casefold()):
        if per in TERMS and TERMS[per].meaning in UNITS:
            term = TERMS.get(counted)
            is_plural = counted.endswith("s") and counted != "times" and not (term and term.spelling == counted)
            if is_plural or (term and term.meaning in ("job", "quantity", "unit")):
                return True
    return False


def _with_minimum(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    """`min` is no unit where it leads a title or stands beside a unit. Elsewhere the other columns decide."""
    telling = [term for term in terms if term.meaning]
    units = [term for term in telling if term.meaning in (*UNITS, *CLOCKS)]
    if TERMS["min"] in units and len(telling) > 1 and (telling[0] == TERMS["min"] or len(units) > 1):
        at = terms.index(TERMS["min"])
        return (*terms[:at], TERMS["minimum"], *terms[at + 1 :])
    return terms


def _meaning(terms: tuple[Term, ...]) -> Title | None:
    ranks = {term.meaning: term.rank for term in terms}
    parts, units = ([name for name in names if name in ranks] for names in (PARTS, (*UNITS, *CLOCKS)))
    if len(parts) > 1 or len(units) > 1:
        return None
    part, unit = "".join(parts), "".join(units)
    meanings = ranks.keys() - {""} - ({"day"} if "due" in ranks else set())
    if role := next((role for role in _COMPANIONS if role in meanings), None):
        return Title(role, ranks[role], terms, unit=unit) if meanings <= {role, *_COMPANIONS[role]} else None
    if "per piece" in ranks and meanings & {"weight", "due", "setup"}:
        return None
    if "weight" in ranks:  # a part's weight is in kilograms
        return None if part or unit or ranks.get("job", 0) > 1 else Title("weight", ranks["weight"], terms)
    if "due" in ranks:
        return None if part else Title("due", ranks["due"], terms, unit=unit)
    vague = 2 * _BARE * ranks.get(part, 0)  # `Expected time` gives way even to a bare `Likely`
    if "setup" in ranks:
        return Title("setup", ranks["setup"] + vague, terms, part, unit)
    if "time" in ranks:
        rank = max(term.rank for term in terms if term.meaning == "time") + vague
        return Title("time", rank + 2 * ("job" in ranks or "machine" in ranks), terms, part, unit)
    if part or unit or meanings & {"per piece", "per job"}:
        return Title("time", _BARE + vague, terms, part, unit)
    role = next((role for role in ("factories", "factory", "machine", "job") if role in ranks), None)
    return Title(role, ranks[role], terms) if role else None
