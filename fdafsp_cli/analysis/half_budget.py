"""Whether the verdict on borrowed runs has a margin: would it hold if the new runs had had half their budget?"""

import math
from dataclasses import dataclass, replace

from fdafsp_cli.analysis.overview import traces
from fdafsp_cli.analysis.results import InstanceResults, Results
from fdafsp_cli.analysis.significance import Comparison, compare
from fdafsp_cli.analysis.table import Table
from fdafsp_cli.analysis.verdict import FINDINGS, METRIC, in_words, relations
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.wording import listed

HALF = 0.5


@dataclass(frozen=True)
class HalfBudget:
    """The tests on Avg between new and borrowed algorithms, with the new ones' runs cut at some shares of the budget.

    Traces need not have a point at one half, so these are the nearest shares below and above it, and 1.
    """

    reference: str
    new: list[str]
    tests: dict[float, list[Comparison]]  # by share, ascending; empty if the traces don't tell

    @property
    def holds(self) -> dict[str, bool | None]:
        """For each other algorithm. None where the finding changes between the two points around one half."""
        if not self.tests:
            return {}
        found = {share: relations(tests) for share, tests in self.tests.items()}
        below, above = found[min(found)], found[min(share for share in found if share >= HALF)]
        return {
            other: True if below[other] == full else None if above[other] == full else False
            for other, full in found[1].items()
        }

    @property
    def sentence(self) -> str:
        whose = f"half the budget for {listed(self.new)}"
        if not self.tests:
            return f"The traces do not tell whether the verdict would hold with {whose}."
        share = min(self.tests)
        if all(self.holds.values()):
            return f"The verdict would hold with {whose}: by the traces, it is the same at {share:.0%} of the budget."
        changed = {other: relation for other, relation in relations(self.tests[share]).items() if not self.holds[other]}
        return (
            f"The verdict {'would' if False in self.holds.values() else 'might'} not hold with {whose}: by the traces, "
            f"at {share:.0%} of the budget {self.reference} is {in_words(changed)}."
        )

    def table(self) -> Table | None:
        if not self.tests:
            return None
        columns = [[f"{test.wins}/{test.ties}/{test.losses}" for test in tests] for tests in self.tests.values()]
        first, full = relations(self.tests[min(self.tests)]), relations(self.tests[1])
        words = {True: "holds:", None: "may change from", False: "changes from"}
        outcomes = [
            f"{words[holds]} {FINDINGS[full[other]]}" + ("" if holds else f" to {FINDINGS[first[other]]}")
            for other, holds in self.holds.items()
        ]
        caption = (
            f"The wins, ties and losses of {self.reference} on Avg, with the runs of {listed(self.new)} cut at a share "
            "of their budget, and the borrowed runs whole. An algorithm that paces itself by its budget, as annealing "
            "does, would do better with a shorter budget than its trace shows."
        )
        header = ["Against", *(f"{share:.0%}" for share in self.tests), "With half the budget"]
        rows = [list(row) for row in zip(self.holds, *columns, outcomes, strict=True)]
        return Table("The verdict with half the budget", caption, header, rows, ends_in_words=True, stem="half-budget")


def half_budget(results: Results, reference: str) -> HalfBudget | None:
    """None unless new and borrowed algorithms are tested against each other."""
    borrowed = results.borrowed
    new = [name for name in results.algorithms if name not in borrowed]

    def across(found: Results) -> list[Comparison]:
        tests = compare(found, reference, [METRIC])
        return [test for test in tests if (test.other in borrowed) != (reference in borrowed) and test.instances > 1]

    if not (new and borrowed and (full := across(results))):
        return None
    fractions, named = results.description.trace_fractions, new if reference in borrowed else [reference]
    below, above = [each for each in fractions if each <= HALF], [each for each in fractions if HALF <= each < 1]
    tests = {}
    for share in sorted({*below[-1:], *above[:1]}):
        if cut := _cut(results, named, fractions.index(share)):
            tests[share] = across(cut)
    return HalfBudget(reference, named, tests | {1: full} if below and below[-1] in tests else {})


def _cut(results: Results, algorithms: list[str], point: int) -> Results | None:
    """As if these algorithms had stopped at that point of their traces. None if some run has no value there."""
    instances = []
    for instance in results.instances:
        runs = dict(instance.runs)
        for name in runs.keys() & algorithms:
            values = traces(runs[name], len(results.description.trace_fractions))[:, point].tolist()
            if any(map(math.isnan, values)):
                return None
            runs[name] = list(map(_with_value, runs[name], values))
        instances.append(InstanceResults(instance.name, instance.size, runs))
    return replace(results, instances=instances)


def _with_value(run: Run, expected: float) -> Run:
    """A trace has only expected values. One that is the run's last keeps its exact triple, and so its ties."""
    low, likely, high = run.value
    if abs(4 * SCALE * expected - (low + 2 * likely + high)) <= 4:
        return run
    return run._replace(value=(round(expected * SCALE),) * 3)
