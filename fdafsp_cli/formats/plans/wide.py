"""The layout with a row for each job, whose titles name the machines: `Saw`, `Saw setup`, `Time on Saw (min)`."""

import re
from collections import defaultdict

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.plans.columns import Chooser, Stage, Titles
from fdafsp_cli.formats.plans.labels import is_total_label
from fdafsp_cli.formats.plans.vocabulary import ASSEMBLY_NAMES, Title, loose_key, terms_of, understood, words
from fdafsp_cli.formats.sheets.cells import letters, tidy_name

_WORD = re.compile(r"[^\W_]+")
_STAGES = ("machining", "processing", "production", "manufacturing", "fabrication", "preparation", "prep")
_LINKS = ("on", "at", "for")
_NO_MACHINE = re.compile(  # by a word anywhere, or by the last: `End mill` and `Batch oven` are machines
    r"\b(?:qty|quantity|pieces|pcs|priority|prio|price|cost|revenue|margin|kg|"
    r"date|due|ship|customer|client|status|unnamed)\b|"
    r"\b(?:id|no|nr|number|code|units|amount|count|size|batch|lot|rank|position|pos|seq|sequence|value|weight|length|"
    r"width|height|week|month|year|release|slack|notes?|comments?|remarks?|rev|revision|index|(?:start|end|lead|"
    r"completion)(?: time)?)(?: (?:min|h|hours|days|mm|cm|m))?$|^(?:line|row)?$"
)
_LETTER = re.compile(r"(?:^|\s)[A-Z](?:$|\s)")  # as in `Machine D`, which is no time in days
_OTHER_MEANINGS = {"job", "machine", "factory", "factories", "due", "weight"}


def wide_stages(chooser: Chooser) -> list[Stage]:
    """Empty unless a column is assembly's. A column without numbers, or with a title such as `Price`, is no machine."""
    texts = chooser.texts
    groups: dict[str, Titles] = defaultdict(dict)
    names: dict[str, str] = {}
    for at, text in enumerate(texts):
        if at not in chooser.columns.roles.values() and _may_be_machine(text, chooser.known.get(at)):
            name, title = _split(text)
            if is_total_label(name) or not (chooser.holds_times(at) or loose_key(name) in ASSEMBLY_NAMES):
                continue
            groups[names.setdefault(name.casefold(), name)][at] = title
    if not any(loose_key(name) in ASSEMBLY_NAMES for name in groups):
        return []
    _refuse_unknown_words(chooser, groups)
    for at, title in chooser.known.items():
        if title.role == "setup" and title.rank <= 0 and not _LETTER.search(texts[at]) and chooser.holds_times(at):
            cure = "give each machine its own, such as 'Saw setup'"
            raise InputError(f"found {texts[at]!r} in cell {letters(at)}{chooser.row}, without a machine; {cure}")
    return [_stage(chooser, name, titles) for name, titles in groups.items()]


def _refuse_unknown_words(chooser: Chooser, groups: dict[str, Titles]) -> None:
    """`Saw SU` and `Assembly SU` are more about `Saw` and `Assembly`, and no further machines."""
    spelt = {name: frozenset(words(name)) for name in groups}
    known = set(spelt.values())
    assembly = next(spelt[name] for name in groups if loose_key(name) in ASSEMBLY_NAMES)
    for name, own in spelt.items():
        extra = own - assembly
        if own > assembly and any(other | extra in known for other in known - {assembly} if not other & extra):
            at = min(groups[name])
            place = f"{chooser.columns.titles[at]!r} in cell {letters(at)}{chooser.row}"
            cure = "write setup, low or high if that is meant, or else delete such columns"
            raise InputError(f"found {place}, where {' '.join(sorted(extra))!r} is not known; {cure}")


def _may_be_machine(text: str, title: Title | None) -> bool:
    if title is None or _LETTER.search(text):
        return not _NO_MACHINE.search(" ".join(words(text))) and "%" not in text
    # Alone, `Machining` and `Preparation` are stages of work. `Time` and `Order` are not.
    return len(title.terms) == 1 and title.terms[0].spelling in _STAGES


def _stage(chooser: Chooser, name: str, titles: Titles) -> Stage:
    """`Surface prep` and `High speed mill` are whole names, unless other columns complete them."""
    texts = chooser.columns.titles
    (at, title), *others = titles.items()
    if not others and (title.part in ("low", "high") or (title.role == "setup" and title.rank > 0)):
        name, titles = tidy_name(texts[at]), {at: title._replace(role="time", part="")}
    stage = chooser.stage(name, titles)
    if not stage.time:
        raise InputError(f"found {texts[at]!r} in cell {letters(at)}{chooser.row}, but no column for {name!r} itself")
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
    return bool(meanings - {""}) and not meanings & _OTHER_MEANINGS
