"""Standard output and error that never fail, so that a message which cannot be shown never costs a file."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_NO_READER = (errno.EPIPE, errno.EINVAL, errno.EBADF, errno.ECONNRESET)  # Windows gives EINVAL for a closed pipe


class _Stream(io.TextIOWrapper):
    """After its first failure, it discards what it is given."""

    failure: OSError | None = None

    def write(self, text: str) -> int:
        try:
            return super().write(text)
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        self.failure = self.failure or error
        _discard(self.fileno())


def _discard(descriptor: int) -> None:
    """Points a descriptor at the null device. A closed one would otherwise go to the next file that is opened."""
    null = os.open(os.devnull, os.O_RDWR)
    if null == descriptor:
        os.set_inheritable(null, True)
    else:
        os.dup2(null, descriptor)
        os.close(null)


def _forgiving(name: str, descriptor: int) -> _Stream | None:
    old = getattr(sys, name)
    if old is None:
        _discard(descriptor)
        old = open(descriptor, "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    elif old is not getattr(sys, f"__{name}__"):
        return None  # a caller has put a stream of its own there
    # Windows would write to a pipe or a file in a code page that lacks most of the world's letters.
    encoding = old.encoding if old.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
    buffering = {"line_buffering": old.line_buffering, "write_through": old.write_through}
    stream = _Stream(old.detach(), encoding, "backslashreplace", **buffering)
    for attribute in (name, f"__{name}__"):
        setattr(sys, attribute, stream)
    return stream


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """A reader that has gone is no error. A result that is lost otherwise, as to a full disk, is one at the end."""
    results, _ = _forgiving("stdout", 1), _forgiving("stderr", 2)
    try:
        yield
    finally:
        sys.stdout.flush()
        if results and (failure := results.failure) and failure.errno not in _NO_READER:
            raise OSError(failure.errno, failure.strerror, "standard output")
