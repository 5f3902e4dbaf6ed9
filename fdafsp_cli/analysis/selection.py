"""The algorithms and instances that a user picks from an experiment, and the names to show for them."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from fdafsp_cli.catalogue.selection import select_algorithms, select_instances
from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.formats.runs.row import visible
from fdafsp_cli.wording import listed

_MOST_OFFERED = 12


class Unsuitable(InputError):
    """The experiment is sound, but does not have what was asked for."""


@dataclass(frozen=True)
class Selection:
    """The options as typed. Each of `algos` and `instances` may hold several names, with commas; none means all."""

    algos: Sequence[str] = ()
    instances: Sequence[str] = ()
    names: Sequence[str] = ()  # NAME=TEXT

    def labels(self, algorithms: Sequence[str], recorded: Mapping[str, str]) -> dict[str, str]:
        """The display names: the recorded ones, and those of --name in their place."""
        labels = dict(recorded)
        for pair in self.names:
            cuts = [(pair[:at], visible(pair[at + 1 :])) for at, sign in enumerate(pair) if sign == "="]
            if not cuts or not cuts[0][1]:
                raise InputError(f"found --name {pair!r}; expected NAME=TEXT, such as eabc=EABC")
            for name, text in cuts:  # either side may have an equals sign of its own
                if found := find_name(name, algorithms, recorded):
                    labels[found] = text
                    break
            else:
                cause = f"--name {pair} was not used: the algorithms are {listed(algorithms, _MOST_OFFERED)}"
                warnings.warn(cause, InputWarning, stacklevel=2)
        return labels

    def chosen_algorithms(self, algorithms: Sequence[str], labels: Mapping[str, str]) -> list[str]:
        """In the order given."""

        def select(text: str, available: Sequence[str]) -> list[str]:
            whole = text in (*available, *labels.values())  # a name may have a comma
            words = [text] if whole else list(filter(str.strip, text.split(","))) or [""]
            names = (find_name(word, available, labels) or word for word in words)
            return [found for name in names for found in select_algorithms(name, available)]

        return _chosen(self.algos, algorithms, select)

    def chosen_instances(self, instances: Sequence[str]) -> list[str]:
        return _chosen(self.instances, instances, select_instances)


def find_name(name: str, algorithms: Sequence[str], labels: Mapping[str, str]) -> str | None:
    """The algorithm that has this name or display name, in any case. FILE.py:NAME stands for NAME, as in `bench`."""
    name = visible(name.rpartition(".py:")[2])
    spellings = [(each, each) for each in algorithms] + [(labels[each], each) for each in algorithms if each in labels]
    exact = (algorithm for spelling, algorithm in spellings if spelling == name)
    alike = (algorithm for spelling, algorithm in spellings if spelling.casefold() == name.casefold())
    return next(exact, None) or next(alike, None)


def _chosen(
    texts: Sequence[str], available: Sequence[str], select: Callable[[str, Sequence[str]], list[str]]
) -> list[str]:
    try:
        return list(dict.fromkeys(name for text in texts for name in select(text, available)) or available)
    except InputError as error:
        raise Unsuitable(str(error)) from None
