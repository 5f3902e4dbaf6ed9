"""A file that is open in Excel on Windows, simulated: it can be read, but not written, replaced or cut."""

import errno
import io
import os
from contextlib import contextmanager
from pathlib import Path
from unittest import mock


@contextmanager
def held_open(*paths):
    def guarded(function, writes):
        def call(*arguments, **named):
            target = writes(*arguments, **named)
            if isinstance(target, str | Path) and Path(target).resolve() in [path.resolve() for path in paths]:
                raise PermissionError(errno.EACCES, "Permission denied", str(target))
            return function(*arguments, **named)

        return call

    with (
        mock.patch("io.open", guarded(io.open, lambda file, mode="r", *_, **__: set(mode) & set("wax+") and file)),
        mock.patch("os.replace", guarded(os.replace, lambda _, target, **__: target)),
        mock.patch("os.truncate", guarded(os.truncate, lambda path, _: path)),
    ):
        yield
