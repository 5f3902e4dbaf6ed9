"""A plan's figures, each with a label and a note, in the groups that the terminal, workbook and page show."""

from collections.abc import Iterator
from typing import NamedTuple

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import Percent, Value, cases, percentile, text
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Risk, Spread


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
    yield Fact(plan.objective.capitalize(), plan.value, f"{weighted}low, likely, high; max rule {plan.rule}")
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
        yield Fact("Gap", "no percentage of 0", "feasible: not proven optimal")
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
        yield Fact("Deadline", plan.deadline, f"chance of meeting it: {risk.makespan.chance(plan.deadline)}")


def promise(plan: Plan, objective: Objective, spread: Spread) -> str:
    """Such as `done by 374 in 9 cases of 10`."""
    limit = spread.promise(plan.confidence)
    how_often = "for certain" if limit >= spread.worst_case else cases(plan.confidence)
    if objective is Objective.TARDINESS and limit == 0 and plan.instance.weights.all():
        return f"no job late {how_often}" if limit < spread.worst_case else "no job late, even in the worst case"
    claim = f"a {objective.noun} of at most" if objective.is_sum else "done by"
    return f"{claim} {text(limit)} {how_often}"


def comparison(plan: Plan) -> str | None:
    """What the schedule that ignores risk could promise instead."""
    if not plan.caution:
        return None
    own, baseline = plan.caution.risk.value, plan.caution.baseline
    if baseline is own:
        return "the same schedule: no safer one was found"
    chance = baseline.chance(own.promise(plan.confidence))
    return f"{promise(plan, plan.objective, baseline)}; it would keep this plan's promise in {chance} of cases"
