"""An experiment's folder. Each run is on disk as soon as it ends, and one command writes there at a time."""

import csv
import io
import itertools
import json
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment.plan import Plan
from fdafsp_cli.experiment.record import OtherParameters, extended_record, new_record
from fdafsp_cli.experiment.task import Key
from fdafsp_cli.formats.cells import read_sheets, safe_cell
from fdafsp_cli.formats.output import write_atomic
from fdafsp_cli.formats.record import RECORD_FILE, Record
from fdafsp_cli.formats.runs import RUNS_FILE, read_runs
from fdafsp_cli.version import __version__

RESULTS = Path("results")
PUBLISHED = "PUBLISHED"
COLUMNS = (
    *("instance", "algorithm", "run", "seed", "low", "likely", "high", "expected", "evaluations", "cpu_seconds"),
    *("status", "machine", "cpu", "trace", "schedule"),
)
_HEADER = f"{','.join(COLUMNS)}\n".encode()


class Store:
    """Making one changes nothing on disk, but refuses a folder that the plan does not belong in."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self._runs, self._description = folder / RUNS_FILE, folder / RECORD_FILE
        nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.exists(place))
        real = Path(os.path.realpath(folder))
        for place in (real, *real.parents):
            if os.path.isfile(place / PUBLISHED):
                raise InputError("this is a published experiment, which stays as it is; give another --out", place)
        if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(f"cannot write there: {nearest} is not a writable folder; give another --out", folder)
        self.finished, self._record = self._survey()

    @classmethod
    def default(cls, plan: Plan) -> "Store":
        """The folder named from the plan's settings. Other parameters get the next one of that name."""
        numbers, suffix = itertools.count(2), ""
        while True:
            with suppress(OtherParameters):
                return cls(RESULTS / (plan.folder_name() + suffix), plan)
            suffix = f"-{next(numbers)}"

    def _survey(self) -> tuple[set[Key], Record]:
        record = new_record(self.plan)
        if not self._description.exists():
            if self._runs.exists():
                raise InputError(f"found a {RUNS_FILE} without its {RECORD_FILE}; give another --out", self.folder)
            return set(), record
        finished = set()
        if self._runs.exists() and len(whole := self._whole_rows()) > len(_HEADER):
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                runs = read_runs(self._runs)
            finished = {Key(*run[:3]) for run in runs[: whole.count(b"\n") - 1]}
        return finished, extended_record(self._description, record, {key.algorithm for key in finished})

    def _whole_rows(self) -> bytes:
        """runs.csv as this program writes it, without a last row that was cut short."""
        content = self._runs.read_bytes().rstrip(b"\0")
        if content.startswith(_HEADER) or _HEADER.startswith(content):
            return content[: content.rfind(b"\n") + 1] or _HEADER
        sheet = read_sheets(self._runs)[0]
        rows = [row for row in sheet.rows if any(row)]
        if sheet.delimiter != "," or not rows or tuple(rows[0]) != COLUMNS:
            cause = f"found other columns or separators; to add runs, expected commas and {','.join(COLUMNS)}"
            raise InputError(cause, self._runs, 1)
        return b"".join(map(_line, rows))

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Takes the folder's lock, which the system releases however this process ends."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            held = FileLock(self.folder / ".lock").acquire(blocking=False)
        except Timeout:
            cause = "another fdafsp is running in this folder; wait for it, or give another --out"
            raise InputError(cause, self.folder) from None
        except OSError as error:
            raise InputError(f"cannot write there: {error.strerror}", self.folder) from None
        with held:
            self.finished, self._record = self._survey()
            if (first := self._record["software"].get("fdafsp")) != __version__:
                cause = f"this experiment was begun with fdafsp {first}, and goes on with {__version__}"
                warnings.warn(cause, InputWarning, stacklevel=2)
            write_atomic(self._description, json.dumps(self._record, indent=2) + "\n")
            if self._mend():
                self.finished, _ = self._survey()
            yield

    def _mend(self) -> bool:
        """Makes runs.csv fit to append to. Returns whether that changed it."""
        if not self._runs.exists():
            write_atomic(self._runs, _HEADER)
        whole, content = self._whole_rows(), self._runs.read_bytes()
        if not content.startswith(whole):
            write_atomic(self._runs, whole)
        elif content != whole:
            os.truncate(self._runs, len(whole))
            warnings.warn(f"{self._runs}: the last row was cut short, and was dropped", InputWarning, stacklevel=2)
        return content != whole

    def add(self, key: Key, row: dict[str, str]) -> None:
        """Appends all of a row, or none of it."""
        line, size = _line(safe_cell(row[column]) for column in COLUMNS), self._runs.stat().st_size
        try:
            with self._runs.open("ab") as file:
                file.write(line)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            with suppress(OSError):
                os.truncate(self._runs, size)
            advice = "The finished runs are kept, and the same command makes the missing ones"
            raise OSError(f"{self._runs}: cannot write: {error.strerror}. {advice}") from None
        self.finished.add(key)


def _line(cells: Iterable[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode(errors="backslashreplace")
