"""Ctrl-C."""

import os
import signal
import time
from contextlib import suppress
from typing import Self

_ECHO_SECONDS = 1.0  # launchers pass on a Ctrl-C that the terminal has already sent


class Interruption:
    """Turns Ctrl-C into a flag, since an exception inside Numba's compiler can be swallowed. A second one quits."""

    def __init__(self) -> None:
        self.requested = False
        self._since = 0.0

    def __enter__(self) -> Self:
        self._before = signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._before)

    def _handle(self, *_: object) -> None:
        if not self.requested:
            self.requested, self._since = True, time.monotonic()
            # A handler may run in the middle of a print, so it can't use the buffered stream.
            with suppress(OSError):  # the same Ctrl-C may have ended the pipe's reader
                os.write(2, b"\nStopping. Press Ctrl-C again to quit without a result.\n")
        elif time.monotonic() - self._since > _ECHO_SECONDS:
            raise KeyboardInterrupt
