"""The layout with a row for each job, whose titles name the machines: `Saw`, `Saw setup`, `Time on Saw (min)`."""

import re
from collections import defaultdict

from fdafsp_cli.formats.plans.headers.columns import Claims, ColumnError, Columns, Stage
from fdafsp_cli.formats.plans.headers.renames import LEFT_OUT
from fdafsp_cli.formats.plans.headers.vocabulary import (
    ASSEMBLY_NAMES,
    CLOCKS,
    PARTS,
    UNITS,
    Title,
    is_other_measure,
    loose_key,
    spelt_per,
    terms_of,
    understood,
    words,
)
from fdafsp_cli.formats.plans.values.labels import is_total_label
from fdafsp_cli.formats.sheets.cells import letters, tidy_name

_WORD = re.compile(r"[^\W_]+")
_STAGES = ("machining", "processing", "production", "manufacturing", "fabrication", "preparation", "prep")
_LINKS = ("on", "at", "for")
_NO_MACHINE = re.compile(  # by a word anywhere, or by the last: `End mill` and `Batch oven` are machines
    r"\b(?:qty|quantity|pieces|pcs|priority|prio|price|cost|revenue|margin|kg|"
    r"date|due|ship|customer|client|status|unnamed|demand|forecast|backlog|inventory|profit|sales|turnover|budget|"
    r"eur|usd|gbp|chf|lbs|menge|anzahl|stück|stückzahl|preis|kosten|termin|quantité|cantidad|quantità)\b|"
    r"\b(?:id|no|nr|number|code|units|amount|count|size|batch|lot|rank|position|pos|seq|sequence|value|weight|length|"
    r"width|height|week|month|year|release|slack|notes?|comments?|remarks?|rev|revision|index|(?:start|end|lead|"
    r"completion)(?: time)?|stock|volume|yield|scrap|rate|score|capacity|operators|workers|headcount|diameter|"
    r"thickness|mass|shift|version|ordered|on hand)(?: (?:min|h|hours|days|mm|cm|m))?$|^(?:line|row)?$"
)
_LETTER = re.compile(r"(?:^|\s)[A-Z](?:$|\s)")  # as in `Machine D`, which is no time in days
_OF_TIMES = {"", "time", "setup", "per piece", "per job", *PARTS, *UNITS, *CLOCKS}
_STAGES_TOO = ("start", "end", "from", "to", "position")  # the roles of `Opening`, `Finish` and `Slot`


def wide_stages(columns: Columns) -> list[Stage]:
    """Empty unless a column is assembly's. A column without numbers, or with a title such as `Price`, is no machine."""
    titles, groups = columns.titles, machine_columns(columns)
    if not any(loose_key(name) in ASSEMBLY_NAMES for name in groups):
        return []
    _refuse_unknown_words(columns, groups)
    for at, title in columns.known.items():
        is_setup = title.role == "setup" and title.rank <= 0 and not _LETTER.search(columns.texts[at])
        if is_setup and columns.holds_times(at) and not columns.holds_money(at):
            cause = f"found {titles.shown(at)} in cell {letters(at)}{columns.row}, without a machine"
            cure = f"Give each machine its own, as with {titles.cure(at, f'{next(iter(groups))} setup')}"
            raise ColumnError(cause, cure)
    return [_stage(columns, name, claims) for name, claims in groups.items()]


def machine_columns(columns: Columns) -> dict[str, Claims]:
    """The columns that may be a machine's, by its name."""
    titles = columns.titles
    groups: dict[str, Claims] = defaultdict(dict)
    names: dict[str, str] = {}
    for at, text in enumerate(columns.texts):
        if at not in columns.roles.values() and _may_be_machine(text, columns.known.get(at)):
            name, title = _split(spelt_per(text))
            name = name if at in titles.renamed else titles.renames.name(name, titles.scope)
            is_timed = columns.holds_times(at) and not columns.holds_money(at)
            if name == LEFT_OUT:
                columns.dropped.add(at)
            elif not is_total_label(name) and (is_timed or loose_key(name) in ASSEMBLY_NAMES):
                groups[names.setdefault(name.casefold(), name)][at] = title
    return groups


