"""A plan's figures, each with a label and a note, in the groups that the terminal, workbook and page show."""

from collections.abc import Iterator
from typing import NamedTuple

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import Percent, Value, percentile, text
from fdafsp_cli.model.risk import Risk


class Fact(NamedTuple):
    label: str
    value: Value
    note: str = ""


def origin_facts(plan: Plan) -> Iterator[Fact]:
    instance = plan.instance
    sizes = f"jobs {instance.jobs:,}, machines {instance.machines:,}, factories {instance.factories:,}"
    yield Fact("Instance", instance.name, sizes)
    if plan.origin:
        algorithm, seed, result = plan.origin
        yield Fact(
            "Algorithm", algorithm, f"seed {seed}, {result.evaluations:,} evaluations in {result.cpu_seconds:.2f} CPU s"
        )


def value_facts(plan: Plan) -> Iterator[Fact]:
    weighted = "weighted sum; " * plan.objective.is_sum
    early = ", under which a late job's early cases count below 0" * (plan.value.low < 0)
    yield Fact(plan.objective.capitalize(), plan.value, f"{weighted}low, likely, high; max rule {plan.rule}{early}")
    yield Fact("Expected", plan.value.expected)
    if plan.objective.is_sum:
        yield Fact("Makespan", plan.makespan, f"expected {text(plan.makespan.expected)}")
    if plan.instance.due is not None:
        dated = sum(each.due is not None for each in plan.deliveries)
        yield Fact("Late jobs", sum(each.late for each in plan.deliveries), f"of {dated:,} with a due date")


def proof_facts(plan: Plan) -> Iterator[Fact]:
    if not plan.origin:
        return
    result, noun = plan.origin.result, plan.objective.noun
    if plan.caution and result.status != "optimal":
        unproven = f"the {percentile(plan.confidence)} is not proven to be the lowest"
        yield Fact("Lower bound", result.lower_bound, f"on the expected {noun}; {unproven}")
        return
    yield Fact("Lower bound", result.lower_bound)
    if result.status == "optimal":
        yield Fact("Gap", Percent(0, "0%"), f"optimal: no schedule has a smaller expected {noun}")
    elif result.gap is None:
        yield Fact("Gap", "undefined", "feasible: not proven optimal, and the bound is 0")
    else:
        gap = f"{result.gap:.2%}" if result.gap >= 1e-4 else "under 0.01%"
        yield Fact("Gap", Percent(result.gap, gap), "feasible: not proven optimal")


def risk_heading(risk: Risk) -> str:
    return f"{risk.objective.noun.capitalize()} in {risk.draws:,} random draws of every time (seed {risk.seed})"


def risk_facts(plan: Plan, risk: Risk) -> Iterator[Fact]:
    spread = risk.value
    yield Fact("Best case", spread.best_case, "every time at its low value")
    yield Fact("Mean", spread.rounded(spread.mean))
    for level in sorted({0.5, 0.9, 0.95, plan.confidence}):
        yield Fact("Median" if level == 0.5 else percentile(level), spread.rounded(spread.percentile(100 * level)))
    yield Fact("Worst case", spread.worst_case, "every time at its high value")
    if plan.deadline is not None:
        meeting = "ending all jobs by then" if plan.objective.is_sum else "meeting it"
        yield Fact("Deadline", plan.deadline, f"chance of {meeting}: {risk.makespan.chance(plan.deadline)}")
