"""Output files: checked before the work starts, never left half written, and never lost to another program."""

import errno
import itertools
import os
import shutil
import time
import uuid
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from fdafsp_cli.errors import InputError, InputWarning

_RETRY_SECONDS = (0.05, 0.2)  # a virus scanner or an indexer holds a file only briefly


def check_output(
    path: str | os.PathLike[str], suffixes: Sequence[str], inputs: Sequence[Path] = (), *, replace: bool = True
) -> None:
    """Refuses a path that cannot be written, has none of the suffixes, or is an input. It leaves nothing behind.

    Without `replace`, the caller will take another name if a file of someone else's is there.
    """
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError("found a folder; expected the name of a file to write", path)
        if path.suffix.lower() not in suffixes:
            found = f"the suffix {path.suffix!r}" if path.suffix else "no suffix"
            raise InputError(f"found {found}; expected {' or '.join(suffixes)}", path)
        if not path.parent.is_dir():
            raise InputError(f"cannot write the file: there is no folder {path.parent}; create it first", path)
        if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
            raise InputError("this file is an input, and writing would destroy it; choose another name", path)
        if replace and path.exists() and not os.access(path, os.W_OK):
            raise InputError("cannot write the file: it is read-only", path)
        probe_folder(Path(os.path.realpath(path)).parent)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None


def probe_folder(folder: Path) -> None:
    """Raises OSError unless a file can be made there.

    On Windows `os.access` ignores access lists, and `tempfile` retries a denied folder all but for ever.
    """
    probe = _scratch_name(folder)
    probe.touch(exist_ok=False)
    probe.unlink()


def is_held(error: OSError) -> bool:
    """Whether this is what writing to a file gives while a program such as Excel has it open, on Windows or a share."""
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def save(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Writes a file for the user, and returns its path: NAME-2, with a warning, if another program holds NAME."""
    path = Path(path)
    try:
        write_atomic(path, content)
    except OSError as error:
        if not (is_held(error) and path.is_file()):
            raise
    else:
        return path
    others = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    other = next(name for name in others if not os.path.lexists(name))
    write_atomic(other, content)
    cause = f"{path} is open in another program, or protected, so the new one was saved as {other.name}"
    warnings.warn(cause, InputWarning, stacklevel=2)
    return other


def write_atomic(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Writes all of the content (text as UTF-8, line ends as they are), or leaves the old file as it was."""
    target = Path(os.path.realpath(path))
    partial = _scratch_name(target.parent)
    try:
        with partial.open("xb") as file:
            file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        _replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _replace(source: Path, target: Path) -> None:
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            os.replace(source, target)
            return
        time.sleep(seconds)
    os.replace(source, target)


def _scratch_name(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.part"
