"""A page or a workbook ends with a checksum of itself, which tells whether anyone has edited it since."""

import hashlib
import itertools
import os
import warnings
from pathlib import Path

from fdafsp_cli.errors import InputWarning


def _seal(body: bytes) -> bytes:
    return b"<!-- fdafsp %s -->\n" % hashlib.sha256(body).hexdigest().encode()


_LENGTH = len(_seal(b""))


def sealed(content: str | bytes) -> bytes:
    """The checksum is a comment: in HTML, or else that of a zip archive, whose last two bytes give its length."""
    if isinstance(content, str):
        body = content.encode(errors="backslashreplace")
    else:
        body = content[:-2] + _LENGTH.to_bytes(2, "little")
    return body + _seal(body)


def _is_unedited(path: Path) -> bool:
    try:
        content = path.read_bytes() if path.is_file() and os.access(path, os.W_OK) else b""
    except OSError:
        return False
    return content[-_LENGTH:] == _seal(content[:-_LENGTH])


def free_name(path: Path) -> Path:
    """The path, unless someone else's work is there. Then it is the first such of NAME-2, NAME-3 and so on."""
    names = itertools.chain([path], (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2)))
    free = next(name for name in names if not os.path.lexists(name) or _is_unedited(name))
    if free != path:
        cause = f"{path} has been edited or protected, or fdafsp did not write it"
        warnings.warn(f"{cause}. It is kept, and the new one is {free.name}", InputWarning, stacklevel=2)
    return free
