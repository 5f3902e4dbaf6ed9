"""How often each algorithm reaches an instance's best value, and how soon."""

import math
from dataclasses import dataclass
from operator import eq
from statistics import median

from fdafsp_cli.analysis.gaps import Known, best_known
from fdafsp_cli.analysis.results import Results
from fdafsp_cli.analysis.table import UNDEFINED, Best, Table, fixed
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.model.fuzzy import rank_key
from fdafsp_cli.wording import counted

SECONDS, EVALUATIONS = "CPU seconds", "Evaluations"
_EFFORTS = {SECONDS: ("best_seconds", 0.0001), EVALUATIONS: ("best_evaluations", 1)}  # its column, and its resolution


@dataclass(frozen=True)
class Successes:
    """A run is solved if it reached the best known value or, without one, the best run of any algorithm."""

    solved: dict[str, list[list[Run]]]  # by algorithm, then instance
    counts: list[int]  # each algorithm's runs, by instance
    known: int  # the instances that have a best known value
    unit: str  # of the efforts; empty unless every solved run has one
    efforts: dict[str, list[float]]  # by algorithm: what each solved run had used when it found its best

    @property
    def runs(self) -> int:
        return sum(self.counts)


def successes(results: Results, known: Known) -> Successes | None:
    """None unless every algorithm has run some instance."""
    solved: dict[str, list[list[Run]]] = {algorithm: [] for algorithm in results.algorithms}
    bests = [best_known(results, known, instance) for instance in results.complete]
    if not bests:
        return None
    for instance, best in zip(results.complete, bests, strict=True):
        target = round(4 * SCALE * best.expected) if best else instance.best_score // instance.count
        for algorithm, runs in instance.runs.items():
            solved[algorithm].append([run for run in runs if rank_key(run.value)[0] <= target])
    counts = [instance.count for instance in results.complete]
    return Successes(solved, counts, sum(map(bool, bests)), *_efforts(solved))


def success_table(found: Successes) -> Table:
    solved = [[len(runs) for runs in instances] for instances in found.solved.values()]
    columns = {
        "Runs solved %": _highest_marked([100 * sum(counts) / found.runs for counts in solved], 1),
        "Solved once": _highest_marked([sum(map(bool, counts)) for counts in solved], 0),
        "Solved always": _highest_marked([sum(map(eq, counts, found.counts)) for counts in solved], 0),
    }
    others = len(found.counts) - found.known
    targets = [f"the best known value ({counted(found.known, 'instance')})"] if found.known else []
    targets += [f"the best run of any algorithm ({counted(others, 'instance')} with no known value)"] if others else []
    caption = (
        f"A run is solved if it reached its target: {' or '.join(targets)}. Then the instances that some run solved, "
        "and that all did."
    )
    if found.unit:
        decimals = 3 if found.unit == SECONDS else 0
        columns[found.unit] = [fixed(median(each), decimals) if each else UNDEFINED for each in found.efforts.values()]
        caption += f" {found.unit}: the median to reach the target, of the solved runs alone."
    rows = [list(row) for row in zip(found.solved, *columns.values(), strict=True)]
    return Table("Success rates", caption, ["Algorithm", *columns], rows, stem="success")


def _efforts(solved: dict[str, list[list[Run]]]) -> tuple[str, dict[str, list[float]]]:
    """In the first unit that every solved run has."""
    for unit, (column, least) in _EFFORTS.items():
        found = {name: [run.amount(column) for runs in own for run in runs] for name, own in solved.items()}
        if any(found.values()) and all(math.isfinite(amount) for each in found.values() for amount in each):
            return unit, {name: [max(amount, least) for amount in each] for name, each in found.items()}
    return "", {}


def _highest_marked(values: list[float], decimals: int) -> list[str]:
    return [Best(fixed(value, decimals)) if value == max(values) > 0 else fixed(value, decimals) for value in values]
