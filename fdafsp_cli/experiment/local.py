"""The executor for this machine's cores."""

import queue
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

from fdafsp_cli.experiment.machine import usable_cores
from fdafsp_cli.experiment.slot import Slot
from fdafsp_cli.experiment.task import Outcome, Task

_WAKE_SECONDS = 0.2

Item = TypeVar("Item")


class LocalExecutor:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._busy: list[Slot] = []
        self._closed = False

    def perform(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        waiting, lock = iter(tasks), threading.Lock()
        outcomes: queue.SimpleQueue[Outcome | Exception | None] = queue.SimpleQueue()

        def take() -> Task | None:
            with lock:
                return None if self._closed else next(waiting, None)

        def serve(slot: Slot) -> None:
            try:
                while task := take():
                    outcomes.put(slot.perform(task))
            except Exception as error:
                outcomes.put(error)
            finally:
                slot.close()
                outcomes.put(None)

        self._busy = [Slot(max(1.0, self.slots / usable_cores())) for _ in range(self.slots)]
        for slot in self._busy:
            threading.Thread(target=serve, args=(slot,), daemon=True).start()
        for _ in self._busy:
            while outcome := _next(outcomes):
                if isinstance(outcome, Exception):
                    raise outcome
                yield outcome

    def close(self) -> None:
        self._closed = True
        for slot in self._busy:
            slot.close()


def _next(items: queue.SimpleQueue[Item]) -> Item:
    """On Windows, Ctrl-C cannot interrupt a wait that has no timeout."""
    while True:
        with suppress(queue.Empty):
            return items.get(timeout=_WAKE_SECONDS)
