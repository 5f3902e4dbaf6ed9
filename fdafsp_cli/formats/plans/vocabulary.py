"""The words of headers and labels, and what a title made of them means. docs/formats.md shows the table."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

# Where two columns have one meaning, the one whose word stands before a semicolon is read.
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
    "seconds": "seconds, sec, s",
    "minutes": "minute, min, m",
    "hours": "hour, hr, h",
    "days": "day, d",
    "weeks": "weeks",
    "h:mm": "h:mm, hh:mm, h:mm:ss, hh:mm:ss",
    "mm:ss": "mm:ss, m:ss",
    "": "ID, no, nr, number, num, code, name, description, desc, of, for, per job, in, sum, case, bound, estimate, "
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
_LONGEST_TITLE = 12  # in words
_BARE = 10  # the rank of a title that only implies its meaning, such as Optimistic or Hours


class Term(NamedTuple):
    meaning: str
    rank: int
    spelling: str


class Title(NamedTuple):
    role: str  # job, machine, time, setup, due, weight, factory or factories
    rank: int  # the lowest is read, and -1 is the product's own spelling
    terms: tuple[Term, ...]
    part: str = ""
    unit: str = ""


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
_OWN = {"job", "machine", "due", "weight", "factory", "factories"} | {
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
    terms = terms_of([squashed(title)] if own else words(_CAMEL.sub(" ", title)))
    if not terms or "%" in title or not (meaning := _meaning(_with_minimum(terms))):
        return None
    return meaning._replace(rank=-1) if own else meaning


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
    if part or unit:
        return Title("time", _BARE + vague, terms, part, unit)
    role = next((role for role in ("factories", "factory", "machine", "job") if role in ranks), None)
    return Title(role, ranks[role], terms) if role else None