def _refuse_unknown_words(columns: Columns, groups: dict[str, Claims]) -> None:
    """`Saw SU` and `Assembly SU` are more about `Saw` and `Assembly`, and no further machines."""
    spelt = {name: frozenset(words(name)) for name in groups}
    known = set(spelt.values())
    assembly = next(spelt[name] for name in groups if loose_key(name) in ASSEMBLY_NAMES)
    for name, own in spelt.items():
        extra = own - assembly
        if own > assembly and any(other | extra in known for other in known - {assembly} if not other & extra):
            at = min(groups[name])
            place = f"{columns.titles.shown(at)} in cell {letters(at)}{columns.row}"
            cures = [columns.titles.cure(at) for other in groups if extra < spelt[other] for at in groups[other]]
            cure = f"Rename such columns to say setup, low or high, or leave them out: {' '.join(cures)}"
            raise ColumnError(f"found {place}, where {' '.join(sorted(extra))!r} is not known", cure)


def may_be_time(text: str) -> bool:
    """For a title that is not known. `Price` and `Parts/hour` are none."""
    return not (
        is_other_measure(text) or _NO_MACHINE.search(" ".join(words(re.sub(r"\bper \w+", "", spelt_per(text)))))
    )


def _may_be_machine(text: str, title: Title | None) -> bool:
    if title is None or title.role in _STAGES_TOO or _LETTER.search(text):
        return may_be_time(text)
    # Alone, `Machining` and `Preparation` are stages of work. `Time` and `Order` are not.
    return len(title.terms) == 1 and title.terms[0].spelling in _STAGES


def _stage(columns: Columns, name: str, claims: Claims) -> Stage:
    """`Surface prep` and `High speed mill` are whole names, unless other columns complete them."""
    titles = columns.titles
    (at, title), *others = claims.items()
    if not others and (title.part in ("low", "high") or (title.role == "setup" and title.rank > 0)):
        name, claims = tidy_name(titles.read[at]), {at: title._replace(role="time", part="")}
    stage = columns.stage(name, claims)
    if not stage.time:
        cause = f"found {titles.shown(at)} in cell {letters(at)}{columns.row}, but no column for {name!r} itself"
        raise ColumnError(cause, f"To leave it out: {' '.join(map(titles.cure, claims))}")
    return stage


def _split(text: str) -> tuple[str, Title]:
    """The machine's name, and what the words before and after it say."""
    found = list(_WORD.finditer(text))
    start = next(at for at in range(len(found) - 1, -1, -1) if _describe_time(text, found[:at], leading=True))
    end = next(at for at in range(start + 1, len(found) + 1) if _describe_time(text, found[at:], leading=False))
    name = text[found[start].start() if start else 0 : found[end].start() if end < len(found) else len(text)]
    around = [word[0] for word in (*found[:start], *found[end:]) if word[0].casefold() not in _LINKS]
    if not (title := understood(" ".join(around))):
        return tidy_name(text), Title("time", 0, ())
    return tidy_name(name.rstrip(" ([_-:/,\n")), title


def _describe_time(text: str, found: list[re.Match[str]], *, leading: bool) -> bool:
    """A letter is a unit only in brackets, since `Line H` is a name."""
    if not found:
        return True
    run = [word[0].casefold() for word in found]
    if leading and run[-1] in _LINKS:
        run.pop()
    elif not leading and len(run[0]) == 1 and not text[: found[0].start()].endswith(("(", "[")):
        return False
    terms = terms_of(run) or ()
    meanings = {term.meaning for term in terms}
    if leading and any(len(word) == 1 for word in run[:1]):
        return False
    return bool(meanings - {""}) and meanings <= _OF_TIMES
