"""Runs a user's algorithm so that an exception, an overrun or a hang becomes an error that says where it was."""

import random
import reprlib
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np

from fdafsp_cli.catalogue.entry import SearchFunction
from fdafsp_cli.catalogue.patience import allowed_seconds, patience
from fdafsp_cli.compiler.clock import cpu_seconds, is_compiling
from fdafsp_cli.errors import AlgorithmError
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import RANDOM

_TICK_SECONDS = 0.1
_MOST_MESSAGE_LINES = 12  # Numba's errors run to pages


class _Stopped(BaseException):
    """Not an Exception, so that the algorithm's own `except Exception` lets it pass."""


def guarded(function: Callable[..., Any], name: str, path: str) -> SearchFunction:
    def search(run: Run, **parameters: Any) -> None:
        terms, referee, seed = _terms(run), _Referee(run), run.pool(1).counters.item(RANDOM)
        try:
            with redirect_stdout(sys.stderr), _seeded(seed), _ticking(referee.tick):
                returned = function(run, **parameters)
        except _Stopped as stop:
            raise AlgorithmError(f"{name} {stop}, and was stopped{_place(stop, path)}") from None
        except (Exception, SystemExit) as error:
            raise AlgorithmError(f"{name} raised {describe_exception(error, path)}") from error
        if _terms(run) != terms:
            raise AlgorithmError(f"{name} changed its run's instance, objective, max rule, budget or lower bound")
        if cause := referee.overrun():
            raise AlgorithmError(f"{name} {cause}")
        if returned is not None:
            cause = "expected nothing, as the run keeps the best solution; give a schedule of your own to run.submit"
            raise AlgorithmError(f"{name} returned {reprlib.repr(returned)}; {cause}")

    return search


def describe_exception(error: BaseException, path: str) -> str:
    message = "\n".join(str(error).strip().splitlines()[:_MOST_MESSAGE_LINES])
    return f"{type(error).__name__}{_place(error, path)}{': ' if message else ''}{message}"


def _place(error: BaseException, path: str) -> str:
    """The last line of the user's file that the exception passed through."""
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_globals.get("__file__") == path]
    return f" at {path}, line {lines[-1]}" if lines else ""


def _terms(run: Run) -> tuple[object, ...]:
    return run.instance, run.objective, run.rule, run.budget, run.limit, run.bound


class _Referee:
    """Keeps its own account of a run's budget."""

    def __init__(self, run: Run) -> None:
        self._run, self._budget, self._limit = run, run.budget, run.limit
        self._began = cpu_seconds() - run.seconds
        self._patience = patience(run.budget, run.instance.jobs, trusted=False)
        self._waited, self._evaluations = 0.0, run.evaluations

    def overrun(self) -> str | None:
        if (seconds := cpu_seconds() - self._began) > allowed_seconds(self._limit):
            return f"overran its budget of {self._limit:g} CPU s, using {seconds:.2f} s"
        if self._budget.max_evaluations is not None and self._run.evaluations > self._budget.max_evaluations:
            return f"overran its budget of {self._budget}, making {self._run.evaluations:,}"
        return None

    def tick(self) -> None:
        if is_compiling():
            return
        advanced, self._evaluations = self._run.evaluations > self._evaluations, self._run.evaluations
        self._waited = 0.0 if advanced and self._patience.renewed else self._waited + _TICK_SECONDS
        if cause := self.overrun() or (self._patience.cause if self._waited > self._patience.seconds else None):
            raise _Stopped(cause)


@contextmanager
def _ticking(tick: Callable[[], None]) -> Iterator[None]:
    """Interrupts Python code with `tick`, where the system has a timer for that and nobody else is using it."""
    has_timer = sys.platform != "win32" and threading.current_thread() is threading.main_thread()
    if not has_timer or any(signal.getitimer(signal.ITIMER_REAL)):
        yield
        return
    before = signal.signal(signal.SIGALRM, lambda *_: tick())
    signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """So that a run repeats also if it draws from `random` or `numpy.random`."""
    python, numpy = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(random.getrandbits(32))
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)
