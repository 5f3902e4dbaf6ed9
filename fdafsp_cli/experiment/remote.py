"""What a Dask worker does with a task: each of its threads hands them to a slot, as a local experiment does."""

import pickle
import threading
import zlib
from collections import defaultdict
from typing import Any, NamedTuple

from fdafsp_cli import version
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.machine import usable_cores
from fdafsp_cli.experiment.slot import Slot
from fdafsp_cli.experiment.task import Outcome, Task

_IDLE_SECONDS = 60.0  # a command that was killed can't end its session

_lock = threading.Lock()
_slots: defaultdict[str, dict[int, Slot]] = defaultdict(dict)  # by session and thread
_idle: dict[Slot, threading.Timer] = {}
_ended: set[str] = set()


class _Order(NamedTuple):
    session: str
    version: str
    packed: bytes  # so that another version of fdafsp does not look inside

    def __reduce__(self) -> tuple[Any, ...]:
        return perform, tuple(self)


def order(session: str, task: Task) -> bytes:
    """What `pickle.loads` turns into the task's outcome, by calling `perform`.

    Dask then has only the standard library to find. A worker without fdafsp fails the task, and can be named,
    where it would otherwise fail to read its messages, in silence.
    """
    return pickle.dumps(_Order(session, version.__version__, zlib.compress(pickle.dumps(task), level=1)))


def mismatch(name: str, found: str | None, place: str, expected: str) -> InputError:
    has = f"no {name}" if found is None else f"{name} {found}"
    return InputError(f"found {has} on {place}; expected {expected}, as here. Install the same version everywhere")


def perform(session: str, expected_version: str, packed: bytes) -> Outcome:
    from distributed import get_worker

    worker = get_worker()
    if version.__version__ != expected_version:  # it joined after the first check
        raise mismatch("fdafsp", version.__version__, f"the worker {worker.address}", expected_version)
    task: Task = pickle.loads(zlib.decompress(packed))
    with _lock:
        if session in _ended:
            return Outcome(task.key, failure="its experiment has ended")
        crowding = max(1.0, worker.state.nthreads / usable_cores())
        slot = _slots[session].setdefault(threading.get_ident(), Slot(crowding))
        if timer := _idle.pop(slot, None):
            timer.cancel()
    try:
        return slot.perform(task)
    finally:
        with _lock:
            if session not in _ended:
                timer = _idle[slot] = threading.Timer(_IDLE_SECONDS, _retire, (session, threading.get_ident(), slot))
                timer.daemon = True
                timer.start()


def _retire(session: str, thread: int, slot: Slot) -> None:
    with _lock:
        if _idle.get(slot) is threading.current_thread():
            del _idle[slot], _slots[session][thread]
            slot.close()


def end_session(session: str) -> None:
    """Ends the session's runs and processes on this worker."""
    with _lock:
        _ended.add(session)
        for slot in _slots.pop(session, {}).values():
            if timer := _idle.pop(slot, None):
                timer.cancel()
            slot.close()
