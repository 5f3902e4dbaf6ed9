"""--rename: other titles for columns, and other names for machines and factories."""

import functools
import re
import shlex
from collections.abc import Iterable

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.cells import tidy_name

LEFT_OUT = "\0"  # the new title of a column, or name of a machine, that is left out
_PLAIN = re.compile(r"[\w=:,./+-]+")
_LETTER = re.compile(r"(?:^|:)column ([a-z]{1,3})$")
_EXPANDED = re.compile(r'["`!]|\$[\w{(\[$?#@*-]|\\[\\$]|\\$')  # by a shell, even between double quotes


def folded(text: str) -> str:
    return tidy_name(text).casefold()


def typed(argument: str) -> str:
    """As it is typed in a shell. Double quotes work in all of them."""
    if _PLAIN.fullmatch(argument):
        return argument
    return shlex.quote(argument) if _EXPANDED.search(argument) else f'"{argument}"'


def rename_option(old: str, new: str = "") -> str:
    return f"--rename {typed(f'{old}={new}')}"


class Renames:
    """Remembers which were used, so one object serves all the files of a command.

    OLD matches in any case. `Orders:Status` matches only in that sheet or file, and `column D` is a column's title.
    The last rename of an OLD holds, so that a cure can be added to a command that has one.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        self._pairs = {folded(old): (old, tidy_name(new)) for old, new in pairs}
        self._used: set[str] = set()
        self._titles: dict[str, set[str]] = {}  # of each sheet that is read

    def __bool__(self) -> bool:
        return bool(self._pairs)

    @property
    def width(self) -> int:
        """The number of columns up to the last that is named by its letter."""
        named = (found[1] for key in self._pairs if (found := _LETTER.search(key)))
        return max((functools.reduce(lambda n, each: 26 * n + ord(each) - 96, name, 0) for name in named), default=0)

    def key(self, text: str, scope: str = "") -> str | None:
        """Of the rename that applies to a text in a sheet or file."""
        keys = (folded(f"{scope}:{text}"), folded(text)) if text and self._pairs else ()
        return next((key for key in keys if key in self._pairs), None)

    def new(self, key: str) -> str:
        return self._pairs[key][1] or LEFT_OUT

    def use(self, keys: Iterable[str]) -> None:
        self._used.update(keys)

    def name(self, name: str, scope: str = "") -> str:
        """A machine's or factory's new name, which may be LEFT_OUT."""
        if (key := self.key(name, scope)) is None:
            return name
        self._used.add(key)
        return self.new(key)

    def gave(self, name: str) -> bool:
        """Whether the user chose this name. Renaming a name to itself confirms it."""
        return any(new == name for _, new in self._pairs.values())

    def meet(self, scope: str, titles: Iterable[str]) -> None:
        """Takes note of a sheet, so that a cure for another does not touch it."""
        self._titles[scope] = set(map(folded, titles))

    def is_elsewhere(self, title: str, scope: str) -> bool:
        """Whether another sheet has this title. Any has the empty one."""
        return any(not title or folded(title) in titles for other, titles in self._titles.items() if other != scope)

    def check(self, texts: Iterable[str] | None = None) -> None:
        """Refuses a rename that was not used. Where reading has failed, give the cells: it must be in one of them."""
        unused = [key for key in self._pairs if key not in self._used]
        if unused and texts is not None:
            content = " ".join(folded(text) for text in set(texts))
            bare = {key: re.sub(r"^[^:]*:|\bcolumn [a-z]{1,3}$", "", key) for key in unused}
            unused = [key for key in unused if not all(word in content for word in bare[key].split())]
        for old, new in (self._pairs[key] for key in unused):
            cause = f"found no column, machine or factory named {old!r}, for {rename_option(old, new)}"
            raise InputError(f"{cause}; correct it or leave it out. --dry-run shows the titles and names")
