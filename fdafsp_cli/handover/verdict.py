"""What a plan comes to, in a few plain sentences."""

from collections.abc import Iterator

from fdafsp_cli.handover.facts import comparison, promise
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import text
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Risk


def verdict(plan: Plan, risk: Risk) -> list[str]:
    """The sentence that matters most comes first."""
    promised = f"{_capital(promise(plan, plan.objective, risk.value))}."
    promises = [promised, *(f"Ignoring risk: {other}." for other in [comparison(plan)] if other)]
    punctuality = list(_punctuality(plan))
    sentences = punctuality + promises if plan.objective is Objective.TARDINESS else promises + punctuality
    if plan.objective.is_sum:
        sentences.append(f"All jobs are {promise(plan, Objective.MAKESPAN, risk.makespan)}.")
    if plan.deadline is not None:
        chance = risk.makespan.chance(plan.deadline)
        sentences.append(f"The chance of ending by the deadline, {text(plan.deadline)}, is {chance}.")
    return sentences


def _capital(words: str) -> str:
    return words[0].upper() + words[1:]


def _punctuality(plan: Plan) -> Iterator[str]:
    if plan.instance.due is None:
        return
    late = sum(each.late for each in plan.deliveries)
    at_risk = len(plan.worries) - late
    first = f"{late:,} of {plan.instance.jobs:,} jobs {_are(late)}" if late else "No job is"
    second = f", {'and' if late else 'but'} {at_risk:,} {'more ' * bool(late)}{_are(at_risk)} at risk" * bool(at_risk)
    yield f"{first} expected to be late{second}."


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
