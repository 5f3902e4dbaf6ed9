"""A plan's figures, each with a label and a note, in the groups that the terminal, workbook and page show."""

from collections.abc import Iterator
from typing import NamedTuple

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import Figure, Value, gain, length, percentile, sentence
from fdafsp_cli.model.fuzzy import format_number
from fdafsp_cli.model.risk import Risk
from fdafsp_cli.wording import counted


class Fact(NamedTuple):
    label: str
    value: Value
    note: str = ""


def origin_facts(plan: Plan) -> Iterator[Fact]:
    instance = plan.instance
    sizes = f"jobs {instance.jobs:,}, machines {instance.machines:,}, factories {instance.factories:,}"
    yield Fact("Instance", instance.name, sizes)
    if plan.origin:
        algorithm, seed, result, _ = plan.origin
        effort = f"{counted(result.evaluations, 'evaluation')} in {result.cpu_seconds:.2f} CPU s"
        yield Fact(
            "Algorithm", algorithm, f"seed {seed}, {effort}{f' on {result.workers} cores' * (result.workers > 1)}"
        )


def value_facts(plan: Plan) -> Iterator[Fact]:
    scale = plan.scale
    unit = f"{'working ' * bool(scale.clock)}{scale.unit}" if scale.unit else ""
    early = ", under which a late job's early cases count below 0" * (plan.value.low < 0)
    notes = unit, "weighted sum" * plan.objective.is_sum, "low, likely, high", f"max rule {plan.rule}{early}"
    yield Fact(plan.objective.capitalize(), plan.value, "; ".join(filter(None, notes)))
    yield Fact("Expected", plan.value.expected, unit)
    if plan.objective.is_sum:
        yield Fact("Makespan", plan.makespan, f"expected {format_number(plan.makespan.expected)} {unit}".strip())
    if plan.instance.changeovers is not None:
        total = round(sum(load.changeovers for load in plan.loads), 8)
        yield Fact("Changeovers", total, f"{unit} expected in all".strip())
    if plan.instance.due is not None:
        dated = sum(each.due is not None for each in plan.deliveries)
        yield Fact("Late jobs", sum(each.late for each in plan.deliveries), f"of {dated:,} with a due date")


def proof_facts(plan: Plan) -> Iterator[Fact]:
    if not plan.origin:
        return
    result, noun = plan.origin.result, plan.objective.noun
    unit = f"{'working ' * bool(plan.scale.clock)}{plan.scale.unit or ''}"
    if plan.caution and plan.uncertain and result.status != "optimal":
        unproven = f"the {percentile(plan.confidence)} is not proven to be the lowest"
        yield Fact("Lower bound", result.lower_bound, f"{unit} on the expected {noun}; {unproven}".strip())
        return
    yield Fact("Lower bound", result.lower_bound, unit)
    if result.status == "optimal":
        yield Fact("Gap", Figure(0, "0%", "0%"), f"optimal: no schedule has a smaller expected {noun}")
    elif result.lower_bound <= 0:
        yield Fact("Gap", "unknown", "feasible: not proven optimal, and a bound of 0 rules nothing out")
    else:
        yield Fact("Gap", gain(result.expected_value, result.lower_bound), "feasible: not proven optimal")


def risk_heading(plan: Plan, risk: Risk) -> str:
    noun = "the end of all work" if plan.scale.clock and not plan.objective.is_sum else plan.noun
    return sentence(f"{noun} in {risk.draws:,} Monte Carlo samples (seed {risk.seed})").removesuffix(".")


def risk_facts(plan: Plan, risk: Risk) -> Iterator[Fact]:
    spread, scale = risk.value, plan.scale

    def said(amount: float) -> Value:
        return (None if plan.objective.is_sum else scale.dates([amount])[0]) or length(amount, scale)

    yield Fact("Best case", said(spread.best_case), "every time at its low value")
    yield Fact("Mean", said(spread.rounded(spread.mean)))
    for level in sorted({0.5, 0.9, 0.95, plan.confidence}):
        label = "Median" if level == 0.5 else percentile(level)
        yield Fact(label, said(spread.rounded(spread.percentile(100 * level))))
    yield Fact("Worst case", said(spread.worst_case), "every time at its high value")
    if plan.deadline:
        time, date = plan.deadline
        meeting = "ending all jobs by then" if plan.objective.is_sum else "meeting it"
        shown = date or scale.dates([time])[0] or length(time, scale)
        yield Fact("Deadline", shown, f"chance of {meeting}: {risk.makespan.chance(time)}")


def factory_note(plan: Plan, factory: int) -> str:
    """Such as `5 jobs, done by Fri 8 Jan 16:30`."""
    if not (jobs := plan.by_factory[factory]):
        return "no jobs"
    done = f"{'expected to be ' * plan.uncertain}done by {plan.scale.when(jobs[-1].completion.expected)}"
    return f"{counted(len(jobs), 'job')}, {done}"
