"""Finds an algorithm by its name, and checks a config against all that it could name."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from fdafsp_cli.catalogue.built_in import ALGORITHMS, RESERVED
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import Config, known_spelling


def find_algorithm(name: str, config: Config | None = None) -> Algorithm:
    """A built-in algorithm, a user's own as FILE.py:NAME, or a variant that the config defines."""
    if ".py:" in name:
        from fdafsp_cli.catalogue.plugin import load_plugin

        return load_plugin(name)
    if name.lower() in ALGORITHMS:
        return ALGORITHMS[name.lower()]
    variants = config.variants if config else {}
    if config and (table := known_spelling(name, variants)) in variants:
        return _variant(table, config)
    known = ", ".join(dict.fromkeys([*ALGORITHMS, *variants]))
    raise InputError(f"found the algorithm {name!r}; expected one of {known}, or FILE.py:NAME")


def _variant(name: str, config: Config) -> Algorithm:
    base = config.variants[name]
    if name.lower() in RESERVED or not re.fullmatch(r"\w[\w.+-]*", name):
        cause = f"found the variant [{name}]; expected a new name of letters, digits and _ . + -"
        raise config.error(f"{cause}. A display name goes in its label", name)
    if not isinstance(base, str) or not (".py:" in base or base.lower() in ALGORITHMS):
        cause = f"found algorithm = {base!r}; expected one of {', '.join(ALGORITHMS)}, or FILE.py:NAME"
        raise config.error(cause, name, "algorithm")
    algorithm = find_algorithm(config.algorithm(base))
    return replace(algorithm, name=name, variant_of=algorithm.name)


def check_config(config: Config, chosen: Iterable[Algorithm], borrowed: Iterable[str] = ()) -> Config:
    """Returns the config to go on with: spelt as the algorithms spell it, and with only parameters in their tables.

    Refuses a bad parameter or an unknown table anywhere in it, whether or not this run would use it. A user's file
    is imported only if it was chosen, so until then its table is not checked.
    """
    known = ALGORITHMS | {algorithm.name: algorithm for algorithm in chosen}
    unchecked = {name.rpartition(":")[2] for name in config.settings.get("algos", ()) if ".py:" in name}
    for name, base in config.variants.items():
        if known_spelling(name, {*known, *unchecked}) not in {*known, *unchecked}:
            if ".py:" in str(base):
                unchecked.add(name)
            else:
                known[name] = _variant(name, config)
    unchecked |= set(borrowed)
    defaults = {name: known[name].configure(Config()) if name in known else {} for name in (*unchecked, *known)}
    config = config.respelt({name: {"algorithm": "", "label": ""} | values for name, values in defaults.items()})
    for prefix, tables in (("", config.parameters), ("levels.", config.levels)):
        for name in tables:
            if name not in defaults:
                cause = f"found the table [{prefix}{name}]; expected [bench], or an algorithm: {', '.join(known)}"
                hint = "" if prefix else '. For a variant, add a line such as algorithm = "eabc"'
                raise config.error(cause + hint, prefix + name)
    parameters: dict[str, dict[str, Any]] = {name: dict(table) for name, table in config.parameters.items()}
    labels = {}
    for name, table in parameters.items():
        if name in known and known[name].variant_of:
            del table["algorithm"]
        if "label" in table and "label" not in defaults[name]:  # a user's own parameter may have that name
            labels[name] = _label(config, name, table.pop("label"))
    config = replace(config, parameters=parameters, labels=labels)
    for algorithm in known.values():
        algorithm.configure(config)
    return config


def _label(config: Config, name: str, label: Any) -> str:
    if not isinstance(label, str) or not label.strip():
        raise config.error(f"found label = {label!r} for {name}; expected a display name, in quotes", name, "label")
    return label.strip()
