"""Reads experiment.json, the record of what an experiment's runs were made with."""

import json
from pathlib import Path
from typing import Any

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.decoding import read_text

RECORD_FILE = "experiment.json"
FORMAT = 1
SUM_FORMAT = 2  # where the objective is a sum, which a reader of format 1 would take for a makespan
NEWEST_FORMAT = 3  # with borrowed runs, or with changeovers, release dates or started jobs

Record = dict[str, Any]


def read_record(path: Path, fix: str) -> Record:
    """Checks only the syntax and the format. `fix` tells the user what to do about a damaged file."""
    try:
        record = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"found invalid JSON ({error.msg}); {fix}", path, error.lineno) from None
    version = record.get("format") if isinstance(record, dict) else None
    if isinstance(version, int) and version > NEWEST_FORMAT:
        cause = f"found format {version}, from a newer fdafsp; expected {FORMAT} to {NEWEST_FORMAT}"
        raise InputError(f"{cause}. Upgrade fdafsp", path)
    if version not in (FORMAT, SUM_FORMAT, NEWEST_FORMAT):
        raise InputError(f'found no "format": {FORMAT}; {fix}', path)
    return record
