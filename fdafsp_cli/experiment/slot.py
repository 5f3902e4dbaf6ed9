"""A place for one run at a time: single-threaded worker processes under a watchdog."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import fdafsp_cli
from fdafsp_cli.catalogue.patience import patience
from fdafsp_cli.catalogue.plugin import PluginSource
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.speed import SpeedGauge
from fdafsp_cli.experiment.task import Outcome, Signal, Task
from fdafsp_cli.model.decoder import objective_value
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.schedule import parse_schedule_text

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
_PREPARING_SECONDS = 900.0
_TICK_SECONDS = 0.25
_LAST_RESORT_SECONDS = 2.0  # a user's algorithm is first interrupted from inside, which can say where it was


class Slot:
    """Each user's algorithm gets a process of its own, so that nothing it does can reach another's runs.

    On Linux the processes die with the thread that calls `perform`, so one lasting thread should.
    """

    def __init__(self, crowding: float = 1.0) -> None:
        self._crowding = crowding  # runs per core
        self._workers: dict[PluginSource | None, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False
        self._speed = SpeedGauge(self._perform)

    def perform(self, task: Task) -> Outcome:
        return self._speed.perform(task) if task.samples else self._perform(task)

    def _perform(self, task: Task) -> Outcome:
        """A run whose worker dies gets a second try, since the cause may lie outside it."""
        code, plugin = None, task.entrant.plugin
        for _ in range(2):
            with self._lock:
                if self._closed:
                    break
                if plugin not in self._workers or self._workers[plugin].ended:
                    self._workers[plugin] = _Worker()
                worker = self._workers[plugin]
            if outcome := worker.perform(task, self._crowding):
                return _rechecked(task, outcome) if plugin else outcome
            code = worker.kill()
        cause = f"signal {-code}" if code and code < 0 else f"exit code {code}"
        return Outcome(task.key, failure=f"its worker process died twice ({cause})")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()


def _rechecked(task: Task, outcome: Outcome) -> Outcome:
    """Checks a row once more, out of reach of the user's algorithm that made it."""
    if outcome.row is None:
        return outcome
    try:
        true = objective_value(task.instance, parse_schedule_text(outcome.row["schedule"]), task.objective, task.rule)
    except InputError as error:
        return Outcome(task.key, failure=f"it ended with an invalid solution: {error}")
    claimed = [outcome.row[column] for column in ("low", "likely", "high", "expected")]
    if claimed != [format_number(number) for number in (*true, true.expected)]:
        return Outcome(
            task.key, failure=f"it claimed {claimed[-1]} for a schedule whose {task.objective.noun} is {true}"
        )
    return outcome


class _Worker:
    def __init__(self) -> None:
        environment = os.environ | {f"{library}_NUM_THREADS": "1" for library in _THREAD_COUNTS}
        environment |= {"VECLIB_MAXIMUM_THREADS": "1", "PYTHONHASHSEED": "0", "PYTHONUNBUFFERED": "1"}
        if "site-packages" not in (root := Path(fdafsp_cli.__file__).parents[1]).parts:
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, (str(root), os.environ.get("PYTHONPATH"))))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fdafsp_cli.experiment.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent. Windows ignores this, and has a flag instead
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._messages: queue.SimpleQueue[Signal | Outcome | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def ended(self) -> bool:
        return self._process.poll() is not None

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with suppress(Exception), self._process.stdout as answers:
            while True:
                self._messages.put(pickle.load(answers))
        self._messages.put(None)

    def perform(self, task: Task, crowding: float) -> Outcome | None:
        """None if the process died."""
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):
            self._process.stdin.write(pickle.dumps(task))
            self._process.stdin.flush()
        wait = patience(task.budget, task.instance.jobs, trusted=not task.entrant.plugin)
        left = allowed = wait.seconds * crowding + _LAST_RESORT_SECONDS
        preparing, started, compiling = _PREPARING_SECONDS, False, False
        while left > 0 and preparing > 0:
            began = time.monotonic()
            try:
                message = self._messages.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                if self.ended:  # a child of its own may hold the pipe open
                    return None
                message = Signal.QUIET
            if not isinstance(message, Signal):
                return message
            passed = min(time.monotonic() - began, 2 * _TICK_SECONDS)  # a suspended machine is no hang
            if started and not compiling:
                left -= passed
            else:
                preparing -= passed
            started |= message is Signal.STARTED
            if message in (Signal.COMPILING, Signal.COMPILED):
                compiling = message is Signal.COMPILING
            if message is Signal.ADVANCED and wait.renewed:
                left = allowed
        self.kill()
        cause = wait.cause if left <= 0 else f"was still loading or compiling after {_PREPARING_SECONDS:.0f} s"
        return Outcome(task.key, failure=f"it {cause}, and was killed")

    def kill(self) -> int:
        """Ends the process and those that it started. Returns its exit code."""
        with suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            elif self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()
        return self._process.wait()
