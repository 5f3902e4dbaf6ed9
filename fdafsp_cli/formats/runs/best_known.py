"""Reads best-known.csv: for each shipped instance, a lower bound and the best expected value found so far."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.sheets.decoding import read_text
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.resources import INSTANCES

BEST_KNOWN = INSTANCES / "best-known.csv"


class BestKnown(NamedTuple):
    lower_bound: float
    expected: float
    proven: bool


def read_best_known(path: Path = BEST_KNOWN) -> dict[tuple[str, MaxRule], BestKnown]:
    """By hash and max rule, since a name says nothing of the content.

    The hash is `Instance.fingerprint_for` the row's objective, so each objective has rows of its own.
    """
    if not path.exists():
        return {}
    reader = csv.DictReader(io.StringIO(read_text(path)))
    known = {}
    for row in reader:
        try:
            proven = {"yes": True, "no": False}[row["proven"]]
            key = row["hash"], MaxRule(row["max_rule"])
            known[key] = BestKnown(float(row["lower_bound"]), float(row["expected"]), proven)
        except (KeyError, TypeError, ValueError) as error:
            expected = "hash, max_rule, lower_bound, expected, and proven (yes or no)"
            raise InputError(f"found a damaged row ({error}); expected {expected}", path, reader.line_num) from None
    return known
