"""What a plan comes to, in a few plain sentences."""

import heapq
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from fdafsp_cli.handover.plan import Deadline, Plan, Status
from fdafsp_cli.handover.words import cases, sentence, share
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import Caution, Spread
from fdafsp_cli.wording import counted, listed

_MOST_JOBS, _MOST_MACHINES = 5, 3  # that one sentence names


class Verdict(NamedTuple):
    headline: str
    worries: list[str]  # they name the late jobs and those at risk
    details: list[str]

    @property
    def sentences(self) -> list[str]:
        return [self.headline, *self.worries, *self.details]


def verdict(plan: Plan) -> Verdict:
    """Late jobs and those at risk come first, whatever the objective."""
    punctuality, outlook = list(_punctuality(plan)), list(_outlook(plan))
    clauses = punctuality + outlook if plan.worries or plan.objective.is_sum else outlook + punctuality
    headline, *details = map(sentence, [*clauses, *_machines(plan), *_constraints(plan)])
    return Verdict(headline, list(map(sentence, _worries(plan))), details)


def outline(plan: Plan) -> str:
    """Such as `40 jobs in 2 factories, from Mon 4 Jan 2027 08:00`."""
    scale, factories = plan.scale, counted(len(plan.used_factories), "factory", "factories")
    start = f", from {scale.date_text(scale.clock.start, year=True)}" if scale.clock else ""
    return f"{counted(plan.instance.jobs, 'job')} in {factories}{start}"


def lateness(plan: Plan, delivery: Delivery) -> str:
    """Of a late job, such as `2 h 10 min late`."""
    amount = plan.scale.length(delivery.lateness or 0)
    return f"{amount} late" if plan.scale.unit else f"late by {amount}"


def deadline_text(plan: Plan, deadline: Deadline) -> str:
    return plan.scale.date_text(deadline.date) if deadline.date else plan.scale.when(deadline.time)


def promise(plan: Plan, objective: Objective, spread: Spread) -> str:
    """Such as `all jobs are done by 374 in 9 cases of 10`."""
    limit = spread.promise(plan.confidence)
    how_often = "in every case" if limit >= spread.worst_case else cases(plan.confidence)
    if objective is Objective.TARDINESS and limit == 0 and plan.instance.weights.all():
        return f"every due date is met {how_often if limit >= spread.worst_case else f'in at least {how_often[3:]}'}"
    claim = f"the {plan.noun} is" if objective.is_sum else "all jobs are done"
    return f"{claim} {_limit(plan, objective, limit)} {how_often}"


def comparison(plan: Plan, caution: Caution) -> str:
    """What the schedule that ignores risk could promise instead."""
    own, baseline = caution.risk.value, caution.baseline
    if baseline is own:
        return "the same schedule, as no safer one was found"
    limit, other = own.promise(plan.confidence), promise(plan, plan.objective, baseline)
    if limit == baseline.promise(plan.confidence):
        return other
    return f"{other}, and {_limit(plan, plan.objective, limit)} in {baseline.chance(limit)} of cases"


def _limit(plan: Plan, objective: Objective, limit: float) -> str:
    if objective.is_sum:
        return f"at most {plan.scale.length(limit)}"
    return (
        f"within {plan.scale.length(limit)}"
        if plan.scale.unit and not plan.scale.clock
        else f"by {plan.scale.when(limit)}"
    )


def _punctuality(plan: Plan) -> Iterator[str]:
    if plan.instance.due is None:
        return
    statuses = list(map(plan.status, plan.worries))
    late, likely, at_risk = map(statuses.count, (Status.LATE, Status.LIKELY_LATE, Status.AT_RISK))
    of_all, how = f"of {counted(plan.instance.jobs, 'job')}", "expected to be late" if plan.uncertain else "late"
    clauses: list[str] = []
    for count, words in ((late, how), (likely, "likely to be late"), (at_risk, "at risk")):
        if count:
            clauses.append(f"{count:,} {'more' if clauses else of_all} {'is' if count == 1 else 'are'} {words}")
    if at_risk and not (late or likely):
        yield f"no job is {how}, but {clauses[0].replace(f' {of_all}', '')}"
    else:
        yield f"{', '.join(clauses[:-1])}, and {clauses[-1]}" if clauses[1:] else (clauses or [f"no job is {how}"])[0]


def _worries(plan: Plan) -> Iterator[str]:
    def described(each: Delivery) -> str:
        how = f"by {plan.scale.length(each.lateness or 0)}" if each.late else f"({plan.on_time(each)} chance on time)"
        return f"{plan.job_title(each.job)} {how}"

    for status, group in groupby(plan.worries, plan.status):
        yield f"{status}: {listed(map(described, group), _MOST_JOBS)}"


def _outlook(plan: Plan) -> Iterator[str]:
    risk, is_sum = plan.risk, plan.objective.is_sum
    if risk and plan.uncertain:
        yield from [promise(plan, plan.objective, risk.value)] * is_sum
        yield promise(plan, Objective.MAKESPAN, risk.makespan)
    else:
        expected = "expected " * plan.uncertain
        if is_sum and plan.value.expected:
            yield f"the {expected}{plan.noun} is {plan.scale.length(plan.value.expected)}"
        end = _limit(plan, Objective.MAKESPAN, plan.makespan.expected)
        yield f"all jobs are {expected and 'expected to be '}done {end}"
    if risk and plan.deadline:
        chance = risk.makespan.chance(plan.deadline.time)
        yield f"the chance of ending by the deadline, {deadline_text(plan, plan.deadline)}, is {chance}"


def _machines(plan: Plan) -> Iterator[str]:
    fullest = [load for load in heapq.nlargest(_MOST_MACHINES, plan.loads, lambda load: load.share) if load.share]
    names = [
        f"{plan.instance.machine_names[load.machine]}"
        f"{f' in {plan.factory_title(load.factory)}' * (plan.instance.factories > 1)} ({share(load.share)})"
        for load in fullest
    ]
    if names:
        yield f"the fullest {'machines are' if names[1:] else 'machine is'} {listed(names)}"


def _constraints(plan: Plan) -> Iterator[str]:
    if plan.instance.changeovers is not None:
        count, total = int((plan.work.busy[..., 0] > 0).sum()), round(sum(load.changeovers for load in plan.loads), 8)
        takes = f"{counted(count, 'changeover takes', 'changeovers take')} {plan.scale.length(total)} in all"
        yield takes if count else "no changeover is needed"
    started = plan.work.jobs[plan.work.started].tolist()
    overdue = [each.job for each in plan.worries if plan.scale.unit and each.due is not None and each.due <= 0]
    groups = {"overdue at the start": overdue, "waiting for material": list(plan.waiting), "already started": started}
    for words, jobs in groups.items():
        if jobs:
            yield f"{words}: {listed(map(plan.job_title, jobs), _MOST_JOBS)}"
