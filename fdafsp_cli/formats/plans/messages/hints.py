"""What a title that is not in the vocabulary may mean. A hint chooses the --rename that a message offers."""

import re

from fdafsp_cli.formats.plans.headers.vocabulary import TERMS, is_other_measure, title_words
from fdafsp_cli.formats.plans.values.durations import SYMBOLS

_ROLES = {  # the first that matches holds, so that `Rüstzeit` is no time and `Stückzeit` no quantity
    "": r"kosten|preis|co[uû]t\b|prix|cost[eo]|precio|(?:warte|liege|durchlauf|liefer|transport)zeit",
    "unit": r"einheit|^unit[éà]|^unidad",
    "setup": r"r(?:ü|ue)st|einricht|r[ée]glage|pr[ée]paraci|attrezz",
    "time": r"zeit|dauer|temps|dur[ée]e|tiempo|duraci|tempo\b|durata",
    "due": r"termin\b|f(?:ä|ae)llig|lieferdatum|[ée]ch[ée]ance|livraison|entrega|consegna|scadenza",
    "quantity": r"\b(?:qty|quantit\w+|pieces|pcs|units|amount|count|cantidad|qt[ée]|st(?:ü|ue)ck\w*)\b|menge|anzahl|"
    r"^(?:batch|lot)$",
    "machine": r"maschine|arbeitsplatz|poste|m[áa]quina|macchina",
    "factory": r"^werk$|standort|usine|planta|f[áa]brica|stabilimento",
    "product": r"artikel|produkt|^teil|erzeugnis|produit|producto|art[íi]culo|prodotto|articolo",
    "job": r"auftrag|^of$|ordre|orden|commande|pedido|ordine|commessa",
}
_UNITS = {
    "hours": r"std|stunden?|heures?|horas?|ore",
    "minutes": r"minut(?:en|os?|i)",
    "seconds": r"sek|sekunden?|secondes?|segundos?",
}
_PER_PIECE = re.compile(r"st(?:ü|ue)ck|\bstk\b|pi[èe]ce|pieza|pezzo|unitai?r|\bper (?:pc|unit|part|item|each|ea)\b")


def hinted_role(title: str) -> str:
    text = "" if is_other_measure(title) else " ".join(title_words(title))
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, text)), "")


def hinted_unit(word: str) -> str:
    """A unit of time, in any of several languages. Empty for any other word."""
    if (term := TERMS.get(word)) and term.meaning in SYMBOLS:
        return term.meaning
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), "")


def title_as(role: str, title: str, unit: str = "") -> str:
    """The new title for a column. That of a time keeps its `per piece` and its unit, or else gets this one."""
    if role not in ("time", "setup"):
        return role
    words = title_words(title)
    unit = next(filter(None, map(hinted_unit, words[1:] if words[:1] == ["std"] else words)), unit)
    per = " per piece" if role == "time" and _PER_PIECE.search(" ".join(words)) else ""
    return f"{role}{per} ({SYMBOLS[unit]})" if unit else role + per
