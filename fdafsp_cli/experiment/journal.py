"""runs.csv while runs are added: whole rows only, and none lost while a spreadsheet has the file open."""

import csv
import io
import os
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fdafsp_cli.errors import InputError, InputWarning
from fdafsp_cli.experiment.task import Key
from fdafsp_cli.formats.output import is_held, write_atomic
from fdafsp_cli.formats.runs.reader import RUNS_FILE, WAITING_FILE, read_runs_file
from fdafsp_cli.formats.runs.row import BORROWING_COLUMNS, COLUMNS, FIRST_COLUMNS
from fdafsp_cli.formats.sheets.cells import read_sheets, safe_cell

_HEADERS = {f"{','.join(columns)}\n".encode(): columns for columns in (COLUMNS, FIRST_COLUMNS, BORROWING_COLUMNS)}
_HEADER, _, _BORROWING_HEADER = _HEADERS
_SIGNED = ("low", "likely")  # of a tardiness; their minus sign starts no formula


class Journal:
    """While runs.csv cannot be written, rows wait in a file beside it. They move over as soon as they can."""

    def __init__(self, folder: Path, *, borrowing: bool = False) -> None:
        self._runs, self._waiting = folder / RUNS_FILE, folder / WAITING_FILE
        self._held, self._header = False, _BORROWING_HEADER if borrowing else _HEADER

    def finished(self) -> set[Key]:
        return {*_keys(self._runs), *_keys(self._waiting)}

    def settle(self) -> None:
        """Makes runs.csv fit to append to, and moves the waiting rows there, unless it is held."""
        if self._runs.exists() and not self._held:
            self._header = _whole_rows(self._runs, self._header).partition(b"\n")[0] + b"\n"
        try:
            self._runs.open("ab").close()
            _mend(self._runs, self._header)
            if self._waiting.exists():
                there, (_, *lines) = set(_keys(self._runs)), _whole_rows(self._waiting).splitlines(keepends=True)
                rows = zip(_keys(self._waiting), lines, strict=True)
                _append(self._runs, b"".join(line for key, line in rows if key not in there))
                self._waiting.unlink()
            self._held = False
        except OSError as error:
            self._hold(error)

    def add(self, *rows: dict[str, str]) -> None:
        cells = ([(column, row.get(column, "")) for column in _HEADERS[self._header]] for row in rows)
        lines = b"".join(_line(cell if name in _SIGNED else safe_cell(cell) for name, cell in row) for row in cells)
        if self._held:
            self.settle()
        if not self._held:
            try:
                _append(self._runs, lines)
                return
            except OSError as error:
                self._hold(error)
        if not self._waiting.exists():
            write_atomic(self._waiting, self._header)
        _append(self._waiting, lines)

    def _hold(self, error: OSError) -> None:
        if not is_held(error):
            raise error
        if not self._held:
            self._held = True
            cause = f"{self._runs} is open in another program, or protected. New rows wait in {WAITING_FILE}"
            warnings.warn(f"{cause}; they count, and move over once it is free", InputWarning, stacklevel=2)
            if self._waiting.exists():
                _mend(self._waiting, self._header)


def _keys(path: Path) -> list[Key]:
    """Those of the file's whole rows, in order."""
    if not path.exists() or (whole := _whole_rows(path)) in _HEADERS:
        return []
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return [Key(*run[:3]) for run in read_runs_file(path, content=whole)]


def _whole_rows(path: Path, header: bytes = _HEADER) -> bytes:
    """The file as this program writes it, without a last row that was cut short. An empty one gets `header`."""
    content = path.read_bytes().rstrip(b"\0")
    if any(content.startswith(each) or each.startswith(content) for each in _HEADERS):
        return content[: content.rfind(b"\n") + 1] or header
    sheet = read_sheets(path)[0]
    rows = [row for row in sheet.rows if any(row)]
    if sheet.delimiter != "," or not rows or tuple(rows[0]) not in _HEADERS.values():
        raise InputError(
            f"found other columns or separators; to add runs, expected commas and {','.join(COLUMNS)}", path, 1
        )
    return b"".join(map(_line, rows))


def _mend(path: Path, header: bytes) -> None:
    whole, content = _whole_rows(path, header), path.read_bytes()
    if not content.startswith(whole):
        write_atomic(path, whole)
    elif content != whole:
        os.truncate(path, len(whole))
        warnings.warn(f"{path}: the last row was cut short, and was dropped", InputWarning, stacklevel=2)


def _append(path: Path, lines: bytes) -> None:
    """All of them, or none."""
    size = path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(lines)
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        with suppress(OSError):
            os.truncate(path, size)
        raise


def _line(cells: Iterable[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue().encode(errors="backslashreplace")
