"""What an experiment made with `bench --against` says about its borrowed runs, and about its machine's speed."""

import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from fdafsp_cli.formats.runs.experiment_json import Record
from fdafsp_cli.formats.runs.row import COLUMNS, SCALE, Run, visible
from fdafsp_cli.formats.sheets.cells import plain_cell
from fdafsp_cli.model.fuzzy import rank_key

_UNSTEADY = 1.5  # the upper quartile of the samples, over the lower


class Speed(NamedTuple):
    """A sample is the time that a replay of a borrowed run took here, over the time that is recorded for it."""

    factor: float  # the median
    low: float  # the quartiles
    high: float
    samples: int


@dataclass(frozen=True)
class Borrowing:
    source: str
    algorithms: list[str]  # the borrowed ones
    speed: Speed | None  # None under a budget of evaluations, and where it was not measured
    summary: list[str]
    warnings: list[str]  # on the new runs' budget
    changed: dict[str, str]  # a warning for each borrowed algorithm whose code has changed


def borrowed_row(run: Run, source: str) -> dict[str, str]:
    """The run's cells, with numbers spelt as we do also if a spreadsheet has saved its file since."""
    row = {column: plain_cell(run.cell(column)) for column in (*COLUMNS, "budget_factor")}
    row |= {column: row[column].replace(",", ".") for column in ("cpu_seconds", "best_seconds", "budget_factor")}
    millionths = (*map(Decimal, run.value), Decimal(rank_key(run.value)[0]) / 4)
    for column, number in zip(("low", "likely", "high", "expected"), millionths, strict=True):
        if "," in row[column]:
            row[column] = f"{number / SCALE:f}"
    names = {"instance": run.instance, "algorithm": run.algorithm, "objective": str(run.objective)}
    return row | names | {"borrowed": plain_cell(run.cell("borrowed")) or source}


def measured_speed(runs: Iterable[Run]) -> Speed | None:
    samples = []
    for text in (text for run in runs for text in run.cell("speed_samples").split("|") if text):
        with suppress(ValueError):
            samples.append(float(text.replace(",", ".")))
    if not samples:
        return None
    low, median, high = statistics.quantiles(samples, method="inclusive") if samples[1:] else samples * 3
    return Speed(round(median, 3), round(low, 3), round(high, 3), len(samples))


def read_borrowing(record: Record, runs: Sequence[Run]) -> Borrowing | None:
    """None for an experiment that made all its runs itself."""
    if "against" not in record:
        return None
    source, own = visible(str(record["against"]["name"])), [run for run in runs if not run.cell("borrowed")]
    names = [visible(name) for name, entry in record["algorithms"].items() if "borrowed" in entry]
    summary = [f"The {len(runs) - len(own):,} runs of {', '.join(names)} are borrowed from the experiment {source}."]
    changed = {visible(name): visible(str(text)) for name, text in record["against"].get("changed", {}).items()}
    warnings = []
    if speed := measured_speed(own):
        least, most = (f"{pick(run.budget_factor for run in own):.2f}" for pick in (min, max))
        scaled = least if least == most else f"{least} to {most}"
        summary.append(
            f"Speed factor {speed.factor:.2f}: work that took 1 s in {source} took {speed.factor:.2f} s here (the "
            f"median of {speed.samples:,} samples; the middle half lie from {speed.low:.2f} to {speed.high:.2f}). "
            f"So the new runs had {scaled} times the stated budget."
        )
        if speed.high > _UNSTEADY * speed.low:
            warnings.append(
                "The speed samples disagree widely, so one of the two machines was unsteady. Trust only a verdict "
                f"that also holds at half the budget, or run the algorithms of {source} again."
            )
    elif "max_evaluations" in record["settings"]["budget"]:
        summary.append("The budget counts evaluations, so the machines' speeds play no part.")
    if "max_evaluations" not in record["settings"]["budget"] and any(not run.cell("budget_factor") for run in own):
        warnings.append(
            f"No run of {source} could be replayed to measure this machine's speed, so the budget was not scaled. The "
            "comparison is fair only if both machines are equally fast."
        )
    return Borrowing(source, names, speed, summary, warnings, changed)
