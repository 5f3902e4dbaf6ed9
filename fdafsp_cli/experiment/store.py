"""An experiment's folder. Each run is on disk as soon as it ends, and one command writes there at a time."""

import errno
import itertools
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLock, Timeout

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment.journal import Journal
from fdafsp_cli.experiment.plan import Plan
from fdafsp_cli.experiment.record import OtherParameters, new_record, resume
from fdafsp_cli.experiment.task import Key
from fdafsp_cli.formats.output import probe_folder, write_atomic
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.formats.runs.borrowing import borrowed_row, measured_speed
from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, Record
from fdafsp_cli.formats.runs.published import PUBLISHED
from fdafsp_cli.formats.runs.reader import RUNS_FILE, folder_runs
from fdafsp_cli.formats.runs.stored_instances import keep_copy, shipped_files
from fdafsp_cli.version import __version__

RESULTS = Path("results")
_NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP)
_STALE_SECONDS = 0.3  # in which filelock removes the marker of a command that was killed, and tries again


class Store:
    """Making one changes nothing on disk, but refuses a folder that the plan does not belong in."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self._asked = folder, plan
        self.warned: list[str] = []  # of changed code, before the runs of this command
        self._journal, self._description = Journal(folder, borrowing=bool(plan.borrowed)), folder / RECORD_FILE
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.exists(place))
        real = Path(os.path.realpath(folder))
        for place in (real, *real.parents):
            if os.path.isfile(place / PUBLISHED):
                cause = "this is a published experiment, which stays as it is; give another --out"
                raise InputError(f"{cause}, and give this folder as --against to compare with it", place)
            if plan.borrowed and place.is_dir() and place.samefile(plan.borrowed.folder):
                raise InputError(
                    "this is the experiment to borrow from, which stays as it is; give another --out", place
                )
        if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(f"cannot write there: {nearest} is not a writable folder; give another --out", folder)
        self.finished, self.plan, self._record = self._survey()

    @classmethod
    def default(cls, plan: Plan) -> "Store":
        """The folder named from the plan's settings. Other parameters get the next one of that name."""
        numbers, suffix = itertools.count(2), ""
        while True:
            with suppress(OtherParameters):
                return cls(RESULTS / (plan.folder_name() + suffix), plan)
            suffix = f"-{next(numbers)}"

    @property
    def on_first_values(self) -> list[str]:
        """The algorithms that go on with release 0.1.0's values, in place of the defaults."""
        changed = (each for name, each in self.plan.entrants.items() if each != self._asked.entrants[name])
        return list(dict.fromkeys(str(each.algorithm) for each in changed))

    def _survey(self) -> tuple[set[Key], Plan, Record]:
        if not self._description.exists():
            if (self.folder / RUNS_FILE).exists():
                raise InputError(f"found a {RUNS_FILE} without its {RECORD_FILE}; give another --out", self.folder)
            return set(), self._asked, new_record(self._asked)
        finished = self._journal.finished()
        return finished, *resume(self._description, self._asked, {key.algorithm for key in finished})

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Takes the folder's lock, which the system releases however this process ends."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            probe_folder(self.folder)  # on Windows, the lock would take a denied folder for a busy one
            held = self._lock()
        except OSError as error:
            raise InputError(f"cannot write there: {error.strerror}", self.folder) from None
        with held:
            self.finished, self.plan, self._record = self._survey()
            if (first := self._record["software"].get("fdafsp")) != __version__:
                cause = f"this experiment was begun with fdafsp {first}, and goes on with {__version__}"
                warnings.warn(cause, InputWarning, stacklevel=2)
            if not self._description.exists():
                self._copy_instances()
            self._describe()
            self._journal.settle()
            self._borrow()
            yield
            self._journal.settle()

    def _lock(self) -> AbstractContextManager[object]:
        """Where the file system has no locks, a file that exists while the command runs stands in for one."""
        cause, marker = "another fdafsp is running in this folder; wait for it, or give another --out", ".running"
        try:
            try:
                return FileLock(self.folder / ".lock").acquire(blocking=False)
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
            cause += f". If none is, delete the file {marker}"
            return SoftFileLock(self.folder / marker).acquire(timeout=_STALE_SECONDS)
        except Timeout:
            raise InputError(cause, self.folder) from None

    def _copy_instances(self) -> None:
        """So that `check` and `--against` need neither their files nor the options that those were read with."""
        shipped = {digest for digest, _ in read_best_known()}
        for name, digest in self.plan.hashes.items():
            if not (digest in shipped and shipped_files(name)):
                keep_copy(self.folder, self.plan.instances[name], digest)

    def _borrow(self) -> None:
        if borrowed := self.plan.borrowed:
            runs = {key: run for run in borrowed.runs if (key := Key(*run[:3])) not in self.finished}
            if runs:
                self.add({key: borrowed_row(run, borrowed.name) for key, run in runs.items()})

    def note_changed_code(self, sentences: dict[str, str]) -> None:
        self._record["against"]["changed"], self.warned = sentences, list(sentences.values())
        self._describe()

    def note_speed(self) -> None:
        """Puts the speed factor of the rows so far into the record."""
        if self.plan.borrowed and (speed := measured_speed(folder_runs(self.folder))):
            self._record["against"]["speed"] = speed._asdict()
            self._describe()

    def _describe(self) -> None:
        """Leaves alone a record that says it all already, as a viewer may hold the file."""
        text = json.dumps(self._record, indent=2) + "\n"
        if not self._description.exists() or self._description.read_bytes() != text.encode():
            write_atomic(self._description, text)

    def add(self, rows: dict[Key, dict[str, str]]) -> None:
        """Appends all of the rows, or none."""
        try:
            self._journal.add(*rows.values())
        except OSError as error:
            advice = "The finished runs are kept, and the same command makes the missing ones"
            raise OSError(f"{self.folder / RUNS_FILE}: cannot write: {error.strerror}. {advice}") from None
        self.finished.update(rows)
