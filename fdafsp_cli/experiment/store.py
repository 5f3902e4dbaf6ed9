"""An experiment's folder. Each run is on disk as soon as it ends, and one command writes there at a time."""

import itertools
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment.journal import Journal
from fdafsp_cli.experiment.plan import Plan
from fdafsp_cli.experiment.record import OtherParameters, new_record, resume
from fdafsp_cli.experiment.task import Key
from fdafsp_cli.formats.output import probe_folder, write_atomic
from fdafsp_cli.formats.runs.experiment_json import RECORD_FILE, Record
from fdafsp_cli.formats.runs.reader import RUNS_FILE
from fdafsp_cli.version import __version__

RESULTS = Path("results")
PUBLISHED = "PUBLISHED"


class Store:
    """Making one changes nothing on disk, but refuses a folder that the plan does not belong in."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self._asked = folder, plan
        self._journal, self._description = Journal(folder), folder / RECORD_FILE
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.exists(place))
        real = Path(os.path.realpath(folder))
        for place in (real, *real.parents):
            if os.path.isfile(place / PUBLISHED):
                raise InputError("this is a published experiment, which stays as it is; give another --out", place)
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
            held = FileLock(self.folder / ".lock").acquire(blocking=False)
        except Timeout:
            cause = "another fdafsp is running in this folder; wait for it, or give another --out"
            raise InputError(cause, self.folder) from None
        except OSError as error:
            raise InputError(f"cannot write there: {error.strerror}", self.folder) from None
        with held:
            self.finished, self.plan, self._record = self._survey()
            if (first := self._record["software"].get("fdafsp")) != __version__:
                cause = f"this experiment was begun with fdafsp {first}, and goes on with {__version__}"
                warnings.warn(cause, InputWarning, stacklevel=2)
            self._describe(json.dumps(self._record, indent=2) + "\n")
            self._journal.settle()
            yield
            self._journal.settle()

    def _describe(self, text: str) -> None:
        """Leaves alone a record that says it all already, as a viewer may hold the file."""
        if not self._description.exists() or self._description.read_bytes() != text.encode():
            write_atomic(self._description, text)

    def add(self, key: Key, row: dict[str, str]) -> None:
        """Appends all of a row, or none of it."""
        try:
            self._journal.add(row)
        except OSError as error:
            advice = "The finished runs are kept, and the same command makes the missing ones"
            raise OSError(f"{self.folder / RUNS_FILE}: cannot write: {error.strerror}. {advice}") from None
        self.finished.add(key)
