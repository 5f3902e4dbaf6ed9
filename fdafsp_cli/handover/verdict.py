"""What a plan comes to, in a few plain sentences."""

from collections.abc import Iterator

from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.words import cases, text
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Caution, Risk, Spread


def verdict(plan: Plan, risk: Risk) -> list[str]:
    """The sentence that matters most comes first."""
    promises, punctuality = [promise(plan, plan.objective, risk.value)], list(_punctuality(plan))
    if plan.caution:
        promises.append(f"for comparison, ignoring risk: {comparison(plan, plan.caution)}")
    clauses = punctuality + promises if plan.objective is Objective.TARDINESS else promises + punctuality
    if plan.objective.is_sum:
        clauses.append(promise(plan, Objective.MAKESPAN, risk.makespan))
    if plan.deadline is not None:
        chance = risk.makespan.chance(plan.deadline)
        clauses.append(f"the chance of ending by the deadline, {text(plan.deadline)}, is {chance}")
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]


def promise(plan: Plan, objective: Objective, spread: Spread) -> str:
    """Such as `all jobs are done by 374 in 9 cases of 10`."""
    limit = spread.promise(plan.confidence)
    claim = f"the {objective.noun} is at most" if objective.is_sum else "all jobs are done by"
    punctual = objective is Objective.TARDINESS and limit == 0 and plan.instance.weights.all()
    how_often = "in every case" if limit >= spread.worst_case else cases(plan.confidence)
    return f"every due date is met {how_often}" if punctual else f"{claim} {text(limit)} {how_often}"


def comparison(plan: Plan, caution: Caution) -> str:
    """What the schedule that ignores risk could promise instead."""
    own, baseline = caution.risk.value, caution.baseline
    if baseline is own:
        return "the same schedule, as no safer one was found"
    limit, other = own.promise(plan.confidence), promise(plan, plan.objective, baseline)
    if limit == baseline.promise(plan.confidence):
        return other
    return f"{other}, and {'at most' if plan.objective.is_sum else 'by'} {text(limit)} in {baseline.chance(limit)}"


def _punctuality(plan: Plan) -> Iterator[str]:
    if plan.instance.due is None:
        return
    late = sum(each.late for each in plan.deliveries)
    at_risk = len(plan.worries) - late
    first = f"{late:,} of {plan.instance.jobs:,} jobs {_are(late)}" if late else "no job is"
    second = f", {'and' if late else 'but'} {at_risk:,} {'more ' * bool(late)}{_are(at_risk)} at risk" * bool(at_risk)
    yield f"{first} expected to be late{second}"


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
