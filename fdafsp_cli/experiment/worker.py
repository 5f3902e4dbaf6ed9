"""The program of a worker process: it reads tasks from its input, and answers each on its output."""

import ctypes
import gc
import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import BinaryIO

from numba.core import event

from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.catalogue.lookup import find_algorithm
from fdafsp_cli.catalogue.patience import allowed_seconds
from fdafsp_cli.catalogue.plugin import PluginSource, build_plugin
from fdafsp_cli.errors import AlgorithmError, InputError
from fdafsp_cli.experiment.machine import cpu_model, machine_id
from fdafsp_cli.experiment.task import Outcome, Signal, Task
from fdafsp_cli.formats.streams import forgiving_streams
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.schedule import schedule_text
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.run import Run
from fdafsp_cli.solver import Result, run_algorithm

_PR_SET_PDEATHSIG = 1
_WARM_UP = Budget(time_limit=0.01)
_SIGNAL_SECONDS = 1.0

Send = Callable[[Signal | Outcome], None]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which would take an end here for a crash
    if sys.platform == "linux":  # ends this process with its parent, even inside compiled code
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # An algorithm's own printing goes to stderr, and its input is empty.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(orders, tasks), daemon=True).start()

    def send(message: Signal | Outcome) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    runner = _Runner(send)
    with forgiving_streams(), suppress(BrokenPipeError):  # an algorithm may print after the reader has gone
        while True:
            send(runner.perform(tasks.get()))


def _receive(orders: BinaryIO, tasks: queue.SimpleQueue[Task]) -> None:
    """On any system the pipe closes when the parent ends, and this process follows as soon as Python code runs."""
    try:
        while True:
            tasks.put(pickle.load(orders))
    except (EOFError, BrokenPipeError):
        pass
    except BaseException:
        traceback.print_exc()
    os._exit(1)


def _seconds_elsewhere() -> float:
    """The CPU time that a run's own clock misses."""
    times = os.times()
    return time.process_time() - time.thread_time() + times.children_user + times.children_system


@cache
def _algorithm(origin: str | PluginSource) -> Algorithm:
    return build_plugin(origin) if isinstance(origin, PluginSource) else find_algorithm(origin)


class _Compiling(event.Listener):
    """Tells the watchdog when compiling starts and ends. The compiler takes its lock many times over."""

    def __init__(self, send: Send) -> None:
        self._send, self._depth = send, 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._send(Signal.COMPILING)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            gc.freeze()  # so that no run pays for a sweep over the compiler's objects
            self._send(Signal.COMPILED)


class _Gains:
    """Notes when a run last improved, and stops it at a proven optimum that its algorithm is never told."""

    def __init__(self, task: Task) -> None:
        self._optimum = -math.inf if task.optimum is None else task.optimum
        self._last = task.stop_after or math.inf
        self._expected, self._evaluations, self._seconds = math.inf, 0, 0.0

    def note(self, run: Run) -> bool:
        self._expected, self._evaluations, self._seconds = run.expected(run.best_score), run.evaluations, run.seconds
        return self._expected <= self._optimum or self.at_end(run)

    def at_end(self, run: Run) -> bool:
        return run.evaluations >= self._last

    def cells(self, result: Result, budget: Budget) -> dict[str, str]:
        """Under a budget of evaluations there is no time, so that the row stays repeatable."""
        noted = self._expected <= result.expected_value  # an algorithm may end without asking whether it is running
        evaluations, seconds = (self._evaluations, self._seconds) if noted else (result.evaluations, result.cpu_seconds)
        return {
            "best_evaluations": str(evaluations),
            "best_seconds": "" if budget.max_evaluations else f"{seconds:.4f}",
        }


class _Runner:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._warm: set[tuple[str, bool, bool]] = set()
        event.register("numba:compiler_lock", _Compiling(send))

    def perform(self, task: Task) -> Outcome:
        try:
            with warnings.catch_warnings(record=True) as caught:
                row = self._row(task)
        except (AlgorithmError, InputError) as error:
            return Outcome(task.key, failure=str(error))
        except Exception as error:
            return Outcome(task.key, failure=f"{type(error).__name__}: {error}")
        return Outcome(task.key, row, warnings=tuple(dict.fromkeys(str(warning.message) for warning in caught)))

    def _row(self, task: Task) -> dict[str, str]:
        algorithm, parameters = _algorithm(task.entrant.algorithm), task.entrant.parameters
        search = partial(
            run_algorithm,
            task.instance,
            algorithm,
            parameters,
            seed=task.seed,
            rule=task.rule,
            objective=task.objective,
        )
        kernels = algorithm.name, task.instance.unequal is None, task.instance.constrained  # each has its own build
        if not task.entrant.plugin and kernels not in self._warm:
            search(_WARM_UP)
            self._warm.add(kernels)
        evaluations, due, gains = 0, time.monotonic() + _SIGNAL_SECONDS, _Gains(task)

        def watch(run: Run) -> bool:
            nonlocal evaluations, due
            if run.evaluations > evaluations and time.monotonic() > due:
                evaluations, due = run.evaluations, time.monotonic() + _SIGNAL_SECONDS
                self._send(Signal.ADVANCED)
            return gains.at_end(run)

        self._send(Signal.STARTED)
        before = _seconds_elsewhere()
        result = search(task.budget, watch=watch, on_gain=gains.note)
        elsewhere, limit = _seconds_elsewhere() - before, task.budget.seconds(task.instance.jobs)
        if task.entrant.plugin and result.cpu_seconds + elsewhere > allowed_seconds(limit):
            cause = f"using {elsewhere:.2f} s in other threads or processes"
            raise AlgorithmError(f"{algorithm.name} overran its budget of {limit:g} CPU s, {cause}")
        numbers: dict[str, float] = {"run": task.key.run, "seed": task.seed, "evaluations": result.evaluations}
        numbers |= zip(("low", "likely", "high", "expected"), (*result.value, result.expected_value), strict=True)
        return {
            "instance": task.key.instance,
            "algorithm": task.key.algorithm,
            **{column: format_number(number) for column, number in numbers.items()},
            "cpu_seconds": f"{result.cpu_seconds:.4f}",
            "status": result.status,
            "machine": machine_id(),
            "cpu": cpu_model(),
            "trace": "|".join(map(format_number, result.trace)),
            "schedule": schedule_text(result.schedule),
            **gains.cells(result, task.budget),
            "objective": str(task.objective),
        }


if __name__ == "__main__":
    main()
