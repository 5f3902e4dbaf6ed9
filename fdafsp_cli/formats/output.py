"""Output files: checked before the work starts, and never left half written."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Sequence
from pathlib import Path

from fdafsp_cli.errors import InputError


def check_output(path: str | os.PathLike[str], suffixes: Sequence[str], inputs: Sequence[Path] = ()) -> None:
    """Refuses a path that cannot be written, has none of the suffixes, or is an input. It leaves nothing behind."""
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
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("cannot write the file: it is read-only", path)
        tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None


def write_atomic(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Writes all of the content (text as UTF-8, line ends as they are), or leaves the old file as it was."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with partial.open("xb") as file:
            file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        partial.unlink(missing_ok=True)
