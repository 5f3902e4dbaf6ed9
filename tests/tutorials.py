"""The steps of a tutorial, read from its page: files to save, and commands with the output that the page shows."""

import re
import shlex
from pathlib import Path

from support import fdafsp

DOCS = Path(__file__).parents[1] / "docs"
_BLOCK = re.compile(r"(.*?)^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def follow(page, folder):
    """Yields each command as the page has it, the lines shown under it, and its finished process."""
    for lead, language, body in _BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        if language != "console":
            name = re.search(r"Save\s[^`]*as\s`([^`]+)`", lead)[1]
            (folder / name).write_text(body, encoding="utf-8")
            continue
        for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
            command, *shown = step.splitlines()
            program, *arguments = shlex.split(command)
            assert program == "fdafsp"
            yield command, shown, fdafsp(*arguments, cwd=folder)
