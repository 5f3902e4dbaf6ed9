"""Files as text, in whatever encoding and with whatever line ends they were saved."""

import codecs
import re
import warnings
from os import PathLike

from fdafsp_cli.errors import InputError, InputWarning

MAX_FILE_BYTES = 2**30

_MARKS = (  # UTF-32 first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8 are decoded to surrogates, then to Windows-1252, whose five gaps stand for themselves.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}


def read_bytes(path: str | PathLike[str]) -> bytes:
    content = bytearray()
    try:
        with open(path, "rb") as file:
            while block := file.read(2**20):
                content += block
                if len(content) > MAX_FILE_BYTES:
                    raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20:,} MB", path)
    except FileNotFoundError:
        raise InputError("there is no such file", path) from None
    except IsADirectoryError:
        raise InputError("found a folder; expected a file", path) from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", path) from None
    return bytes(content)


def read_text(path: str | PathLike[str]) -> str:
    """The file's text, without byte-order marks, and with "\\n" for every line end."""
    content = read_bytes(path)
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding) if encoding else content.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"the file starts as {encoding.upper()}, but is damaged here", path, line) from None
    # Ctrl-Z ends files from DOS, and NUL pads those that were being written when the power went.
    text = _unix_line_ends(text.replace("\ufeff", "").rstrip("\x1a\0"))
    if "\0" in text:
        raise InputError("found binary data; expected text", path, text.count("\n", 0, text.index("\0")) + 1)
    if not text.isascii() and (stray := _STRAY_BYTE.search(text)):
        text = text.translate(_WINDOWS_1252)
        _warn_of_code_page(text, stray.start(), path)
    return text


def _unix_line_ends(text: str) -> str:
    if "\r\r\n" in text:  # from a program that converted line ends twice
        text = re.sub(r"(?<!\r)\r+\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(content: bytes) -> str:
    """UTF-16 or UTF-32 where the file shows it, else the empty string."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit and Latin letter.
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return ""


def _warn_of_code_page(text: str, at: int, path: str | PathLike[str]) -> None:
    word = re.split(r"[\n\t,;]", text[max(0, at - 20) : at])[-1] + re.split(r"[\n\t,;]", text[at : at + 20])[0]
    line = text.count("\n", 0, at) + 1
    warnings.warn(
        f"{path}, line {line}: found text that is not UTF-8, and read it in the code page Windows-1252 as {word!r}; "
        "if that is misspelt, save the file as UTF-8",
        InputWarning,
        stacklevel=3,
    )
