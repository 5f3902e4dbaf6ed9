"""Terminal output in which users' text stays text: no markup, no emoji codes, no control characters."""

import re
import shlex
import shutil
import sys
import textwrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_OPTION = re.compile(r"""--[a-z-]+ (?:"[^"]*"|\S+)""")


def printable(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], text)


def shell_word(text: str) -> str:
    """Quoted for a command that the user will paste. Windows's two shells share only double quotes."""
    if sys.platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:\\/-]+", text) else f'"{text}"'


def width() -> int:
    """Of the terminal. In a file or a pipe, lines may be as long as they need."""
    return max(40, shutil.get_terminal_size().columns) if sys.stdout.isatty() else sys.maxsize


def wrapped(text: str, indent: int = 0) -> str:
    """On a terminal, a long line breaks between words."""
    text, after = printable(text), " " * indent
    if len(text) <= width():
        return text
    return textwrap.fill(text, width(), subsequent_indent=after, break_long_words=False, break_on_hyphens=False)


def say(text: str = "") -> None:
    """A result, on stdout."""
    print(printable(text))


def note(text: str) -> None:
    """Progress or a warning, on stderr."""
    print(printable(text), file=sys.stderr, flush=True)


def tell(message: str) -> None:
    """A warning or an error. On a terminal it breaks between words, but within no option that may be pasted."""
    if sys.stderr.isatty():
        columns, lines = max(40, shutil.get_terminal_size().columns), printable(message).split("\n")
        joined = (_OPTION.sub(lambda option: option[0].replace(" ", "\0"), line) for line in lines)
        filled = (textwrap.fill(line, columns, break_long_words=False, break_on_hyphens=False) for line in joined)
        message = "\n".join(filled).replace("\0", " ")
    note(message)


def console(*, stderr: bool = False) -> "Console":
    """A Rich console for tables and progress bars. Off a terminal it is wide, so that nothing is cut."""
    from rich.console import Console

    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if terminal else 240
    return Console(stderr=stderr, force_terminal=terminal, width=width, markup=False, emoji=False, highlight=False)


def show(*parts: "RenderableType") -> None:
    """Rich's tables and text, on stdout. In a file or a pipe, lines have no trailing spaces."""
    out = console()
    if out.is_terminal:  # the classic Windows console is coloured by calls, and shows captured escape codes raw
        out.print(*parts)
        return
    with out.capture() as captured:
        out.print(*parts)
    print(*(line.rstrip() for line in captured.get().splitlines()), sep="\n")
