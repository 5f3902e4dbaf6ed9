"""The executor for a Dask cluster. Each task carries its instance and its algorithm, so no files are shared."""

import itertools
import logging
import pickle
import queue
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from pkgutil import resolve_name
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment import remote
from fdafsp_cli.experiment.task import Key, Outcome, Task

_CONNECT_SECONDS = 5
_POLL_SECONDS = 1.0
_QUEUED_PER_SLOT = 3
_MOST_BACKLOG, _MOST_BACKLOG_BYTES = 2_000, 100 * 2**20  # beyond those, on the scheduler
_VERSIONS = {"fdafsp": "fdafsp_cli.version:__version__", "Dask distributed": "distributed:__version__"}


class DaskExecutor:
    """Dask gives a lost worker's tasks to the others. Only this process writes rows, so none is repeated."""

    def __init__(self, address: str, note: Callable[[str], None]) -> None:
        self._address, self._note, self._session = address, note, uuid.uuid4().hex
        self._client = _connect(address)
        self._checked: set[str] = set()
        self._numbers = itertools.count()  # Dask would answer a key that it has seen with the earlier result
        try:
            self._check_versions()
        except BaseException:
            self._client.close()
            raise

    def _check_versions(self) -> None:
        """Asks through the standard library, which answers also where fdafsp is missing."""
        for name, attribute in _VERSIONS.items():
            found = self._client.run(resolve_name, attribute, on_error="return")
            self._checked |= found.keys()
            found = {f"the worker {address}": version for address, version in found.items()}
            try:
                found["the scheduler"] = self._client.run_on_scheduler(resolve_name, attribute)
            except ImportError as error:
                found["the scheduler"] = error
            for place, version in found.items():
                if isinstance(version, OSError):  # it has just left
                    continue
                if version != (own := resolve_name(attribute)):
                    raise remote.mismatch(name, version if isinstance(version, str) else None, place, own)

    @property
    def slots(self) -> int:
        return sum(self._client.nthreads().values())

    def perform(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The cluster may grow and shrink meanwhile. An adaptive one sizes itself by the tasks that it can see."""
        waiting, workers, idle = zip(self._numbers, tasks, strict=False), self._workers(), False
        pending: dict[Any, tuple[Key, int]] = {}
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        size = 0

        def has_room() -> bool:
            spare = len(pending) - _QUEUED_PER_SLOT * max(sum(workers.values()), 1)
            return spare < 0 or (spare < _MOST_BACKLOG and size < _MOST_BACKLOG_BYTES)

        while True:
            while has_room() and (numbered := next(waiting, None)):
                number, task = numbered
                order, key = remote.order(self._session, task), f"fdafsp-{self._session}-{number}"
                future = self._client.submit(pickle.loads, order, key=key, priority=-number)
                pending[future], size = (task.key, len(order)), size + len(order)
                future.add_done_callback(ended.put)
            if not pending:
                return
            if not workers and not idle:
                self._note("Waiting for workers to join the cluster.")
            idle = not workers
            with suppress(queue.Empty):
                future = ended.get(timeout=_POLL_SECONDS)
                run, freed = pending.pop(future)
                size -= freed
                yield self._outcome(future, run)
            if self._client.status != "running":
                raise self._lost()
            if ended.empty():
                workers = self._workers()

    def _workers(self) -> dict[str, int]:
        """Each worker's threads. One that has just joined is checked as the first ones were."""
        try:
            workers = self._client.nthreads()
            if workers.keys() - self._checked:
                self._check_versions()
        except OSError:
            raise self._lost() from None
        return workers

    def _outcome(self, future: Any, key: Key) -> Outcome:
        from distributed import KilledWorker

        try:
            return future.result()
        except InputError:
            raise
        except CancelledError:
            raise self._lost() from None
        except KilledWorker:
            return Outcome(key, failure="each Dask worker that took it died")
        except Exception as error:
            if isinstance(error, ImportError):
                self._check_versions()
            return Outcome(key, failure=f"its Dask worker raised {type(error).__name__}: {error}")

    def _lost(self) -> OSError:
        advice = "The finished runs are kept, and the same command makes the missing ones"
        return OSError(f"lost the Dask scheduler at {self._address}. {advice}")

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.run(remote.end_session, self._session, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=_CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError("--scheduler needs Dask; install fdafsp with its extra, fdafsp[dask]") from None
    if not address.strip():
        raise InputError("found an empty --scheduler; expected an address such as tcp://host:8786")
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what is reported here in words
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError:
        cause = f"no Dask scheduler answered at {address} within {_CONNECT_SECONDS} s"
        raise InputError(f"{cause}; start one with `dask scheduler`, and give the address that it prints") from None
    except Exception as error:
        cause = f"cannot use the scheduler {address!r}: {error}"
        raise InputError(f"{cause}; expected an address such as tcp://host:8786") from None
