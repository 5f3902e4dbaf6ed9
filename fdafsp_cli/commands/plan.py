"""The `plan` command, which is `solve` with a planner's defaults."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fdafsp_cli.model.objective import Objective

if TYPE_CHECKING:
    from fdafsp_cli.model.instance import Instance

HELP = """Plan a week of orders, and write a page and a workbook.

This is solve with a planner's defaults: the algorithm auto on up to 8 cores; tardiness if there are due dates; a
confidence of 0.9 if times are uncertain; a search of 0.2 s per job and at most 10 s; one factory if none is named; and
a start at the calendar's next opening. It writes NAME-plan.html and NAME-plan.xlsx beside FILE, but never over one
that has been edited. `fdafsp template week.xlsx` gives a file to start from.
"""
_MOST_SECONDS = 10


class Choices(NamedTuple):
    """How to search. What the user left open is None, or empty."""

    algorithm: str | None
    objective: Objective | None
    confidence: float | None
    budget: dict[str, Any]
    workers: int | None


def planner_choices(given: Choices, instance: "Instance") -> tuple[Choices, str]:
    """With a planner's default for all that is open, and a sentence that names those."""
    from fdafsp_cli.model.risk import DEFAULT_CONFIDENCE, is_uncertain
    from fdafsp_cli.planning.choices import default_workers
    from fdafsp_cli.search.budget import Budget

    algorithm, objective, confidence, budget, workers = given
    chosen = []
    if objective is None:
        objective = Objective.MAKESPAN if instance.due is None else Objective.TARDINESS
        chosen.append(f"{objective}, as there are {'no ' * (instance.due is None)}due dates")
    if algorithm is None:
        chosen.append(f"the algorithm {(algorithm := 'auto')}")
    is_auto = algorithm.strip().lower() == "auto"
    if confidence is None and is_auto and is_uncertain(instance):
        chosen.append(f"a confidence of {(confidence := DEFAULT_CONFIDENCE)}, as times are uncertain")
    if all(limit is None for limit in budget.values()):
        budget = {"time_limit": min(_MOST_SECONDS, round(Budget().seconds(instance.jobs), 1))}
        chosen.append(f"at most {budget['time_limit']:g} s")
    if workers is None and is_auto:
        workers = default_workers(instance)
        chosen.append(f"{workers} core{'s' * (workers > 1)}")
    return Choices(algorithm, objective, confidence, budget, workers), f"Chose {'; '.join(chosen)}." * bool(chosen)


def planner_outputs(file: Path, named: Sequence[Path]) -> list[Path]:
    """A workbook and a page beside the input, unless one of that kind is named."""
    from fdafsp_cli.handover.files import FOR_PEOPLE

    kinds = {path.suffix.lower() for path in named}
    return [*named, *(file.with_name(f"{file.stem}-plan{suffix}") for suffix in FOR_PEOPLE if suffix not in kinds)]
