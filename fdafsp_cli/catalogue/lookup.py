"""Finds an algorithm by its name, and checks a config against all that it could name."""

from collections.abc import Iterable

from fdafsp_cli.catalogue.built_in import ALGORITHMS
from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import Config


def find_algorithm(name: str) -> Algorithm:
    """A built-in algorithm, or a user's own as FILE.py:NAME."""
    if ".py:" in name:
        from fdafsp_cli.catalogue.plugin import load_plugin

        return load_plugin(name)
    if name.lower() not in ALGORITHMS:
        raise InputError(f"found the algorithm {name!r}; expected one of {', '.join(ALGORITHMS)}, or FILE.py:NAME")
    return ALGORITHMS[name.lower()]


def check_config(config: Config, chosen: Iterable[Algorithm]) -> Config:
    """Returns the config to go on with, spelt as the algorithms spell it.

    Refuses a bad parameter or an unknown table anywhere in it, whether or not this run would use it.
    """
    known = ALGORITHMS | {algorithm.name: algorithm for algorithm in chosen}
    listed = {name.rpartition(":")[2] for name in config.settings.get("algos", ()) if ".py:" in name}
    defaults = {name: algorithm.configure(Config()) for name, algorithm in known.items()}
    config = config.respelt({name: {} for name in listed} | defaults)
    for prefix, tables in (("", config.parameters), ("levels.", config.levels)):
        for name in tables:
            if name not in known and name not in listed:
                cause = f"found the table [{prefix}{name}]; expected [bench], or an algorithm: {', '.join(known)}"
                raise config.error(cause, prefix + name)
    for algorithm in known.values():
        algorithm.configure(config)
    return config
