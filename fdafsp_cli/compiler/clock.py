"""The CPU clock of a run: the calling thread's time, less what it spends compiling or loading code."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


class _Pauses(threading.local):
    depth = 0
    began = 0.0
    total = 0.0

    def start(self) -> None:
        if self.depth == 0:
            self.began = time.thread_time()
        self.depth += 1

    def end(self) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.total += time.thread_time() - self.began


class _Listener(event.Listener):
    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end = start, end

    def on_start(self, _: object) -> None:
        self._start()

    def on_end(self, _: object) -> None:
        self._end()


_pauses = _Pauses()
# Numba holds this lock both to compile and to load from its cache, whoever's function it is.
event.register("numba:compiler_lock", _Listener(_pauses.start, _pauses.end))


def cpu_seconds() -> float:
    return time.thread_time() - _pauses.total


def is_compiling() -> bool:
    """Whether the calling thread is compiling or loading code."""
    return _pauses.depth > 0


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` once, if something has to be compiled because it isn't in the cache."""
    waiting = [announce]
    with event.install_listener("numba:compile", _Listener(lambda: waiting.pop()() if waiting else None, lambda: None)):
        yield
